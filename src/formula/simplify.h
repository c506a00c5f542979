/* Multiplies a formula out, so that what cancels on paper costs nothing at run time. */
#ifndef CENTRA_FORMULA_SIMPLIFY_H
#define CENTRA_FORMULA_SIMPLIFY_H

#include "formula/graph.h"

/* Replaces *formula by an equal one of fewer operations, if it finds one. Equal up to round-off. */
CentraStatus graph_simplify(Graph *graph, Formula *formula);

CentraStatus graph_count_operations(const Graph *graph, Formula formula, int *count);

#endif
