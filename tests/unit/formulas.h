/* One graph, and a reader of formulas in x, y, t, u and v into it. */
#ifndef CENTRA_TESTS_FORMULAS_H
#define CENTRA_TESTS_FORMULAS_H

#include "formula/parse.h"
#include "unit.h"

static Graph graph;

static CentraStatus resolve_letter(void *context, const char *name, Formula *formula) {
  static const char letters[] = "xytuv";
  *formula = graph_input(context, (int)(strchr(letters, name[0]) - letters));
  return CENTRA_OK;
}

static Formula parse(const char *text) {
  Formula formula;
  assert_ok(formula_parse(&graph, text, resolve_letter, &graph, &formula, &(size_t){0}));
  return formula;
}

#endif
