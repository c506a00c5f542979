/* The rest of the [model] section: the parameters, and the terms that they switch on. */
#include <string.h>

#include "base/number.h"
#include "case/scope.h"
#include "case/settings.h"
#include "problem/parts.h"

static int parameter_count(const CentraModelInfo *info) {
  int count = 0;
  while (count < CENTRA_MAX_PARAMETERS && info->parameters[count].name) count++;
  return count;
}

static CentraStatus refuse_key(const CentraModelInfo *info, const Entry *entry) {
  Nearest nearest = {.word = entry->key};
  REQUIRE_OF(entry, !key_find("model", entry->key), "the model %s does not take this key; remove it",
             info->name);
  for (int n = 0; n < parameter_count(info); n++) nearest_offer(&nearest, info->parameters[n].name);
  return refuse_unknown_key(entry, &nearest);
}

static bool is_parameter(const CentraModelInfo *info, const char *name) {
  for (int n = 0; n < parameter_count(info); n++) {
    if (strcmp(info->parameters[n].name, name) == 0) return true;
  }
  return false;
}

/* In a typed model, any other key is a constant for its formulas. */
CentraStatus check_model_keys(const Problem *problem) {
  EACH_ENTRY(entry, problem->spec, "model") {
    if (!entry->used) return refuse_key(&problem->model.info, entry);
  }
  return CENTRA_OK;
}

static CentraStatus read_parameter(Case *spec, const CentraParameter *parameter, double *value) {
  Entry *entry, *namesake = case_find(spec, "define", parameter->name);
  TRY(case_require(spec, "model", parameter->name, parameter->help ? parameter->help : "a parameter",
                   &entry));
  TRY(entry_number(spec, entry, value));
  REQUIRE_OF(
      entry,
      !parameter->bounded || *value > parameter->above || (parameter->or_equal && *value == parameter->above),
      "%s is out of range; it must %s %s", EXACT(*value), parameter->or_equal ? "not be below" : "be above",
      EXACT(parameter->above));
  /* A definition can share its name with a switch that is off, such as a viscosity for [diffusion.x]. */
  const bool off = entry->origin == FROM_DEFAULT && *value == 0;
  double defined;
  if (!namesake || off || (entry_number(spec, namesake, &defined) == CENTRA_OK && defined == *value))
    return CENTRA_OK;
  return REFUSE_ENTRY(namesake,
                      "the model's own %s is %s; set it under [model] alone, and formulas can use it",
                      parameter->name, EXACT(*value));
}

static void switch_on_terms(Physics *physics) {
  const CentraModelInfo *info = physics->kernels->info;
  bool switched[2] = {false, false}, on[2] = {false, false}, listed = false;
  for (int n = 0; n < parameter_count(info); n++) {
    const bool enables[2] = {info->parameters[n].enables_source, info->parameters[n].enables_diffusion};
    for (int term = 0; term < 2; term++) {
      switched[term] |= enables[term];
      on[term] |= enables[term] && physics->at.parameter[n] != 0;
    }
  }
  Terms *terms = &physics->terms;
  terms->source = physics->kernels->add_source && !physics->kernels->pressure && (on[0] || !switched[0]);
  terms->stiff_source = terms->source && !info->mild_source;
  terms->diffusion = physics->kernels->add_diffusion && (on[1] || !switched[1]);
  terms->linear_diffusion = info->linear_diffusion;
  for (int k = 0; k < physics_evolved(physics); k++) listed |= info->diffuses[k];
  for (int k = 0; k < physics_evolved(physics); k++) terms->diffuses[k] = info->diffuses[k] || !listed;
  for (int k = 0; k < physics_evolved(physics); k++) terms->sourced[k] = terms->source;
  terms->cross_diffusion = !listed && physics_evolved(physics) > 1;
}

CentraStatus read_parameters(Problem *problem) {
  Case *spec = problem->spec;
  const CentraModelInfo *info = &problem->model.info;
  const bool typed = problem->model.kind == MODEL_CUSTOM || problem->model.kind == MODEL_HAMILTONIAN;
  for (int n = 0; n < parameter_count(info); n++) {
    const CentraParameter *parameter = &info->parameters[n];
    TRY(case_respell(spec, "model", parameter->name));
    if (parameter->preset) TRY(case_add_default(spec, "model", parameter->name, parameter->preset));
  }
  EACH_ENTRY(entry, spec, "model") {
    if (!typed && !entry->used && !is_parameter(info, entry->key)) return refuse_key(info, entry);
  }
  for (int n = 0; n < parameter_count(info); n++)
    TRY(read_parameter(spec, &info->parameters[n], &problem->physics.at.parameter[n]));
  switch_on_terms(&problem->physics);
  return CENTRA_OK;
}

/* The semi-discrete schemes balance it against the pressure in their sweeps; to the others it is a source. */
void place_gravity(Problem *problem) {
  Physics *physics = &problem->physics;
  const bool swept = scheme_is_semi_discrete(problem->scheme.traits);
  for (int axis = 0; physics->kernels->pressure && axis < physics->kernels->dim; axis++) {
    double *parameter = &physics->at.parameter[physics->kernels->gravity + axis];
    physics->gravity[axis] = *parameter;
    if (*parameter == 0) continue;
    physics->swept_gravity = swept;
    if (swept) *parameter = 0;
    physics->terms.source |= !swept;
    for (int k = 1; !swept && k < physics->kernels->vars; k++) physics->terms.sourced[k] = true;
  }
}
