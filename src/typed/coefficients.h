/* The parts of a typed model's formulas that depend on the place alone and are costly, and so are worth
 * tabulating: see kernels/sites.h. */
#ifndef CENTRA_TYPED_COEFFICIENTS_H
#define CENTRA_TYPED_COEFFICIENTS_H

#include <centra/model_info.h>

#include "formula/graph.h"

/* Starts as {first_input}. Those that find no room here stay in their formulas. */
typedef struct {
  int first_input, count;
  Formula formulas[CENTRA_MAX_PARAMETERS];
} Coefficients;

/* Adds those of the roots to the list, and puts input first_input + n in the place of the nth. */
CentraStatus coefficients_extract(Graph *graph, Coefficients *coefficients, Formula *roots, int count);

#endif
