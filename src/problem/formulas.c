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

void offer_field_keys(const Problem *problem, const char *prefix, Nearest *nearest) {
  for (int k = 0; k < problem->physics.kernels->vars; k++)
    nearest_offer(nearest, field_key(problem, prefix, k).text);
}

static CentraStatus compile_fields(Problem *problem, Scope *scope, Program **program) {
  Formula roots[CENTRA_MAX_VARS];
  int vars = problem->physics.kernels->vars;
  for (int k = 0; k < vars; k++) {
    Entry *entry = find_field_entry(problem, scope->section, scope->prefix, k);
    roots[k] = NO_FORMULA;
    if (entry) TRY(scope_formula(scope, entry, &roots[k]));
  }
  return program_create(&scope->graph, roots, vars, program);
}

CentraStatus read_field_formulas(Problem *problem, const char *section, const char *prefix,
                                 Sampler *sampler) {
  *sampler = (Sampler){.grid = &problem->grid,
                       .physics = &problem->physics,
                       .points = scheme_sample_points(&problem->scheme, &problem->physics)};
  Scope scope = {.spec = problem->spec, .dim = case_dim(problem->spec), .section = section, .prefix = prefix};
  CentraStatus status = compile_fields(problem, &scope, &sampler->program);
  scope_free(&scope);
  return status;
}

CentraStatus check_field_keys(Problem *problem, const char *section) {
  const CentraKernels *kernels = problem->physics.kernels;
  TRY(adopt_field_keys(problem, section, ""));
  EACH_ENTRY(entry, problem->spec, section) {
    if (physics_find_field(&problem->physics, entry->key) >= 0 || key_find(section, entry->key)) continue;
    Nearest nearest = {.word = entry->key};
    offer_field_keys(problem, "", &nearest);
    REQUIRE_OF(entry, kernels->dim == 2 || strcmp(entry->key, "v") != 0,
               "in 1D the fields are %s; remove it, or set grid.ny", nearest.offered);
    return refuse_unknown_key(entry, &nearest);
  }
  return CENTRA_OK;
}
