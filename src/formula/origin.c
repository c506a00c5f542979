#include "formula/origin.h"

#include <stdlib.h>

#include "base/number.h"

/* The argument that hands its fault on, or NO_FORMULA. */
static Formula faulty_argument(const Node *node, const double *values, double result) {
  if (node->operation == OP_SELECT) return node->argument[values[node->argument[0]] != 0 ? 1 : 2];
  for (int i = 0; i < operations[node->operation].arity; i++) {
    const double value = values[node->argument[i]];
    if (isnan(result) ? isnan(value) : isinf(value)) return node->argument[i];
  }
  return NO_FORMULA;
}

static Path describe(const Node *node, const double *values) {
  static const char symbols[OP_COUNT] = {
      [OP_ADD] = '+', [OP_SUBTRACT] = '-', [OP_MULTIPLY] = '*', [OP_DIVIDE] = '/', [OP_POWER] = '^'};
  const double a = values[node->argument[0]] + 0.0, b = values[node->argument[1]] + 0.0;
  const char *name = operations[node->operation].name;
  if (node->lookup) return node->lookup->explain(node->lookup, a, b);
  if (name) return path_format("%s(%s)", name, BRIEF(a));
  if (!symbols[node->operation]) return (Path){""};
  return path_format(a < 0 ? "(%s)%c%s" : "%s%c%s", BRIEF(a), symbols[node->operation],
                     path_format(b < 0 ? "(%s)" : "%s", BRIEF(b)).text);
}

static Path trace(const Graph *graph, Formula root, const double *inputs, const bool *needed,
                  double *values) {
  for (int n = 0; n <= root; n++) {
    const Node *node = &graph->nodes[n];
    const Formula *of = node->argument;
    if (!needed[n]) continue;
    values[n] = node->operation == OP_INPUT ? inputs[(int)node->value] : node->value;
    if (operations[node->operation].arity)
      node_apply(node, 1, (const double *[]){values + of[0], values + of[1], values + of[2]}, values + n);
  }
  if (isfinite(values[root])) return (Path){""};
  for (Formula next; (next = faulty_argument(&graph->nodes[root], values, values[root])) != NO_FORMULA;)
    root = next;
  return describe(&graph->nodes[root], values);
}

Path graph_find_origin(const Graph *graph, Formula root, const double *inputs) {
  bool *needed = NULL;
  double *values = calloc((size_t)graph->count, sizeof *values);
  const bool ready = values && root != NO_FORMULA && graph_reach(graph, &root, 1, &needed) == CENTRA_OK;
  const Path origin = ready ? trace(graph, root, inputs, needed, values) : (Path){""};
  free(needed);
  free(values);
  return origin;
}
