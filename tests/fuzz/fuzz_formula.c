/* The formula reader, and all that is done to a formula afterwards. */
#include <string.h>

#include "formula/calculus.h"
#include "formula/emit.h"
#include "formula/parse.h"
#include "formula/program.h"
#include "fuzz.h"

static CentraStatus resolve_letter(void *graph, const char *name, Formula *formula) {
  static const char letters[] = "xytuv";
  const char *found = strchr(letters, name[0]);
  REQUIRE(found && !name[1], "undefined name");
  *formula = graph_input(graph, (int)(found - letters));
  return CENTRA_OK;
}

static CentraStatus transform(Graph *graph, Formula formula) {
  Formula roots[3] = {formula};
  TRY(graph_partial(graph, roots, 1, INPUT_FIRST_VARIABLE, &roots[1]));
  TRY(graph_domain(graph, roots, 1, &roots[2]));
  TRY(graph_share_reciprocals(graph, roots, 3));
  Program *program = NULL;
  Text code = {0};
  CentraStatus status = program_create(graph, roots, 3, &program);
  if (status == CENTRA_OK) program_evaluate_point(program, (double[]){0.5, -1, 0, 2, 3}, (double[3]){0});
  if (status == CENTRA_OK) status = emit_formulas(&code, graph, roots, 3);
  program_destroy(program);
  text_free(&code);
  return status;
}

int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t count) {
  char *text = strndup((const char *)bytes, count);
  Graph graph = {0};
  Formula formula;
  size_t fault;
  if (ACCEPTED(formula_parse(&graph, text, resolve_letter, &graph, &formula, &fault)))
    (void)ACCEPTED(transform(&graph, formula));
  CHECK(fault <= strlen(text) && graph.depth == 0);
  graph_free(&graph);
  free(text);
  return 0;
}
