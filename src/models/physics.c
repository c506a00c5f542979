#include "models/physics.h"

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

typedef struct {
  Piece primitive;
  double positive[CENTRA_MAX_POSITIVE][PIECE], speed[2][PIECE];
} Derived;

static bool report(const char *name, double value) {
  error_record("%s is %s", name, BRIEF(value));
  return true;
}

/* In the order of likely causes: a negative density makes much else NaN, not the other way round. */
static bool is_faulty(const CentraKernels *kernels, const Derived *derived, int i) {
  const CentraModelInfo *info = kernels->info;
  int positives = 0;
  while (positives < CENTRA_MAX_POSITIVE && info->positive[positives]) positives++;
  for (int k = 0; k < positives; k++) {
    if (derived->positive[k][i] <= 0) return report(info->positive[k], derived->positive[k][i]);
  }
  for (int k = 0; k < kernels->vars; k++) {
    if (!isfinite(derived->primitive[k][i])) return report(info->fields[k], derived->primitive[k][i]);
  }
  for (int k = 0; k < positives; k++) {
    if (isnan(derived->positive[k][i])) return report(info->positive[k], NAN);
  }
  for (int axis = 0; axis < kernels->dim; axis++) {
    if (isfinite(derived->speed[axis][i])) continue;
    error_record("the system is not hyperbolic: it has no real, finite wave speed along %c", "xy"[axis]);
    return true;
  }
  return false;
}

int physics_find_fault(const Physics *physics, CentraLine line, const double *states, ptrdiff_t stride) {
  const CentraKernels *kernels = physics->kernels;
  Derived derived;
  physics_map(kernels->to_primitive, line, states, stride, derived.primitive[0], PIECE);
  physics_map(kernels->positive, line, states, stride, derived.positive[0], PIECE);
  physics_map(kernels->speed, line, states, stride, derived.speed[0], PIECE);
  for (int i = 0; i < line.count; i++) {
    if (is_faulty(kernels, &derived, i)) return i;
  }
  return -1;
}
