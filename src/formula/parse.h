/* Reads the text of a formula into a graph. */
#ifndef CENTRA_FORMULA_PARSE_H
#define CENTRA_FORMULA_PARSE_H

#include "formula/graph.h"

enum { FORMULA_DEEPEST = 500, FORMULA_LONGEST_NAME = 63 };

/* Gives a name its meaning, or fails with a message. */
typedef CentraStatus NameResolver(void *context, const char *name, Formula *formula);

/* On failure, *fault is the offset in `text` that the message is about. */
CentraStatus formula_parse(Graph *graph, const char *text, NameResolver *resolve, void *context,
                           Formula *formula, size_t *fault);

#endif
