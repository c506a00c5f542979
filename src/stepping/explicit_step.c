#include "stepping/explicit_step.h"

#include "state/admissible.h"
#include "stepping/end_cells.h"
#include "stepping/source_halves.h"

/* The share of a staggered pair's averaging that is worth two more sweeps to take off. */
static const double NOTABLE_AVERAGING = 0.2;

/* From the start of a staggered substep or a predictor's step to its middle. */
static double lead(const Stepper *stepper) {
  const Scheme *scheme = stepper->solver->scheme;
  return stepper->steady || scheme_is_runge_kutta(scheme) ? 0 : 0.5 * stepper->attempt->dt / scheme->substeps;
}

/* What the terms add to stage n of a Runge-Kutta step, or NULL. Both such steppers take their second stage at
 * the end of the step, so half the difference from the first is the error. */
static const Field *stage_increment(Stepper *stepper, int n, const Field *implicit) {
  Solver *solver = stepper->solver;
  const double share = scheme_stage_share(solver->scheme, n);
  Field *increment = &solver->increment, *gain = &solver->effects.gain, *error = &solver->effects.error;
  if (!has_any(stepper->explicit_terms)) return implicit;
  stepper_evaluate_terms(stepper, stepper_time(stepper, solver->scheme->stages[n].time), stepper->attempt->dt,
                         share, stepper->current, increment);
  /* Only the filter of an implicit step reads their auxiliary variables. */
  const int vars = implicit ? increment->vars : physics_evolved(solver->physics);
  field_tally(increment, vars, n == 0, (Tally[]){{gain, share}, {error, n - 0.5}}, n < 2 ? 2 : 1);
  if (implicit) field_add(increment, 1, implicit);
  return increment;
}

/* A staggered step averages its cells however short it is, so many short ones would smear the solution. Of a
 * pair that the terms or the data have cut to a share of the waves' limit, only that share of the averaging
 * is kept: the rest is found by a pair of no length, from `start`, and taken off unless that leaves a cell
 * inadmissible. */
static void take_off_averaging(Stepper *stepper, Field *start) {
  Solver *solver = stepper->solver;
  const double time = stepper_time(stepper, 0), dt = stepper->attempt->dt / 2,
               excess = 1 - dt * stepper->attempt->findings.wave_rate / solver->scheme->cfl;
  if (solver->scheme->fixed_dt > 0 || excess < NOTABLE_AVERAGING) return;
  Field *between = solver_spare(solver, start, stepper->current, NULL),
        *averaged = solver_spare(solver, start, stepper->current, between);
  const Stage stages[2] = {{start, start, between, time, 0, 1, .lead = lead(stepper)},
                           {between, between, averaged, time, 0, 1, .lead = 3 * lead(stepper)}};
  Ledger tentative = {0};
  for (int n = 0; n < 2; n++) {
    convection_stage(&solver->convection, &stages[n]);
    convection_book(&solver->convection, &stages[n], -excess, &tentative);
  }
  field_add(averaged, -1, start);
  field_sum(averaged, 1, stepper->current, -excess, averaged);
  double faulty = state_has_fault(averaged, solver->physics, stepper_time(stepper, 1));
  space_maximise(&solver->space, &faulty, 1);
  if (faulty != 0) return;
  ledger_transfer(&tentative, &solver->attempted, physics_evolved(solver->physics));
  stepper->current = averaged;
}

/* The scheme's stages, from the current state. Those of a Runge-Kutta method take the terms in, with the
 * `implicit` ones. The others are only told of `all`, of which the current state has had half. */
static bool take_stages(Stepper *stepper, const Field *implicit, const Field *all, Field *origin) {
  Solver *solver = stepper->solver;
  const Scheme *scheme = solver->scheme;
  const bool runge_kutta = scheme_is_runge_kutta(scheme);
  Field *base = stepper->current;
  for (int n = 0; n < scheme->stage_count; n++) {
    const bool last = n == scheme->stage_count - 1;
    const Field *increment = runge_kutta ? stage_increment(stepper, n, implicit) : NULL;
    const Stage stage = {stepper->current,
                         base,
                         solver_spare(solver, base, stepper->current, NULL),
                         stepper_time(stepper, scheme->stages[n].time),
                         stepper->attempt->dt / scheme->substeps,
                         scheme->stages[n].weight,
                         .axis = (int)((solver->clock.step + n) % 2),
                         .increment = increment,
                         .lead = lead(stepper),
                         .origin = scheme->stages[n].time == 0 ? origin : NULL,
                         .check = last || !runge_kutta,
                         .terms = runge_kutta ? increment : all};
    if (!stepper_take_stage(stepper, stage, scheme_stage_share(scheme, n))) return false;
    convection_book(&solver->convection, &stage, scheme_stage_share(scheme, n), &solver->attempted);
    /* The solve that ends an implicit step needs the potential only for a source. */
    if (last && implicit && !stepper->implicit_terms.source) continue;
    if (!stepper_solve_potential(stepper, stage.out,
                                 stepper_time(stepper, last ? 1 : scheme->stages[n + 1].time)))
      return false;
  }
  if (scheme->substeps == 2) take_off_averaging(stepper, origin ? origin : base);
  return true;
}

bool explicit_step_fluxes(Stepper *stepper) { return take_stages(stepper, NULL, NULL, NULL); }

/* Heun's method: the explicit terms become the mean of those at the two ends of the step. */
static void correct_terms(Stepper *stepper) {
  Field *gain = &stepper->solver->effects.gain, *error = &stepper->solver->effects.error;
  stepper_evaluate_terms(stepper, stepper_time(stepper, 1), stepper->attempt->dt, 0.5, stepper->current,
                         error);
  field_sum(error, 0.5, error, -0.5, gain);
  field_add(gain, 1, error);
  field_add(stepper->current, 1, error);
  stepper_stop_sinks(stepper, 1);
}

/* The stages of a scheme that is no Runge-Kutta method, from a state that has had half of the terms. */
static bool take_inner_stages(Stepper *stepper, const Field *all) {
  Solver *solver = stepper->solver;
  const double time = stepper_time(stepper, 0);
  const bool continues = boundary_continues(solver->space.boundary);
  stepper_stop_sinks(stepper, 1);
  if (stepper->careful && !stepper_check(stepper, stepper->current, time)) return false;
  if (continues) space_fill_ghosts(&solver->space, &solver->state, OF_COPIES, time);
  return take_stages(stepper, NULL, all, continues ? &solver->state : NULL);
}

/* Such a scheme gets half of the terms before it and half after, so that its fluxes are those of the middle
 * of the step. */
static bool take_stages_between_terms(Stepper *stepper, const Field *implicit) {
  Solver *solver = stepper->solver;
  const bool any_explicit = has_any(stepper->explicit_terms);
  Field *state = &solver->state, *gain = &solver->effects.gain;
  if (any_explicit)
    stepper_evaluate_terms(stepper, stepper_time(stepper, 0), stepper->attempt->dt, 0.5, state, gain);
  if (any_explicit && implicit) field_sum(&solver->increment, 1, gain, 1, implicit);
  const Field *whole = !implicit ? gain : any_explicit ? &solver->increment : implicit;
  stepper->current = solver_spare(solver, NULL, NULL, NULL);
  field_sum(stepper->current, 1, state, 0.5, whole);
  const double time = stepper_time(stepper, 0), dt = stepper->attempt->dt;
  end_cells_add_spikes(&solver->space, state, time, dt, whole, -0.5, stepper->current);
  if (!take_inner_stages(stepper, whole)) return false;
  field_add(stepper->current, 0.5, whole);
  end_cells_add_spikes(&solver->space, state, time, dt, whole, 0.5, stepper->current);
  stepper_stop_sinks(stepper, 1);
  if (any_explicit) correct_terms(stepper);
  return stepper_check(stepper, stepper->current, stepper_time(stepper, 1));
}

static bool take_stages_between_sources(Stepper *stepper) {
  stepper->current = solver_spare(stepper->solver, NULL, NULL, NULL);
  source_half_before(stepper);
  if (!take_inner_stages(stepper, &stepper->solver->effects.gain)) return false;
  return stepper_report(stepper, stepper->current, stepper_time(stepper, 1), source_half_after(stepper));
}

bool explicit_step(Stepper *stepper, const Field *implicit) {
  const Solver *solver = stepper->solver;
  stepper->current = &stepper->solver->state;
  if (scheme_is_runge_kutta(solver->scheme) || !(implicit || has_any(stepper->explicit_terms)))
    return take_stages(stepper, implicit, NULL, NULL);
  /* Above second order a source needs its neighbours, and tracing looks at whole states. */
  const bool pointwise =
      !implicit && !stepper->explicit_terms.diffusion && solver->scheme->order <= 2 && !solver->trace;
  return pointwise ? take_stages_between_sources(stepper) : take_stages_between_terms(stepper, implicit);
}
