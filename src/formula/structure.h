/* What can be told of formulas from their form: symmetry, round-off, and coefficients that jump. */
#ifndef CENTRA_FORMULA_STRUCTURE_H
#define CENTRA_FORMULA_STRUCTURE_H

#include "formula/graph.h"
#include "formula/region.h"

typedef enum { PARITY_EVEN, PARITY_ODD, PARITY_NONE } Parity;

/* When the variables that `odd` marks change sign. */
CentraStatus graph_parity(const Graph *graph, Formula root, const bool *odd, Parity *parity);

/* The values of all nodes at some inputs, and about how far round-off may have moved each. */
void graph_round_off(const Graph *graph, const double *inputs, double *values, double *errors);

/* Whether a part of the roots that holds x or y, and no variable, jumps, or is too steep for the cells to
 * tell. */
CentraStatus graph_is_rough(const Graph *graph, const Formula *roots, int count, Region region, bool *rough);

#endif
