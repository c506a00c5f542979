/* What [model] can add to a built-in model: tracers, and Manning's friction. */
#include <string.h>

#include "base/number.h"
#include "case/scope.h"
#include "case/settings.h"
#include "problem/parts.h"

enum { SAMPLES = 41 }; /* along an axis */

static CentraStatus check_tracer_name(const Problem *problem, const Entry *entry, const char *name) {
  const Physics *physics = &problem->physics;
  bool taken = strcmp(name, "T") == 0 || strcmp(name, "Az") == 0 || case_find(problem->spec, "define", name);
  for (int k = 0; k < physics->kernels->vars; k++)
    taken |= strcmp(name, physics->kernels->info->fields[k]) == 0 ||
             strcmp(name, physics_total_name(physics, k)) == 0;
  for (const CentraParameter *parameter = physics->kernels->info->parameters; parameter->name; parameter++)
    taken |= strcmp(name, parameter->name) == 0;
  REQUIRE_OF(entry, !taken, "the model or [define] uses the name '%s' already; choose another", name);
  return CENTRA_OK;
}

/* They go before a bed, which stays the last variable. */
static CentraStatus add_tracers(Problem *problem, Entry *entry) {
  Model *model = &problem->model;
  CentraModelInfo *info = &model->info;
  const char *names[CENTRA_MAX_VARS];
  const int first = physics_evolved(&problem->physics);
  int count;
  REQUIRE_OF(entry, model->kernels.pressure || model->kernels.magnetic || model->kernels.has_bed,
             "the model %s takes no tracers; euler, navier-stokes, mhd and shallow-water do", info->name);
  TRY(read_names(entry, CENTRA_MAX_VARS - 1 - model->kernels.vars, model->names, names, &count));
  for (int n = 0; n < count; n++) TRY(check_tracer_name(problem, entry, names[n]));
  info->fields[first + count] = info->fields[first];
  info->initial[first + count] = info->initial[first];
  for (int n = 0; n < count; n++) info->fields[first + n] = names[n], info->initial[first + n] = "0";
  model->kernels.vars += count;
  problem->physics.tracers = count;
  return CENTRA_OK;
}

/* In other models, these keys remain free for the user's constants. */
CentraStatus read_additions(Problem *problem) {
  TRY(case_respell(problem->spec, "model", "tracers"));
  TRY(case_respell(problem->spec, "model", "manning"));
  Entry *tracers = case_find(problem->spec, "model", "tracers"),
        *manning = case_find(problem->spec, "model", "manning");
  REQUIRE_OF(manning, !manning || problem->model.kernels.has_bed,
             "only shallow-water takes this key; remove it");
  if (manning) manning->used = true;
  return tracers ? add_tracers(problem, tracers) : CENTRA_OK;
}

static CentraStatus check_roughness(const Problem *problem, const Entry *entry, Program *program) {
  REQUIRE_OF(entry, !program_uses(program, INPUT_T), "it may depend on x and y, but not on t");
  for (int n = 0; n < SAMPLES * SAMPLES; n++) {
    const int row = n / SAMPLES;
    double inputs[INPUT_FIRST_VARIABLE] = {0}, value;
    domain_point(&problem->domain, (double[]){(n % SAMPLES + 0.5) / SAMPLES, (row + 0.5) / SAMPLES}, inputs);
    program_evaluate_point(program, inputs, &value);
    if (isnan(value) && program_holds_data(program)) continue; /* check_gaps_in_cells() will name the place */
    REQUIRE_OF(entry, value >= 0 && isfinite(value), "%s is out of range; it must not be below 0",
               BRIEF(value));
  }
  return CENTRA_OK;
}

/* In a scope of its own, which has no fields. */
CentraStatus read_manning(Problem *problem, Graph *graph, Formula *manning) {
  Entry *entry = case_find(problem->spec, "model", "manning");
  Scope scope = {.spec = problem->spec, .dim = case_dim(problem->spec)};
  Program *program = NULL;
  Formula formula;
  CentraStatus status = scope_formula(&scope, entry, &formula);
  if (status == CENTRA_OK) status = program_create(&scope.graph, &formula, 1, &program);
  if (status == CENTRA_OK) status = check_roughness(problem, entry, program);
  if (status == CENTRA_OK) status = program_to_graph(program, graph, manning);
  program_destroy(program);
  scope_free(&scope);
  return status;
}
