/* The [model] section: which equations, and their parameters. */
#include <string.h>

#include "base/number.h"
#include "case/scope.h"
#include "case/settings.h"
#include "models/builtin.h"
#include "problem/parts.h"

static CentraStatus find_builtin(const Entry *name, int dim, const CentraKernels **kernels) {
  Nearest nearest = {.word = name->value};
  for (int n = 0; builtin_models[n][0]; n++) {
    *kernels = builtin_models[n][dim - 1];
    if (same_word((*kernels)->info->name, name->value)) return CENTRA_OK;
    nearest_offer(&nearest, (*kernels)->info->name);
  }
  return REFUSE_ENTRY(name, "unknown model '%.200s'; did you mean '%s'? The models are %s", name->value,
                      nearest.best, nearest.offered);
}

static int parameter_count(const CentraModelInfo *info) {
  int count = 0;
  while (count < CENTRA_MAX_PARAMETERS && info->parameters[count].name) count++;
  return count;
}

static CentraStatus check_key(const CentraModelInfo *info, const Entry *entry) {
  Nearest nearest = {.word = entry->key};
  for (int n = 0; n < parameter_count(info); n++) {
    if (strcmp(info->parameters[n].name, entry->key) == 0) return CENTRA_OK;
    nearest_offer(&nearest, info->parameters[n].name);
  }
  return key_find("model", entry->key) ? CENTRA_OK : refuse_unknown_key(entry, &nearest);
}

static CentraStatus read_parameter(Case *spec, const CentraParameter *parameter, double *value) {
  Entry *entry, *namesake = case_find(spec, "define", parameter->name);
  TRY(case_require(spec, "model", parameter->name, parameter->help, &entry));
  TRY(entry_number(spec, entry, value));
  REQUIRE_OF(entry, !parameter->bounded || *value > parameter->above,
             "%s is out of range; it must be above %s", EXACT(*value), EXACT(parameter->above));
  double defined;
  if (!namesake || (entry_number(spec, namesake, &defined) == CENTRA_OK && defined == *value))
    return CENTRA_OK;
  return REFUSE_ENTRY(namesake,
                      "the model's own %s is %s; set it under [model] alone, and formulas can use it",
                      parameter->name, EXACT(*value));
}

static CentraStatus read_parameters(Case *spec, Physics *physics) {
  const CentraModelInfo *info = physics->kernels->info;
  for (int n = 0; n < parameter_count(info); n++) {
    const CentraParameter *parameter = &info->parameters[n];
    TRY(case_respell(spec, "model", parameter->name));
    if (parameter->preset) TRY(case_add_default(spec, "model", parameter->name, parameter->preset));
  }
  EACH_ENTRY(entry, spec, "model") TRY(check_key(info, entry));
  for (int n = 0; n < parameter_count(info); n++)
    TRY(read_parameter(spec, &info->parameters[n], &physics->at.parameter[n]));
  return CENTRA_OK;
}

CentraStatus read_model(Problem *problem) {
  Case *spec = problem->spec;
  TRY(find_builtin(case_find(spec, "model", "name"), case_dim(spec), &problem->physics.kernels));
  return read_parameters(spec, &problem->physics);
}
