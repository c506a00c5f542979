/* Where formulas vary too fast in space for the cells of a grid, as at a narrow inlet or a small source.
 * Their parts that hold x or y and no variable are bounded one by one, so a weak feature on a strong
 * background counts.
 */
#ifndef CENTRA_FORMULA_STEEPNESS_H
#define CENTRA_FORMULA_STEEPNESS_H

#include "formula/program.h"
#include "formula/region.h"

typedef struct Steepness Steepness;

/* Of the programs that are not NULL. *steepness is NULL if they have no such part. Call steepness_destroy()
 * whatever it returns. */
CentraStatus steepness_create(const Program *const *programs, int count, Steepness **steepness);
void steepness_destroy(Steepness *steepness);

/* Sets the time for the next function, and takes the range of each part on the whole region in that time. */
void steepness_prepare(Steepness *steepness, const Region *region, Interval time);
/* Whether a part may jump within a cell of the block, or change there by much of its range. */
bool steepness_is_found(Steepness *steepness, const Region *region, Block block);

#endif
