/* The [boundary] section: the kind of each side. */
#include <stdlib.h>
#include <string.h>

#include "case/scope.h"
#include "case/settings.h"
#include "problem/parts.h"
#include "sides/kinds.h"

enum { MOST_KINDS = 31 }; /* each has a bit, as has what is no kind */

/* Sets bit n for each kind n that a formula can yield; it must be a kind or a choice between such. */
static CentraStatus collect_kinds(const Graph *graph, Formula root, unsigned *kinds) {
  bool *yields;
  TRY(ALLOCATE(yields, (size_t)root + 1));
  yields[root] = true;
  for (Formula n = root; n >= 0; n--) {
    const Node *node = &graph->nodes[n];
    if (!yields[n]) continue;
    if (node->operation == OP_GUARD) yields[node->argument[0]] = true;
    if (node->operation == OP_SELECT) yields[node->argument[1]] = yields[node->argument[2]] = true;
    if (node->operation == OP_GUARD || node->operation == OP_SELECT) continue;
    int kind = 0;
    while (side_kinds[kind] && (node->operation != OP_CONSTANT || node->value != KEYWORD_BASE + kind)) kind++;
    *kinds |= 1U << kind;
  }
  free(yields);
  return CENTRA_OK;
}

static CentraStatus check_traits(const Problem *problem, const Entry *entry, int axis, const Side *side) {
  const CentraModelInfo *info = problem->physics.kernels->info;
  const bool sticks = side_has(side, SIDE_STICKS), reflects = side_has(side, SIDE_CLOSED);
  const char *odd = axis ? "odd_y" : "odd_x";
  REQUIRE_OF(entry, !sticks || problem->physics.terms.diffusion,
             "noslip needs viscosity, which %s has not; use wall", info->name);
  REQUIRE_OF(entry, !sticks || !problem->physics.kernels->stream_function,
             "%s has no no-slip walls; use wall, which lets the flow slip", info->name);
  REQUIRE_OF(entry,
             !reflects || problem->model.kind != MODEL_CUSTOM || case_find(problem->spec, "model", odd),
             "a wall needs model.%s: the variables that change sign at it, or none", odd);
  REQUIRE_OF(entry, !reflects || info->has_walls, "the model %s does not say how a wall reflects it",
             info->name);
  REQUIRE_OF(entry, !side_has(side, SIDE_OPEN) || problem->model.kernels.table_version != 1,
             "the plugin's library is too old for this; compile it again");
  REQUIRE_OF(entry,
             !side_has(side, SIDE_PERIODIC) || !problem->domain.curvature || axis < problem->domain.dim - 1,
             "the radius of a curved grid.geometry cannot be periodic; give the %s side another kind",
             side_names[axis][1]);
  REQUIRE_OF(entry, !side_has(side, SIDE_PERIODIC) || side->kind, "only a whole side can be periodic");
  return CENTRA_OK;
}

/* Finds the side's traits, and its kind if it has but one. */
static CentraStatus read_kind(const Case *spec, Scope *scope, Entry *entry, Side *side) {
  Formula root;
  Nearest nearest = {.word = entry->value};
  unsigned kinds = 0;
  for (int n = 0; side_kinds[n]; n++) nearest_offer(&nearest, side_kinds[n]->name);
  CentraStatus status = scope_formula(scope, entry, &root);
  REQUIRE_OF(entry,
             status == CENTRA_OK || !is_identifier(entry->value) || case_find(spec, "define", entry->value),
             "unknown kind '%.200s'; did you mean '%s'? The kinds are %s", entry->value, nearest.best,
             nearest.offered);
  TRY(status);
  TRY(collect_kinds(&scope->graph, root, &kinds));
  for (int n = 0; kinds >> n; n++) {
    REQUIRE_OF(entry, side_kinds[n], "expected one of %s, or a choice such as 'x < 1 ? given : wall'",
               nearest.offered);
    if (kinds & 1U << n) side->traits |= side_kinds[n]->traits;
  }
  root = graph_binary(&scope->graph, OP_SUBTRACT, root, graph_constant(&scope->graph, KEYWORD_BASE));
  double number;
  side->choices = side_kinds;
  if (!graph_is_constant(&scope->graph, root, &number))
    return program_create(&scope->graph, &root, 1, &side->split);
  side->kind = side_kinds[(int)number];
  return CENTRA_OK;
}

/* A name that the case defines keeps its meaning, as `open` may well say whether a gate is. */
static CentraStatus read_side(Problem *problem, int axis, int end) {
  Side *side = &problem->boundary.sides[axis][end];
  Entry *entry = side_kind_entry(problem->spec, axis, end);
  const char *keywords[MOST_KINDS + 1] = {0};
  for (int n = 0; side_kinds[n]; n++) {
    const char *name = side_kinds[n]->name;
    assert(n < MOST_KINDS);
    keywords[n] = side_kinds[n]->yields_name && case_find(problem->spec, "define", name) &&
                          !same_word(entry->value, name)
                      ? ""
                      : name;
  }
  Scope scope = {.spec = problem->spec, .dim = case_dim(problem->spec), .keywords = keywords};
  const CentraStatus status = read_kind(problem->spec, &scope, entry, side);
  scope_free(&scope);
  TRY(status);
  return domain_side_is_axis(&problem->domain, axis, end) ? CENTRA_OK
                                                          : check_traits(problem, entry, axis, side);
}

static CentraStatus check_periodic_pair(const Problem *problem, int axis) {
  const Side *sides = problem->boundary.sides[axis];
  int end = side_has(&sides[1], SIDE_PERIODIC);
  REQUIRE_OF(side_kind_entry(problem->spec, axis, end), side_has(&sides[0], SIDE_PERIODIC) == end,
             "the %s side is periodic but the %s side is not; make both periodic, or neither",
             side_names[axis][end], side_names[axis][!end]);
  return CENTRA_OK;
}

CentraStatus read_boundaries(Problem *problem) {
  problem->boundary.physics = &problem->physics;
  TRY(check_side_keys(problem));
  const int dim = case_dim(problem->spec);
  for (int n = 0; n < 2 * dim; n++) TRY(read_side(problem, n / 2, n % 2));
  for (int n = 0; n < 2 * dim; n++) TRY(read_side_values(problem, n / 2, n % 2));
  for (int axis = 0; axis < dim; axis++) TRY(check_periodic_pair(problem, axis));
  return review_side_keys(problem);
}
