/* Sections that give a formula for each of the model's fields. */
#include <string.h>

#include "case/scope.h"
#include "case/settings.h"
#include "problem/parts.h"

CentraStatus respell_names(Case *spec, const char *section, const char *prefix, const char *const *names,
                           int count) {
  for (int k = 0; k < count; k++) {
    int alike = 0;
    for (int l = 0; l < count; l++) alike += same_word(names[k], names[l]);
    if (alike == 1) TRY(case_respell(spec, section, path_format("%s%s", prefix, names[k]).text));
  }
  return CENTRA_OK;
}

CentraStatus respell_field_keys(Problem *problem, const char *section, const char *prefix) {
  const char *names[2 * CENTRA_MAX_VARS];
  return respell_names(problem->spec, section, prefix, names,
                       physics_list_variables(&problem->physics, names));
}

static CentraStatus read_roots(Scope *scope, const char *const *names, int count, Formula *roots) {
  for (int k = 0; k < count; k++) {
    Entry *entry = case_find(scope->spec, scope->section, path_format("%s%s", scope->prefix, names[k]).text);
    roots[k] = NO_FORMULA;
    if (entry) TRY(scope_formula(scope, entry, &roots[k]));
  }
  return CENTRA_OK;
}

/* Of a field and the conserved variable in its place, an override displaces the other. */
static CentraStatus keep_one_name(Problem *problem, const char *section, const char *prefix, int k) {
  Entry *entry = case_find(problem->spec, section, field_key(problem, prefix, k).text),
        *other = find_conserved_entry(problem, section, prefix, k);
  if (!entry || !other) return CENTRA_OK;
  REQUIRE_OF(entry, entry->origin != other->origin,
             "%s is set too, and one follows from the other; keep one of the two", other->key);
  case_remove(problem->spec, entry->origin < other->origin ? entry : other);
  return CENTRA_OK;
}

/* A conserved variable sets the field in its place, with the other fields as they are given, or as they were.
 */
static CentraStatus add_conserved(const Problem *problem, Scope *scope, Formula *roots) {
  const int vars = problem->model.kernels.vars;
  Formula fields[CENTRA_MAX_VARS], conserved[CENTRA_MAX_VARS], found[CENTRA_MAX_VARS];
  for (int k = 0; k < vars; k++)
    fields[k] = roots[k] == NO_FORMULA ? graph_input(&scope->graph, INPUT_FIRST_VARIABLE + k) : roots[k];
  for (int round = 0; round < 2; round++) { /* the second takes up what the first has found */
    TRY(map_variables(problem->model.to_conserved, &scope->graph, fields, conserved));
    for (int k = 0; k < vars; k++) {
      Entry *entry = find_conserved_entry(problem, scope->section, scope->prefix, k);
      if (entry) TRY(scope_formula(scope, entry, &conserved[k]));
    }
    TRY(map_variables(problem->model.to_primitive, &scope->graph, conserved, found));
    for (int k = 0; k < vars; k++) {
      if (find_conserved_entry(problem, scope->section, scope->prefix, k)) roots[k] = fields[k] = found[k];
    }
  }
  return CENTRA_OK;
}

Scope section_scope(Problem *problem, const char *section, const char *prefix) {
  Scope scope = {.spec = problem->spec, .dim = case_dim(problem->spec), .section = section, .prefix = prefix};
  const bool initial = strcmp(section, "initial") == 0;
  /* A far state has other values to fall back on if a slope takes it too far. A bed must be the same wherever
   * it is named. */
  scope.slopes_on = initial || strcmp(section, "equilibrium") == 0 || problem->model.kernels.has_bed;
  if (!initial) return scope;
  scope.offer = offer_initial_array;
  scope.context = problem;
  if (case_find(problem->spec, "initial", "file")) scope.offered = ", or an array of initial.file";
  return scope;
}

static CentraStatus read_formulas(Problem *problem, Scope scope, const char *const *names, int count,
                                  bool either_set, Sampler *sampler) {
  Formula roots[CENTRA_MAX_VARS] = {0};
  *sampler = (Sampler){&problem->physics};
  /* Formulas that are read before the scheme is chosen get their rule later. */
  if (problem->scheme.traits) sampler->points = scheme_sample_points(&problem->scheme, &problem->physics);
  CentraStatus status = read_roots(&scope, names, count, roots);
  if (status == CENTRA_OK && either_set) status = add_conserved(problem, &scope, roots);
  if (status == CENTRA_OK) status = program_create(&scope.graph, roots, count, &sampler->program);
  scope_free(&scope);
  return status;
}

CentraStatus read_named_formulas(Problem *problem, const char *section, const char *prefix,
                                 const char *const *names, int count, Sampler *sampler) {
  return read_formulas(problem, section_scope(problem, section, prefix), names, count, false, sampler);
}

CentraStatus read_state_formulas(Problem *problem, const char *section, const char *prefix,
                                 const char *const *names, int count, Sampler *sampler) {
  for (int k = 0; k < problem->model.kernels.vars; k++) TRY(keep_one_name(problem, section, prefix, k));
  return read_formulas(problem, section_scope(problem, section, prefix), names, count,
                       problem->physics.two_sets, sampler);
}

CentraStatus read_field_formulas(Problem *problem, const char *section, const char *prefix,
                                 Sampler *sampler) {
  return read_state_formulas(problem, section, prefix, problem->model.info.fields,
                             problem->model.kernels.vars, sampler);
}

static bool takes_potential(const Problem *problem, const char *section) {
  return problem->model.kernels.magnetic && strcmp(section, "exact") != 0;
}

Entry *find_potential_entry(const Problem *problem, const char *section) {
  return takes_potential(problem, section) ? case_find(problem->spec, section, "Az") : NULL;
}

CentraStatus default_field_to_potential(Problem *problem, const char *section) {
  for (int d = 0; d < 2 && find_potential_entry(problem, section); d++)
    TRY(case_add_default(problem->spec, section,
                         problem->model.info.fields[problem->model.kernels.magnetic + d], "0"));
  return CENTRA_OK;
}

CentraStatus check_field_keys(Problem *problem, const char *section) {
  const CentraKernels *kernels = problem->physics.kernels;
  TRY(respell_field_keys(problem, section, ""));
  if (takes_potential(problem, section)) TRY(case_respell(problem->spec, section, "Az"));
  EACH_ENTRY(entry, problem->spec, section) {
    if (physics_find_field(&problem->physics, entry->key) >= 0 ||
        physics_find_second_name(&problem->physics, entry->key) >= 0 ||
        entry == find_potential_entry(problem, section) || key_find(section, entry->key) ||
        is_own_file(entry))
      continue;
    Nearest nearest = {.word = entry->key};
    const char *names[2 * CENTRA_MAX_VARS];
    for (int n = 0, count = physics_list_variables(&problem->physics, names); n < count; n++)
      nearest_offer(&nearest, names[n]);
    REQUIRE_OF(entry, kernels->dim == 2 || strcmp(entry->key, "v") != 0,
               "in 1D the fields are %s; remove it, or set grid.ny", nearest.offered);
    return refuse_unknown_key(entry, &nearest);
  }
  return CENTRA_OK;
}

CentraStatus map_variables(const Program *map, Graph *graph, const Formula *from, Formula *to) {
  const int count = program_root_count(map);
  TRY(program_to_graph(map, graph, to));
  return graph_substitute(graph, to, count, (PerInput){INPUT_FIRST_VARIABLE, count, from}, graph, to);
}
