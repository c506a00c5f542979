#include "stepping/source_halves.h"

#include "base/cpu.h"
#include "state/admissible.h"
#include "terms/sinks.h"

static void book(Solver *solver, int k, Segment segment, double *amounts) {
  ledger_book_segment(&solver->attempted, solver->space.scales, k, segment, amounts);
}

VECTORISED void source_half_before(Stepper *stepper) {
  Solver *solver = stepper->solver;
  const Field *state = &solver->state, *gains = &solver->effects.gain;
  const double time = stepper_time(stepper, 0), dt = stepper->attempt->dt;
  stepper->current->staggered = solver->effects.gain.staggered = solver->effects.error.staggered = false;
  EACH_SEGMENT(segment, state) {
    Piece source;
    field_apply(solver->physics->kernels->source, physics_at(solver->physics, time), state, segment,
                source[0], PIECE);
    for (int k = 0; k < state->vars; k++) {
      const double *before = field_values(state, segment, k);
      double *restrict gain = field_values(gains, segment, k), *restrict u =
                                                                   field_values(stepper->current, segment, k);
      Amounts half;
      if (!solver->physics->terms.sourced[k]) {
        for (int i = 0; i < segment.count; i++) u[i] = before[i];
        for (int i = 0; k < physics_evolved(solver->physics) && i < segment.count; i++) gain[i] = 0;
        continue;
      }
      for (int i = 0; i < segment.count; i++) {
        gain[i] = dt * source[k][i];
        half[i] = 0.5 * gain[i];
        u[i] = before[i] + half[i];
      }
      book(solver, k, segment, half);
    }
  }
}

static void correct(Stepper *stepper, int k, Segment segment, const double *source) {
  Solver *solver = stepper->solver;
  const double half_step = 0.5 * stepper->attempt->dt;
  double *restrict gain = field_values(&solver->effects.gain, segment, k),
                   *restrict error = field_values(&solver->effects.error, segment, k),
                   *restrict u = field_values(stepper->current, segment, k);
  Amounts half;
  for (int i = 0; i < segment.count; i++) {
    half[i] = half_step * source[i];
    error[i] = half[i] - 0.5 * gain[i];
    gain[i] += error[i];
    u[i] += error[i];
  }
  book(solver, k, segment, half);
}

VECTORISED bool source_half_after(Stepper *stepper) {
  Solver *solver = stepper->solver;
  const Field *current = stepper->current;
  const double time = stepper_time(stepper, 1);
  const bool *sourced = solver->physics->terms.sourced;
  bool faulty = false;
  EACH_SEGMENT(segment, current) {
    Piece source;
    for (int k = 0; k < current->vars; k++) {
      const double *gain = field_values(&solver->effects.gain, segment, k);
      double *restrict u = field_values(current, segment, k);
      if (!sourced[k]) continue;
      for (int i = 0; i < segment.count; i++) u[i] += 0.5 * gain[i];
    }
    sinks_stop_in(&solver->space, current, segment, 1, &solver->attempted);
    field_apply(solver->physics->kernels->source, physics_at(solver->physics, time), current, segment,
                source[0], PIECE);
    for (int k = 0; k < current->vars; k++) {
      if (sourced[k]) correct(stepper, k, segment, source[k]);
    }
    sinks_stop_in(&solver->space, current, segment, 1, &solver->attempted);
    faulty |= segment_has_fault(current, segment, solver->physics, time);
  }
  return faulty;
}
