/* The weights of the least-squares fits in a cut cell. */
#ifndef CENTRA_SOLIDS_FITTING_H
#define CENTRA_SOLIDS_FITTING_H

#include <centra/kernels/band.h>

/* From the places of the links, and whether each is a ghost cell beyond a side. */
void fit_gradients(const double spacing[2], const bool *beyond, CentraLink *links, int count);
/* Of a velocity that is zero on a wall of the cell; `fractions` are those of the links, and 0 for one that
 * takes no part. */
void fit_shear(const double spacing[2], const double *fractions, const CentraWall *wall, CentraLink *links,
               CentraBandCell *cell);

#endif
