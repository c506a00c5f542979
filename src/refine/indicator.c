#include "refine/indicator.h"

#include <centra/kernels/scalar.h>

#include "base/cpu.h"
#include "terms/survey.h"

/* A variable's span is at least these shares of its first, and of what the disturbance would give it. So what
 * is left of a wave, or of truncation errors in a variable that should be level, does not count. */
static const double SHARE_OF_START = 0.1, SHARE_OF_DISTURBANCE = 0.3;
/* A relative disturbance below this is round-off. */
static const double LEAST_DISTURBANCE = 1e-8;
/* A positive value is measured by at most this multiple of itself. */
static const double OWN_MULTIPLE = 10;

/* Collective. The size that its flux could give each variable, as a pressure does to a momentum. One row of
 * each patch tells. */
static void find_natural_sizes(const Solver *solver, double *sizes) {
  const Field *state = &solver->state;
  const CentraKernels *kernels = solver->physics->kernels;
  const CentraPoint at = physics_at(solver->physics, solver->clock.time);
  double most[CENTRA_MAX_VARS + 1] = {0};
  Piece values;
  EACH_PATCH(patch, state->mesh) {
    for (int axis = 0; axis < 3; axis++) {
      const Segment row = {patch, 0, {0, patch->count[1] / 2}, patch->count[0]};
      field_apply(axis < 2 ? kernels->flux[axis] : kernels->speed, at, state, row, values[0], PIECE);
      for (int k = 0; k < (axis < 2 ? state->vars : 2); k++) {
        double *greatest = &most[axis < 2 ? k : state->vars];
        *greatest = centra_greatest(values[k], row.count, *greatest);
      }
    }
  }
  space_maximise(&solver->space, most, state->vars + 1);
  for (int k = 0; k < state->vars; k++) sizes[k] = most[state->vars] > 0 ? most[k] / most[state->vars] : 0;
}

Yardsticks indicator_yardsticks(const Solver *solver) {
  const Scales *start = &solver->clock.scales;
  const Physics *physics = solver->physics;
  const Survey survey = survey_state(&solver->space, &solver->state, NULL, solver->clock.time);
  Yardsticks sticks = {.dry = physics->kernels->has_bed ? physics_parameter(physics, "dry") : 0};
  double sizes[CENTRA_MAX_VARS] = {0}, disturbance = LEAST_DISTURBANCE;
  find_natural_sizes(solver, sizes);
  for (int k = 0; k < physics_evolved(physics); k++) {
    sticks.span[k] =
        fmax(survey.upper[k] + survey.negated_lower[k], SHARE_OF_START * (start->upper[k] - start->lower[k]));
    sticks.positive[k] = survey.negated_lower[k] < 0 && k < physics_first_tracer(physics) &&
                         (k == 0 || k == physics->kernels->pressure) && physics->kernels->info->positive[0] &&
                         !physics->kernels->has_bed;
    sizes[k] = fmax(sizes[k], fmax(survey.upper[k], survey.negated_lower[k]));
    if (sizes[k] > 0 && k < physics_first_tracer(physics))
      disturbance = fmax(disturbance, fmin(1, sticks.span[k] / sizes[k]));
  }
  for (int k = 0; k < physics_evolved(physics); k++)
    sticks.span[k] = fmax(sticks.span[k], SHARE_OF_DISTURBANCE * disturbance * sizes[k]) + 1e-300;
  return sticks;
}

/* It passes over the NaN in a solid. */
static inline double bend(const double *v, ptrdiff_t up) {
  return centra_max(fabs((v[-1] + v[1]) - 2 * v[0]), centra_max(fabs((v[-up] + v[up]) - 2 * v[0]), 0));
}

/* Neither the depth over an uneven bed nor the surface of dry land is a wave. */
static inline double bend_of_water(const double *h, const double *b, ptrdiff_t up, double dry) {
  const ptrdiff_t steps[4] = {-1, 1, -up, up};
  double surfaces[4];
  int shore = 0;
  for (int n = 0; n < 4; n++) {
    surfaces[n] = (h[steps[n]] + b[steps[n]]) - (h[0] + b[0]);
    shore |= ((h[steps[n]] > dry) & (h[0] <= dry)) | ((h[steps[n]] <= dry) & (h[0] > dry));
  }
  const double surface =
      centra_max(fabs(surfaces[0] + surfaces[1]), centra_max(fabs(surfaces[2] + surfaces[3]), 0));
  return shore ? INFINITY : centra_min(surface, bend(h, up));
}

VECTORISED void indicator_measure(const Solver *solver, const Yardsticks *sticks, Segment segment,
                                  double *roughness) {
  const Field *state = &solver->state;
  const ptrdiff_t up = field_step(state, segment.patch, 1);
  for (int i = 0; i < segment.count; i++) roughness[i] = 0;
  for (int k = 0; k < physics_evolved(solver->physics); k++) {
    const double *v = field_values(state, segment, k), *bed = field_values(state, segment, state->vars - 1),
                 span = sticks->span[k], scale = 1 / span;
    if (k == 0 && solver->physics->kernels->has_bed) {
      for (int i = 0; i < segment.count; i++)
        roughness[i] = scale * bend_of_water(v + i, bed + i, up, sticks->dry);
    } else if (sticks->positive[k]) {
      for (int i = 0; i < segment.count; i++)
        roughness[i] = centra_max(bend(v + i, up) / centra_min(OWN_MULTIPLE * v[i], span), roughness[i]);
    } else {
      for (int i = 0; i < segment.count; i++)
        roughness[i] = centra_max(scale * bend(v + i, up), roughness[i]);
    }
  }
}

/* Values may pass the last cell's by the step to it, and so the ghost cells count. */
double indicator_excess(const Solver *solver, const Yardsticks *sticks, const Patch *patch,
                        const Interval *ranges) {
  const Physics *physics = solver->physics;
  double excess = 0;
  for (int k = 0; k < physics_evolved(physics); k++) {
    Interval seen = {INFINITY, -INFINITY};
    for (int j = -1; j <= patch->count[1]; j++) {
      const double *v = field_cell(&solver->state, patch, 0, j, k);
      for (int i = -1; i <= patch->count[0]; i++)
        seen = (Interval){centra_min(v[i], seen.lower), centra_max(v[i], seen.upper)};
    }
    if (k == 0 && physics->kernels->has_bed && ranges[0].lower <= sticks->dry &&
        ranges[0].upper > sticks->dry)
      return INFINITY;
    if (k || !physics->uneven_bed)
      excess =
          fmax(excess, fmax(ranges[k].upper - seen.upper, seen.lower - ranges[k].lower) / sticks->span[k]);
  }
  return excess;
}
