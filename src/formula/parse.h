/* Reads the text of a formula into a graph. */
#ifndef CENTRA_FORMULA_PARSE_H
#define CENTRA_FORMULA_PARSE_H

#include "formula/graph.h"

enum { FORMULA_DEEPEST = 500, FORMULA_LONGEST_NAME = 63 };

/* Gives a name its meaning, or fails with a message. */
typedef CentraStatus NameResolver(void *context, const char *name, Formula *formula);

/* Functions beside the built-in ones: the most arguments of the one of this name, or 0; and a call of it. */
typedef struct {
  int (*arguments)(void *context, const char *name);
  CentraStatus (*call)(void *context, const char *name, const Formula *arguments, int count,
                       Formula *formula);
} OwnFunctions;

/* On failure, *fault is the offset in `text` that the message is about. */
CentraStatus formula_parse(Graph *graph, const char *text, NameResolver *resolve, void *context,
                           Formula *formula, size_t *fault);
CentraStatus formula_parse_with(Graph *graph, const char *text, NameResolver *resolve,
                                const OwnFunctions *functions, void *context, Formula *formula,
                                size_t *fault);

#endif
