/* Finds the operation at which a formula stops being a finite number. */
#ifndef CENTRA_FORMULA_ORIGIN_H
#define CENTRA_FORMULA_ORIGIN_H

#include "base/files.h"
#include "formula/graph.h"

/* Writes it out with its arguments, as in "0/0" or "sqrt(-1)". Empty if the formula is finite at these
 * inputs, or if an input is to blame. */
Path graph_find_origin(const Graph *graph, Formula root, const double *inputs);

#endif
