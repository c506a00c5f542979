#include "terms/survey.h"

#include <centra/kernels/scalar.h>

#include "sides/fill.h"

enum { LANES = 8 };

/* The greatest of factor * a[i] + other_factor * b[i], and `most`. Lanes let the loop vectorise. */
static inline double greatest(double most, int count, double factor, const double *a, double other_factor,
                              const double *b) {
  double lanes[LANES];
  int i = 0;
  for (int l = 0; l < LANES; l++) lanes[l] = most;
  for (; i + LANES <= count; i += LANES) {
#pragma GCC unroll 1
    for (int l = 0; l < LANES; l++)
      lanes[l] = centra_max(factor * a[i + l] + other_factor * b[i + l], lanes[l]);
  }
  for (; i < count; i++) most = centra_max(factor * a[i] + other_factor * b[i], most);
  for (int l = 0; l < LANES; l++) most = centra_max(lanes[l], most);
  return most;
}

static double greatest_gap(double most, int count, const double *a, const double *b) {
  return greatest(greatest(most, count, 1, a, -1, b), count, -1, a, 1, b);
}

static void take_in(Survey *survey, int k, const double *values, int count) {
  survey->negated_lower[k] = greatest(survey->negated_lower[k], count, -1, values, 0, values);
  survey->upper[k] = greatest(survey->upper[k], count, 1, values, 0, values);
}

typedef struct {
  Survey *survey;
  int vars;
} Visit;

static void take_in_given(void *context, CentraLine line, const double *states) {
  const Visit *visit = context;
  for (int k = 0; k < visit->vars; k++) take_in(visit->survey, k, states + k * PIECE, line.count);
}

Survey survey_state(const Space *space, const Field *state, const Field *earlier, double time) {
  const int vars = physics_evolved(space->physics);
  Survey survey = {0};
  for (int k = 0; k < vars; k++) survey.negated_lower[k] = survey.upper[k] = -INFINITY;
  EACH_SEGMENT(segment, state) {
    for (int k = 0; k < vars; k++) {
      const double *now = field_values(state, segment, k);
      take_in(&survey, k, now, segment.count);
      if (earlier)
        survey.change[k] =
            greatest_gap(survey.change[k], segment.count, now, field_values(earlier, segment, k));
    }
  }
  sides_visit_given(space->boundary, state, time, take_in_given, &(Visit){&survey, vars});
  space_maximise(space, (double *)&survey, sizeof survey / sizeof(double));
  return survey;
}

void survey_widen(const Survey *survey, Scales *scales) {
  for (int k = 0; k < CENTRA_MAX_VARS; k++) {
    scales->lower[k] = fmin(scales->lower[k], -survey->negated_lower[k]);
    scales->upper[k] = fmax(scales->upper[k], survey->upper[k]);
  }
}

void survey_fluxes(const Space *space, const Field *state, double time, Scales *scales) {
  const Domain *domain = space->mesh->domain;
  double *rates = scales->flux;
  for (int k = 0; k < state->vars; k++) rates[k] = 0;
  EACH_SEGMENT(segment, state) {
    for (int axis = 0; axis < domain->dim; axis++) {
      Piece flux;
      const double scale = 1 / domain->spacing[axis];
      field_apply(space->physics->kernels->flux[axis], physics_at(space->physics, time), state, segment,
                  flux[0], PIECE);
      for (int k = 0; k < state->vars; k++)
        rates[k] = greatest(greatest(rates[k], segment.count, scale, flux[k], 0, flux[k]), segment.count,
                            -scale, flux[k], 0, flux[k]);
    }
  }
  space_maximise(space, rates, state->vars);
}

void survey_start(const Space *space, const Field *state, double time, Scales *scales) {
  for (int k = 0; k < CENTRA_MAX_VARS; k++) scales->lower[k] = INFINITY, scales->upper[k] = -INFINITY;
  const Survey survey = survey_state(space, state, NULL, time);
  survey_widen(&survey, scales);
  survey_fluxes(space, state, time, scales);
}

double survey_distance(const Space *space, const Field *a, const Field *b, double time) {
  const Survey survey = survey_state(space, a, b, time);
  double distance = 0;
  for (int k = 0; k < physics_evolved(space->physics); k++) {
    const double size =
        fmax(scales_size(space->scales, k, time), fmax(survey.negated_lower[k], survey.upper[k]));
    if (survey.change[k] > 0) distance = fmax(distance, survey.change[k] / size);
  }
  return distance;
}
