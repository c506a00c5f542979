#include "typed/coefficients.h"

#include <stdlib.h>

#include "formula/calculus.h"

/* What a node holds. What varies along y alone is the same all along a row, where compilers take it once. */
enum { CHANGES = 1, VARIES_IN_ROW = 2, COSTLY = 4 };

/* Dearer than reading a table. */
static bool is_costly(const Node *node, const unsigned char *traits) {
  const Operation operation = node->operation;
  if (operation == OP_DIVIDE) return traits[node->argument[1]] & VARIES_IN_ROW;
  return node->lookup || operation == OP_POWER || operation == OP_ERF ||
         (operation >= OP_SIN && operation <= OP_SQRT);
}

static void find_traits(const Graph *graph, unsigned char *traits) {
  for (int n = 0; n < graph->count; n++) {
    const Node *node = &graph->nodes[n];
    if (node->operation == OP_INPUT)
      traits[n] = node->value == INPUT_X ? VARIES_IN_ROW : node->value == INPUT_Y ? 0 : CHANGES;
    for (int a = 0; a < operations[node->operation].arity; a++) traits[n] |= traits[node->argument[a]];
    if (traits[n] & VARIES_IN_ROW && is_costly(node, traits)) traits[n] |= COSTLY;
  }
}

static void offer(Coefficients *coefficients, const unsigned char *traits, Formula formula) {
  if (formula == NO_FORMULA || traits[formula] != (VARIES_IN_ROW | COSTLY)) return;
  for (int n = 0; n < coefficients->count; n++) {
    if (coefficients->formulas[n] == formula) return;
  }
  if (coefficients->count < CENTRA_MAX_PARAMETERS) coefficients->formulas[coefficients->count++] = formula;
}

/* A coefficient is as large as it can be: a root, or an argument of something that changes. */
static CentraStatus collect(const Graph *graph, Coefficients *coefficients, const Formula *roots, int count,
                            const unsigned char *traits) {
  bool *needed;
  TRY(graph_reach(graph, roots, count, &needed));
  for (int k = 0; k < count; k++) offer(coefficients, traits, roots[k]);
  for (int n = 0; n < graph->count; n++) {
    const Node *node = &graph->nodes[n];
    for (int a = 0; needed[n] && traits[n] & CHANGES && a < operations[node->operation].arity; a++)
      offer(coefficients, traits, node->argument[a]);
  }
  free(needed);
  return CENTRA_OK;
}

CentraStatus coefficients_extract(Graph *graph, Coefficients *coefficients, Formula *roots, int count) {
  unsigned char *traits;
  TRY(ALLOCATE(traits, (size_t)graph->count));
  find_traits(graph, traits);
  const CentraStatus status = collect(graph, coefficients, roots, count, traits);
  free(traits);
  TRY(status);
  return graph_recognise(graph, roots, count,
                         (PerInput){coefficients->first_input, coefficients->count, coefficients->formulas});
}
