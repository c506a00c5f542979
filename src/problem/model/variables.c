/* [primitive] and [conserved]: the two sets of variables of a custom model, and the maps between them.
 * The primitive ones become the model's fields, each in the place of a conserved one. */
#include <string.h>

#include "case/scope.h"
#include "case/settings.h"
#include "formula/calculus.h"
#include "formula/parse.h"
#include "formula/structure.h"
#include "problem/parts.h"

/* The primitive variables that are not conserved themselves. */
typedef struct {
  int count;
  Entry *entries[CENTRA_MAX_VARS];
  Formula formulas[CENTRA_MAX_VARS];
  bool fits[CENTRA_MAX_VARS][CENTRA_MAX_VARS]; /* [n][k]: primitive n may stand in place k */
  int holder[CENTRA_MAX_VARS];                 /* of each place, or -1 */
} Primitives;

static CentraStatus read_map(Scope *scope, Entry *entry, Formula *formula) {
  Dependence time;
  TRY(scope_formula(scope, entry, formula));
  TRY(graph_dependence(&scope->graph, formula, 1, INPUT_T, 1, &time));
  REQUIRE_OF(entry, !time.depends,
             "the maps between the two sets of variables may depend on x and y, but not on t");
  return CENTRA_OK;
}

static Formula variable(Scope *scope, int k) { return graph_input(&scope->graph, INPUT_FIRST_VARIABLE + k); }

static CentraStatus read_primitive(Problem *problem, Scope *scope, Entry *entry, Primitives *list) {
  Entry *namesake = case_find(problem->spec, "define", entry->key);
  const int k = physics_find_field(&problem->physics, entry->key);
  Formula formula, defined;
  REQUIRE_OF(entry, check_variable_name(entry->key, NULL, 0) == CENTRA_OK, "%s", error_message());
  TRY(read_map(scope, entry, &formula));
  if (k >= 0) {
    REQUIRE_OF(entry, formula == variable(scope, k),
               "this is the name of a conserved variable; choose another");
    return CENTRA_OK;
  }
  if (namesake) TRY(scope_formula(scope, namesake, &defined));
  REQUIRE_OF(entry, !namesake || defined == formula, "define.%s has another formula; keep one of the two",
             entry->key);
  REQUIRE_OF(entry, list->count < scope->variable_count,
             "there are more primitive variables than conserved ones");
  list->entries[list->count] = entry;
  list->formulas[list->count++] = formula;
  return CENTRA_OK;
}

/* A conserved variable is a primitive one too, unless [conserved] says how it follows from others. */
static Entry *find_way_back(const Problem *problem, const char *name) {
  Entry *entry = case_find(problem->spec, "conserved", name);
  return entry && strcmp(entry->value, name) != 0 ? entry : NULL;
}

/* A wall must treat a primitive variable as it does the conserved one in whose place that stands. */
static CentraStatus find_fits(const Problem *problem, Scope *scope, int n, Primitives *list) {
  const CentraModelInfo *info = &problem->model.info;
  Parity parities[2];
  for (int axis = 0; axis < 2; axis++) {
    TRY(graph_parity(&scope->graph, list->formulas[n], info->odd[axis], &parities[axis]));
    REQUIRE_OF(list->entries[n], parities[axis] != PARITY_NONE,
               "a wall can neither keep nor reverse it; choose another variable, or remove model.odd_%c",
               "xy"[axis]);
  }
  for (int k = 0; k < scope->variable_count; k++) {
    Dependence found;
    TRY(graph_dependence(&scope->graph, &list->formulas[n], 1, INPUT_FIRST_VARIABLE + k, 1, &found));
    list->fits[n][k] = found.depends && find_way_back(problem, info->fields[k]) &&
                       (parities[0] == PARITY_ODD) == info->odd[0][k] &&
                       (parities[1] == PARITY_ODD) == info->odd[1][k];
  }
  return CENTRA_OK;
}

/* Takes a free place, or else moves another variable on. */
static bool find_place(Primitives *list, int n, bool *tried) {
  for (int attempt = 0; attempt < 2 * CENTRA_MAX_VARS; attempt++) {
    const int k = attempt % CENTRA_MAX_VARS;
    if (!list->fits[n][k] || tried[k] || (attempt == k && list->holder[k] >= 0)) continue;
    tried[k] = true;
    if (list->holder[k] >= 0 && !find_place(list, list->holder[k], tried)) continue;
    list->holder[k] = n;
    return true;
  }
  return false;
}

static CentraStatus check_ways_back(Problem *problem, const Primitives *list) {
  const CentraModelInfo *info = &problem->model.info;
  int count = 0;
  EACH_ENTRY(entry, problem->spec, "conserved") {
    Nearest nearest = {.word = entry->key};
    for (int k = 0; k < problem->model.kernels.vars; k++) nearest_offer(&nearest, info->fields[k]);
    if (physics_find_field(&problem->physics, entry->key) < 0) return refuse_unknown_key(entry, &nearest);
    count += find_way_back(problem, entry->key) != NULL;
  }
  REQUIRE(
      count == list->count,
      "%s: [primitive] has %d new variable%s, and [conserved] gives the way back to %d; each needs the other",
      problem->spec->name.text, list->count, list->count == 1 ? "" : "s", count);
  return CENTRA_OK;
}

static CentraStatus read_primitives(Problem *problem, Scope *scope) {
  Model *model = &problem->model;
  const int vars = model->kernels.vars;
  Primitives list = {0};
  Formula roots[CENTRA_MAX_VARS];
  TRY(respell_field_keys(problem, "conserved", ""));
  EACH_ENTRY(entry, problem->spec, "primitive") TRY(read_primitive(problem, scope, entry, &list));
  TRY(check_ways_back(problem, &list));
  for (int k = 0; k < CENTRA_MAX_VARS; k++) list.holder[k] = -1;
  for (int n = 0; n < list.count; n++) {
    TRY(find_fits(problem, scope, n, &list));
    REQUIRE_OF(list.entries[n], find_place(&list, n, (bool[CENTRA_MAX_VARS]){false}),
               "the maps cannot be inverse to each other: no variable under [conserved] is left for this one "
               "to stand for");
  }
  for (int k = 0; k < vars; k++) {
    const int n = list.holder[k];
    roots[k] = n < 0 ? variable(scope, k) : list.formulas[n];
    model->info.conserved[k] = model->info.fields[k];
    if (n >= 0)
      model->info.fields[k] =
          memcpy(model->primitive_names[k], list.entries[n]->key, strlen(list.entries[n]->key) + 1);
  }
  return program_create(&scope->graph, roots, vars, &model->to_primitive);
}

static CentraStatus read_conserved(Problem *problem, Scope *scope) {
  Model *model = &problem->model;
  Formula roots[CENTRA_MAX_VARS];
  for (int k = 0; k < model->kernels.vars; k++) {
    Entry *entry = find_way_back(problem, model->info.conserved[k]);
    roots[k] = variable(scope, k);
    if (entry) TRY(read_map(scope, entry, &roots[k]));
  }
  return program_create(&scope->graph, roots, model->kernels.vars, &model->to_conserved);
}

CentraStatus read_variable_sets(Problem *problem) {
  if (!case_next(problem->spec, "primitive", NULL) && !case_next(problem->spec, "conserved", NULL))
    return CENTRA_OK;
  for (int back = 0; back < 2; back++) {
    Scope scope = {.spec = problem->spec,
                   .dim = case_dim(problem->spec),
                   .variables = problem->model.info.fields,
                   .variable_count = problem->model.kernels.vars};
    const CentraStatus status = back ? read_conserved(problem, &scope) : read_primitives(problem, &scope);
    scope_free(&scope);
    TRY(status);
  }
  problem->physics.two_sets = true;
  return CENTRA_OK;
}

CentraStatus check_variable_name(const char *name, const char *const *others, int count) {
  REQUIRE(is_identifier(name) && strlen(name) <= FORMULA_LONGEST_NAME,
          "'%.100s' is not a name: a letter, followed by letters, digits and '_'", name);
  REQUIRE(!strchr("xyt", name[0]) || name[1], "x, y and t are the coordinates; choose another name than '%s'",
          name);
  REQUIRE(!same_word(name, "file"), "'%s' is a key of [initial]; choose another name", name);
  for (int n = 0; n < count; n++)
    REQUIRE(!others[n] || strcmp(name, others[n]) != 0, "'%s' is listed twice", name);
  return CENTRA_OK;
}
