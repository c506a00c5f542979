/* Whether a formula of x, y and t exceeds a value in any cell of a block, however few those cells are. */
#ifndef CENTRA_FORMULA_MAXIMUM_H
#define CENTRA_FORMULA_MAXIMUM_H

#include "formula/program.h"
#include "formula/region.h"

/* Starts as {0}. */
typedef struct {
  Graph graph;
  Formula root;
  Interval *bounds;
} Bounded;

/* From the one root of a program. Call bounded_free() whatever it returns. */
CentraStatus bounded_create(const Program *program, Bounded *bounded);
void bounded_free(Bounded *bounded);
/* At the centre of a cell. */
bool bounded_exceeds(Bounded *bounded, const Region *region, Block block, double time, double value);

#endif
