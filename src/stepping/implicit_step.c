#include "stepping/implicit_step.h"

#include "stepping/explicit_step.h"

/* The diagonal of SDIRK2. */
static const double GAMMA = 1 - M_SQRT1_2;

/* A staggered step averages its cells however short it is, so there it is a share of the whole step's change.
 */
static bool predict_fluxes(Stepper *stepper) {
  const Field *state = &stepper->solver->state;
  const double dt = stepper->attempt->dt;
  const bool staggered = stepper->solver->scheme->traits->staggered;
  const Findings before = stepper->attempt->findings;
  stepper->attempt->dt = staggered ? dt : GAMMA * dt;
  const bool done = explicit_step_fluxes(stepper);
  stepper->attempt->dt = dt;
  if (done && !staggered) stepper->attempt->findings = before; /* only the step itself sets the next */
  if (done && staggered) {
    field_add(stepper->current, -1, state);
    field_sum(stepper->current, GAMMA, stepper->current, 1, state);
  }
  return done;
}

/* To first order, the state at GAMMA of the step but for the implicit terms. */
static bool predict(Stepper *stepper) {
  Solver *solver = stepper->solver;
  Field *state = stepper->current = &solver->state;
  const double time = stepper_time(stepper, 0), dt = GAMMA * stepper->attempt->dt;
  const bool runge_kutta = scheme_is_runge_kutta(solver->scheme),
             any_explicit = has_any(stepper->explicit_terms);
  Field *increment = any_explicit ? &solver->increment : NULL;
  if (any_explicit) stepper_evaluate_terms(stepper, time, dt, 0, state, increment);
  if (runge_kutta)
    return stepper_take_stage(stepper,
                              (Stage){state, state, solver_spare(solver, NULL, NULL, NULL), time, dt, 1,
                                      .increment = increment, .terms = increment},
                              1);
  if (!predict_fluxes(stepper)) return false;
  if (any_explicit) field_add(stepper->current, 1, increment);
  stepper_stop_sinks(stepper, 0);
  return stepper_check(stepper, stepper->current, stepper_time(stepper, GAMMA));
}

/* Solves u = given + GAMMA * dt * terms(u) at a fraction of the step, and sets `added` to u - given. */
static bool solve(Stepper *stepper, double fraction, double weight, const Field *given, Field *u,
                  Field *added) {
  const double time = stepper_time(stepper, fraction);
  if (!stepper_solve_terms(stepper, time, GAMMA * stepper->attempt->dt, weight, given, u)) return false;
  field_sum(added, 1, u, -1, given);
  return stepper_check(stepper, u, time);
}

/* Sets solver->implicit_increment to dt times the terms at GAMMA of the step. */
static bool solve_first_stage(Stepper *stepper) {
  Solver *solver = stepper->solver;
  Field *implicit = &solver->implicit_increment;
  if (!predict(stepper)) return false;
  stepper_forget(stepper);
  if (stepper->implicit_terms.source &&
      !stepper_solve_potential(stepper, stepper->current, stepper_time(stepper, GAMMA)))
    return false;
  Field *u = solver_spare(solver, stepper->current, NULL, NULL);
  field_copy(stepper->current, u);
  if (!solve(stepper, GAMMA, (1 - GAMMA) / GAMMA, stepper->current, u, implicit)) return false;
  field_sum(implicit, 1 / GAMMA, implicit, 0, implicit);
  return true;
}

/* What the last solve was given stays in solver->increment, for the filter. */
bool implicit_step(Stepper *stepper) {
  Solver *solver = stepper->solver;
  Field *implicit = &solver->implicit_increment, *given = &solver->increment;
  TermEffects *effects = &solver->effects;
  if (!solve_first_stage(stepper) || !explicit_step(stepper, implicit)) return false;
  Field *correction = solver_spare(solver, stepper->current, NULL, NULL);
  field_sum(given, 1, stepper->current, -GAMMA, implicit);
  if (!solve(stepper, 1, 1, given, stepper->current, correction)) return false;
  field_add(correction, -GAMMA, implicit);
  if (!has_any(stepper->explicit_terms)) field_fill(&effects->error, 0), field_fill(&effects->gain, 0);
  field_add(&effects->error, 1, correction);
  field_add(&effects->gain, 1, correction);
  field_add(&effects->gain, 1, implicit);
  return stepper_solve_potential(stepper, stepper->current, stepper_time(stepper, 1));
}

/* An equilibrium has moved the result from the solution of that solve, which the difference is taken from. */
CentraStatus implicit_step_filter_error(Solver *solver, const Attempt *attempt, bool *filtered) {
  Field *given = solver_spare(solver, attempt->result, NULL, NULL),
        *u = solver_spare(solver, attempt->result, given, NULL), *solved = attempt->result;
  if (solver->scheme->balanced) {
    solved = solver_spare(solver, attempt->result, given, u);
    field_sum(solved, 1, attempt->result, -1, &solver->equilibrium.state);
    field_add(solved, 1, &solver->equilibrium.step.result);
  }
  field_sum(given, 1, &solver->increment, 1, &solver->effects.error);
  field_copy(solved, u);
  const TermStep step = {attempt->implicit_source, attempt->implicit_diffusion,
                         solver->clock.time + attempt->dt, GAMMA * attempt->dt};
  const CentraStatus status = terms_solve(&solver->terms, step, given, u);
  *filtered = status == CENTRA_OK;
  if (*filtered) field_sum(&solver->effects.error, 1, u, -1, solved);
  return status == CENTRA_FAILED ? CENTRA_OK : status;
}
