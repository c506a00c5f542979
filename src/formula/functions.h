/* The functions that formulas may call, under the names that C, NumPy and MATLAB give them. */
#ifndef CENTRA_FORMULA_FUNCTIONS_H
#define CENTRA_FORMULA_FUNCTIONS_H

#include "formula/graph.h"

enum { FUNCTION_MOST_ARGUMENTS = 3 };

typedef struct {
  const char *name;
  int least, most;     /* arguments */
  Operation operation; /* unless it is built from several */
  Formula (*build)(Graph *graph, const Formula *arguments, int count);
} Function;

CentraStatus function_find(const char *name, Function *function);
bool is_function_name(const char *name);
Formula function_call(Graph *graph, const Function *function, const Formula *arguments, int count);

/* A comparison, a logical operation or a choice. One that rests on data is NaN where those give no value,
 * though it would otherwise take a NaN for a number. Unused arguments repeat the first. */
Formula graph_decide(Graph *graph, Operation operation, Formula a, Formula b, Formula c);

/* With the sign of b, as in Python and MATLAB. */
Formula graph_modulo(Graph *graph, Formula a, Formula b);

#endif
