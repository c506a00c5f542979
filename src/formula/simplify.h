/* Multiplies a formula out, so that what cancels on paper costs nothing at run time. */
#ifndef CENTRA_FORMULA_SIMPLIFY_H
#define CENTRA_FORMULA_SIMPLIFY_H

#include "formula/graph.h"

/* Replaces *formula by an equal one of fewer operations, if it finds one. Equal up to round-off. */
CentraStatus graph_simplify(Graph *graph, Formula *formula);

/* How many terms of one formula another has too, once both are multiplied out. */
typedef enum { SHARES_NONE, SHARES_SOME, SHARES_ALL /* and with the same factors */ } Overlap;

/* With SHARES_ALL, *rest is whole - part, and has none of those terms. Formulas that are too large to
 * multiply out share none. */
CentraStatus graph_cancel_terms(Graph *graph, Formula whole, Formula part, Overlap *overlap, Formula *rest);

CentraStatus graph_count_operations(const Graph *graph, Formula formula, int *count);

#endif
