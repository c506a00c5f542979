#include "terms/survey.h"

#include <centra/kernels/scalar.h>

#include <string.h>

#include "base/cpu.h"
#include "sides/fill.h"

/* Extremes are kept per lane, which vectorises. */
enum { LANES = 8 };
typedef struct {
  int vars;
  double most[CENTRA_MAX_VARS][3][LANES]; /* as in Survey */
} Extremes;

static inline void raise_lane(double most[3][LANES], int l, double value, double earlier) {
  most[0][l] = centra_max(-value, most[0][l]);
  most[1][l] = centra_max(value, most[1][l]);
  most[2][l] = centra_max(fabs(value - earlier), most[2][l]);
}

/* `earlier` may be the values themselves. Where the count is not a multiple, the last lanes take some twice.
 */
VECTORISED static void take_in(double kept[3][LANES], const double *values, const double *earlier,
                               int count) {
  double most[3][LANES];
  memcpy(most, kept, sizeof most);
  for (int i = 0; count >= LANES && i < count; i += LANES) {
    const int first = i + LANES <= count ? i : count - LANES;
#pragma GCC unroll 1
    for (int l = 0; l < LANES; l++) raise_lane(most, l, values[first + l], earlier[first + l]);
  }
  for (int i = 0; count < LANES && i < count; i++) raise_lane(most, i, values[i], earlier[i]);
  memcpy(kept, most, sizeof most);
}

static void take_in_given(void *context, CentraLine line, const double *states) {
  Extremes *extremes = context;
  for (int k = 0; k < extremes->vars; k++)
    take_in(extremes->most[k], states + k * PIECE, states + k * PIECE, line.count);
}

Survey survey_state(const Space *space, const Field *state, const Field *earlier, double time) {
  Extremes extremes = {physics_evolved(space->physics)};
  Survey survey = {0};
  for (int n = 0; n < extremes.vars * LANES; n++)
    extremes.most[n / LANES][0][n % LANES] = extremes.most[n / LANES][1][n % LANES] = -INFINITY;
  EACH_SEGMENT(segment, state) {
    for (int k = 0; k < extremes.vars; k++)
      take_in(extremes.most[k], field_values(state, segment, k),
              field_values(earlier ? earlier : state, segment, k), segment.count);
  }
  sides_visit_given(space->boundary, state, time, take_in_given, &extremes);
  double *const results[3] = {survey.negated_lower, survey.upper, survey.change};
  for (int n = 0; n < 3 * extremes.vars; n++) {
    const double *lanes = extremes.most[n / 3][n % 3];
    results[n % 3][n / 3] = lanes[0];
    for (int l = 1; l < LANES; l++) results[n % 3][n / 3] = centra_max(lanes[l], results[n % 3][n / 3]);
  }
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
        rates[k] = centra_max(scale * centra_greatest(flux[k], segment.count, 0), rates[k]);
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
