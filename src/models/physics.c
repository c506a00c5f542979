#include "models/physics.h"

#include <assert.h>
#include <math.h>
#include <string.h>

#include "base/number.h"

const char *physics_total_name(const Physics *physics, int k) {
  const CentraModelInfo *info = physics->kernels->info;
  return info->conserved[k] ? info->conserved[k] : info->fields[k];
}

int physics_find_field(const Physics *physics, const char *name) {
  int k = physics->kernels->vars - 1;
  while (k >= 0 && strcmp(physics->kernels->info->fields[k], name) != 0) k--;
  return k;
}

bool physics_has_second_name(const Physics *physics, int k) {
  return physics->two_sets && physics->kernels->info->conserved[k] != physics->kernels->info->fields[k];
}

int physics_find_second_name(const Physics *physics, const char *name) {
  int k = physics->kernels->vars - 1;
  while (k >= 0 &&
         !(physics_has_second_name(physics, k) && strcmp(physics_total_name(physics, k), name) == 0))
    k--;
  return k;
}

int physics_list_variables(const Physics *physics, const char **names) {
  int count = 0;
  for (int k = 0; k < physics->kernels->vars; k++) names[count++] = physics->kernels->info->fields[k];
  for (int k = 0; k < physics->kernels->vars; k++) {
    if (physics_has_second_name(physics, k)) names[count++] = physics_total_name(physics, k);
  }
  return count;
}

double physics_parameter(const Physics *physics, const char *name) {
  const CentraParameter *parameters = physics->kernels->info->parameters;
  int n = 0;
  while (parameters[n].name && strcmp(parameters[n].name, name) != 0) n++;
  assert(parameters[n].name);
  return physics->at.parameter[n];
}

typedef struct {
  Piece fields, flux[2];
  double positive[CENTRA_MAX_POSITIVE][PIECE], speed[2][PIECE];
} Quantities;

/* The name of a positive quantity may end with that of a field, as "pressure p" does. */
static bool report(const Physics *physics, const char *name, double value, Fault *fault) {
  const char *space = strrchr(name, ' ');
  *fault = (Fault){physics_find_field(physics, space ? space + 1 : name), !isfinite(value)};
  error_record("%s is %s", name, BRIEF(value));
  return true;
}

static bool has_no_waves(const Physics *physics, const Quantities *derived, int i) {
  for (int axis = 0; axis < physics->kernels->dim; axis++) {
    /* A flux that is not defined has no speeds either, but is the better explanation. */
    for (int k = 0; !isfinite(derived->speed[axis][i]) && k < physics_evolved(physics); k++) {
      if (isfinite(derived->flux[axis][k][i])) continue;
      error_record("the flux of %s along %c is %s", physics_total_name(physics, k), "xy"[axis],
                   BRIEF(derived->flux[axis][k][i]));
      return true;
    }
    if (isfinite(derived->speed[axis][i])) continue;
    error_record("the system is not hyperbolic: it has no real, finite wave speed along %c", "xy"[axis]);
    return true;
  }
  return false;
}

/* In the order of likely causes: a negative density makes much else NaN, not the other way round. */
static bool is_faulty(const Physics *physics, const Quantities *derived, int i, Fault *fault) {
  const CentraModelInfo *info = physics->kernels->info;
  const int vars = physics->kernels->vars;
  int positives = 0;
  while (positives < CENTRA_MAX_POSITIVE && info->positive[positives]) positives++;
  if (physics->explain_margin && derived->positive[0][i] <= 0) {
    physics->explain_margin(physics->at.data, derived->fields[0][i],
                            derived->fields[physics->kernels->pressure][i]);
    *fault = (Fault){-1};
    return true;
  }
  for (int k = 0; k < positives; k++) {
    if (derived->positive[k][i] <= 0)
      return report(physics, info->positive[k], derived->positive[k][i], fault);
  }
  for (int k = 0; k < vars; k++) {
    if (!isfinite(derived->fields[k][i]))
      return report(physics, info->fields[k], derived->fields[k][i], fault);
  }
  for (int k = 0; k < positives; k++) {
    if (isnan(derived->positive[k][i])) return report(physics, info->positive[k], NAN, fault);
  }
  if (!has_no_waves(physics, derived, i)) return false;
  *fault = (Fault){-1, true};
  return true;
}

int physics_find_fault(const Physics *physics, CentraLine line, const double *states, ptrdiff_t stride,
                       Fault *fault) {
  const CentraKernels *kernels = physics->kernels;
  Quantities derived;
  physics_map(kernels->to_fields, line, states, stride, derived.fields[0], PIECE);
  physics_map(kernels->positive, line, states, stride, derived.positive[0], PIECE);
  physics_map(kernels->speed, line, states, stride, derived.speed[0], PIECE);
  for (int axis = 0; axis < kernels->dim; axis++)
    physics_map(kernels->flux[axis], line, states, stride, derived.flux[axis][0], PIECE);
  for (int i = 0; i < line.count; i++) {
    if (is_faulty(physics, &derived, i, fault)) return i;
  }
  return -1;
}
