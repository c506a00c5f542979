#include "typed/coefficients.h"

#include <stdlib.h>

#include "formula/calculus.h"

/* What varies along y alone is the same all along a row, where compilers take it once. */
static bool varies_in_row(const Node *node) { return node_uses(node, INPUT_X, 1); }

static bool changes(const Node *node) { return node_uses(node, INPUT_T, INPUT_END); }

/* Dearer than reading a table. */
static bool is_costly(const Graph *graph, const Node *node) {
  const Operation operation = node->operation;
  if (operation == OP_DIVIDE) return varies_in_row(&graph->nodes[node->argument[1]]);
  return node->lookup || operation == OP_POWER || operation == OP_ERF ||
         (operation >= OP_SIN && operation <= OP_SQRT);
}

static void mark_costly(const Graph *graph, bool *costly) {
  for (int n = 0; n < graph->count; n++) {
    const Node *node = &graph->nodes[n];
    costly[n] = varies_in_row(node) && is_costly(graph, node);
    for (int a = 0; a < operations[node->operation].arity; a++) costly[n] |= costly[node->argument[a]];
  }
}

static void offer(const Graph *graph, Coefficients *coefficients, const bool *costly, Formula formula) {
  if (formula == NO_FORMULA || !costly[formula] || changes(&graph->nodes[formula])) return;
  for (int n = 0; n < coefficients->count; n++) {
    if (coefficients->formulas[n] == formula) return;
  }
  if (coefficients->count < CENTRA_MAX_PARAMETERS) coefficients->formulas[coefficients->count++] = formula;
}

/* A coefficient is as large as it can be: a root, or an argument of something that changes. */
static CentraStatus collect(const Graph *graph, Coefficients *coefficients, const Formula *roots, int count,
                            const bool *costly) {
  bool *needed;
  TRY(graph_reach(graph, roots, count, &needed));
  for (int k = 0; k < count; k++) offer(graph, coefficients, costly, roots[k]);
  for (int n = 0; n < graph->count; n++) {
    const Node *node = &graph->nodes[n];
    for (int a = 0; needed[n] && changes(node) && a < operations[node->operation].arity; a++)
      offer(graph, coefficients, costly, node->argument[a]);
  }
  free(needed);
  return CENTRA_OK;
}

CentraStatus coefficients_extract(Graph *graph, Coefficients *coefficients, Formula *roots, int count) {
  bool *costly;
  TRY(ALLOCATE(costly, (size_t)graph->count));
  mark_costly(graph, costly);
  const CentraStatus status = collect(graph, coefficients, roots, count, costly);
  free(costly);
  TRY(status);
  return graph_recognise(graph, roots, count,
                         (PerInput){coefficients->first_input, coefficients->count, coefficients->formulas});
}
