/* Valid keys and formulas that the rest of the case leaves without effect. For [boundary], see side_review.c.
 */
#include "base/parallel.h"
#include "formula/calculus.h"
#include "problem/parts.h"

/* The other fields of the section count as given, since each answers for its own t. */
static CentraStatus names_time(Problem *problem, Entry *entry, bool *timed) {
  const char *names[2 * CENTRA_MAX_VARS];
  Scope scope = section_scope(problem, entry->section, "");
  Dependence time = {0};
  Formula formula;
  scope.variables = names;
  scope.variable_count = physics_list_variables(&problem->physics, names);
  for (int n = 0; n < scope.variable_count; n++) {
    if (case_find(problem->spec, "define", names[n])) names[n] = "";
  }
  CentraStatus status = scope_formula(&scope, entry, &formula);
  if (status == CENTRA_OK) status = graph_dependence(&scope.graph, &formula, 1, INPUT_T, 1, &time);
  scope_free(&scope);
  *timed = time.depends;
  return status;
}

/* [initial] takes the copies of the other two sections, so it comes last. */
static CentraStatus check_fixed_field(Problem *problem, int k) {
  const char *const parts[] = {"exact", "equilibrium", "initial"};
  for (int n = !problem->spec->manufactured; n < COUNT_OF(parts); n++) {
    Entry *entry = find_field_entry(problem, parts[n], "", k);
    bool timed = false;
    if (entry && entry->origin != FROM_DEFAULT) TRY(names_time(problem, entry, &timed));
    if (!timed) continue;
    const bool bed = problem->model.kernels.has_bed && k == problem->model.kernels.vars - 1;
    const Path reason =
        path_format("%s, so it may depend on x and y, but not on t",
                    bed ? "the bed cannot move" : "no term of the equation changes this field");
    return case_refuse_new_run(problem->spec, entry, reason.text);
  }
  return CENTRA_OK;
}

static void warn_of_no_effect(const Problem *problem, const Entry *entry, const char *reason) {
  if (entry && entry->origin != FROM_DEFAULT)
    parallel_warn(problem->comm, "%s has no effect: %s", entry_place(entry).text, reason);
}

static CentraStatus review_equilibrium(Problem *problem) {
  bool timed = false;
  EACH_ENTRY(entry, problem->spec, "equilibrium") {
    const int k = physics_find_field(&problem->physics, entry->key);
    if (k >= 0 && field_is_computed(problem, k)) {
      warn_of_no_effect(problem, entry, "the model computes this field from its Poisson equation");
    } else if (!timed && (k < 0 || !problem->model.is_fixed[k])) {
      TRY(names_time(problem, entry, &timed));
      if (timed)
        parallel_warn(problem->comm, "%s: a steady state cannot change, so t counts as 0",
                      entry_place(entry).text);
    }
  }
  return CENTRA_OK;
}

static void review_initial_file(const Problem *problem) {
  bool needed = problem->initial_takes_arrays;
  for (int k = 0; k < problem->model.kernels.vars; k++)
    needed |= !field_is_computed(problem, k) && !find_field_entry(problem, "initial", "", k);
  if (!needed)
    warn_of_no_effect(problem, case_find(problem->spec, "initial", "file"), "every field has a formula");
}

/* One that has its default passes, as `centra check` prints them all. */
static void review_parameters(const Problem *problem) {
  static const struct {
    const char *model, *name, *master;
    bool idle_at_zero;
  } served[] = {{"navier-stokes", "prandtl", "viscosity", true}, {"euler-poisson", "vs", "tau", false}};
  const CentraModelInfo *info = &problem->model.info;
  for (int n = 0; problem->model.kind == MODEL_BUILTIN && n < COUNT_OF(served); n++) {
    if (strcmp(info->name, served[n].model) != 0) continue;
    const Entry *entry = case_find(problem->spec, "model", served[n].name);
    const CentraParameter *parameter = info->parameters;
    while (strcmp(parameter->name, served[n].name) != 0) parameter++;
    const bool zero = physics_parameter(&problem->physics, served[n].master) == 0;
    if (zero == served[n].idle_at_zero && !entry->named && strcmp(entry->value, parameter->preset) != 0)
      warn_of_no_effect(problem, entry,
                        path_format("model.%s is %s", served[n].master, zero ? "0" : "set").text);
  }
}

CentraStatus review_idle_keys(Problem *problem) {
  const Case *spec = problem->spec;
  for (int k = 0; k < problem->model.kernels.vars; k++) {
    if (problem->model.is_fixed[k]) TRY(check_fixed_field(problem, k));
  }
  if (problem->domain.dim == 1) {
    warn_of_no_effect(problem, case_find(spec, "model", "odd_y"), "without grid.ny the problem is 1D");
    warn_of_no_effect(problem, case_find(spec, "output", "contours"), "without grid.ny the problem is 1D");
  }
  if (problem->physics.sticky_solids && !has_viscosity(problem))
    warn_of_no_effect(problem, case_find(spec, "solid", "wall"),
                      "no diffusive flux takes the slope of a velocity");
  review_initial_file(problem);
  review_parameters(problem);
  return review_equilibrium(problem);
}
