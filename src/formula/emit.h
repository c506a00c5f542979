/* Formulas as C. The code is made from the graph alone, so it holds none of the user's text. */
#ifndef CENTRA_FORMULA_EMIT_H
#define CENTRA_FORMULA_EMIT_H

#include "base/text.h"
#include "formula/graph.h"

/* Code that uses data exports a pointer of this name, which must be set to the list of the case's lookups. */
#define LOOKUPS_SYMBOL "centra_lookups"

/* One function for each operation; the code of emit_formulas() calls them. */
void emit_operations(Text *code, const Graph *graph);

/* Statements that set out[k] to root k, from the inputs in an array in[]. */
CentraStatus emit_formulas(Text *code, const Graph *graph, const Formula *roots, int count);

#endif
