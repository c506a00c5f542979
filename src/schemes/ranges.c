#include "schemes/ranges.h"

#include <centra/kernels/scalar.h>

enum { LANES = 8 };

/* The greatest of factor * a[i] + other_factor * b[i], and `most`. Lanes let the loop vectorise. */
static inline double greatest(double most, int count, double factor, const double *a, double other_factor,
                              const double *b) {
  double lanes[LANES];
  int i = 0;
  for (int l = 0; l < LANES; l++) lanes[l] = most;
  for (; i + LANES <= count; i += LANES) {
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

Survey ranges_survey(Solver *solver, const Field *state, double time) {
  const int vars = physics_evolved(solver->physics);
  Survey survey = {0};
  for (int k = 0; k < vars; k++) survey.negated_lower[k] = survey.upper[k] = -INFINITY;
  EACH_SEGMENT(segment, state) {
    for (int k = 0; k < vars; k++) {
      const double *now = field_values(state, segment, k), *before = field_values(&solver->state, segment, k);
      take_in(&survey, k, now, segment.count);
      survey.change[k] = greatest_gap(survey.change[k], segment.count, now, before);
    }
  }
  boundary_visit_given(solver->boundary, state, time, take_in_given, &(Visit){&survey, vars});
  solver_maximise(solver, (double *)&survey, sizeof survey / sizeof(double));
  return survey;
}

void ranges_widen(Ranges *ranges, const Survey *survey) {
  for (int k = 0; k < CENTRA_MAX_VARS; k++) {
    ranges->lower[k] = fmin(ranges->lower[k], -survey->negated_lower[k]);
    ranges->upper[k] = fmax(ranges->upper[k], survey->upper[k]);
  }
}

void ranges_measure_fluxes(Solver *solver) {
  const Physics *physics = solver->physics;
  const Field *state = &solver->state;
  double *rates = solver->clock.ranges.flux;
  for (int k = 0; k < state->vars; k++) rates[k] = 0;
  EACH_SEGMENT(segment, state) {
    for (int axis = 0; axis < solver->grid->shape.dim; axis++) {
      Piece flux;
      const double scale = 1 / solver->grid->spacing[axis];
      physics_map(physics->kernels->flux[axis],
                  grid_line(solver->grid, segment, physics_at(physics, solver->clock.time)),
                  field_cell(state, segment.cell), state->view.var_stride, flux[0], PIECE);
      for (int k = 0; k < state->vars; k++)
        rates[k] = greatest(greatest(rates[k], segment.count, scale, flux[k], 0, flux[k]), segment.count,
                            -scale, flux[k], 0, flux[k]);
    }
  }
  solver_maximise(solver, rates, state->vars);
}

void ranges_start(Solver *solver) {
  Ranges *ranges = &solver->clock.ranges;
  for (int k = 0; k < CENTRA_MAX_VARS; k++) ranges->lower[k] = INFINITY, ranges->upper[k] = -INFINITY;
  const Survey survey = ranges_survey(solver, &solver->state, solver->clock.time);
  ranges_widen(ranges, &survey);
  ranges_measure_fluxes(solver);
}

double ranges_size(const Solver *solver, int k, double time) {
  const Ranges *ranges = &solver->clock.ranges;
  return fmax(fmax(-ranges->lower[k], ranges->upper[k]),
              ranges->flux[k] * fmin(time, 1 / solver->clock.rate));
}

double ranges_distance(Solver *solver, const Field *a, const Field *b, double time) {
  const Survey survey = ranges_survey(solver, a, time);
  double distance = 0;
  for (int k = 0; k < physics_evolved(solver->physics); k++) {
    double gap = 0;
    EACH_SEGMENT(segment, a)
      gap = greatest_gap(gap, segment.count, field_values(a, segment, k), field_values(b, segment, k));
    const double size = fmax(ranges_size(solver, k, time), fmax(survey.negated_lower[k], survey.upper[k]));
    if (gap > 0) distance = fmax(distance, gap / size);
  }
  solver_maximise(solver, &distance, 1);
  return distance;
}
