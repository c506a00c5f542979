/* Sections that give a formula for each of the model's fields. */
#include <string.h>

#include "case/scope.h"
#include "case/settings.h"
#include "problem/parts.h"

static Path field_key(const Problem *problem, const char *prefix, int k) {
  return path_format("%s%s", prefix, problem->physics.kernels->info->fields[k]);
}

Entry *find_field_entry(const Problem *problem, const char *section, const char *prefix, int k) {
  return case_find(problem->spec, section, field_key(problem, prefix, k).text);
}

CentraStatus adopt_names(Case *spec, const char *section, const char *prefix, const char *const *names,
                         int count) {
  for (int k = 0; k < count; k++) {
    int alike = 0;
    for (int l = 0; l < count; l++) alike += same_word(names[k], names[l]);
    if (alike == 1) TRY(case_respell(spec, section, path_format("%s%s", prefix, names[k]).text));
  }
  return CENTRA_OK;
}

CentraStatus adopt_field_keys(Problem *problem, const char *section, const char *prefix) {
  return adopt_names(problem->spec, section, prefix, problem->model.info.fields, problem->model.kernels.vars);
}

static void offer_field_keys(const Problem *problem, const char *prefix, Nearest *nearest) {
  for (int k = 0; k < problem->physics.kernels->vars; k++)
    nearest_offer(nearest, field_key(problem, prefix, k).text);
}

static CentraStatus compile_named(Scope *scope, const char *const *names, int count, Program **program) {
  Formula roots[CENTRA_MAX_VARS];
  for (int k = 0; k < count; k++) {
    Entry *entry = case_find(scope->spec, scope->section, path_format("%s%s", scope->prefix, names[k]).text);
    roots[k] = NO_FORMULA;
    if (entry) TRY(scope_formula(scope, entry, &roots[k]));
  }
  return program_create(&scope->graph, roots, count, program);
}

CentraStatus read_named_formulas(Problem *problem, const char *section, const char *prefix,
                                 const char *const *names, int count, Sampler *sampler) {
  *sampler = (Sampler){.grid = &problem->grid,
                       .physics = &problem->physics,
                       .points = scheme_sample_points(&problem->scheme, &problem->physics)};
  Scope scope = {.spec = problem->spec, .dim = case_dim(problem->spec), .section = section, .prefix = prefix};
  CentraStatus status = compile_named(&scope, names, count, &sampler->program);
  scope_free(&scope);
  return status;
}

CentraStatus read_field_formulas(Problem *problem, const char *section, const char *prefix,
                                 Sampler *sampler) {
  return read_named_formulas(problem, section, prefix, problem->model.info.fields,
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

bool field_is_computed(const Problem *problem, int k) {
  return problem->model.kernels.potential && k >= problem->model.kernels.potential;
}

CentraStatus check_field_keys(Problem *problem, const char *section) {
  const CentraKernels *kernels = problem->physics.kernels;
  TRY(adopt_field_keys(problem, section, ""));
  if (takes_potential(problem, section)) TRY(case_respell(problem->spec, section, "Az"));
  EACH_ENTRY(entry, problem->spec, section) {
    if (physics_find_field(&problem->physics, entry->key) >= 0 ||
        entry == find_potential_entry(problem, section) || key_find(section, entry->key))
      continue;
    Nearest nearest = {.word = entry->key};
    offer_field_keys(problem, "", &nearest);
    REQUIRE_OF(entry, kernels->dim == 2 || strcmp(entry->key, "v") != 0,
               "in 1D the fields are %s; remove it, or set grid.ny", nearest.offered);
    return refuse_unknown_key(entry, &nearest);
  }
  return CENTRA_OK;
}
