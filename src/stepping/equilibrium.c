#include "stepping/equilibrium.h"

#include "base/cpu.h"
#include "state/admissible.h"
#include "terms/survey.h"

/* To an octave. A step loses at most one part in so many. */
enum { RUNGS = 32 };

double equilibrium_round_step(const Solver *solver, double dt) {
  const Scheme *scheme = solver->scheme;
  if (!scheme->balanced || scheme->fixed_dt > 0 || dt == scheme->substeps * scheme->max_dt) return dt;
  int exponent;
  const double fraction = frexp(dt, &exponent);
  return ldexp(floor(2 * RUNGS * fraction) / (2 * RUNGS), exponent);
}

void equilibrium_fill_ghosts(Solver *solver) {
  solver->space.boundary = solver->steady_sides;
  space_fill_ghosts(&solver->space, &solver->equilibrium.state, OF_STATE, 0);
  solver->space.boundary = solver->boundary;
}

/* A resumed run takes the step afresh, so one is kept only if nothing but its key decides it. But PETSc's
 * solves remember earlier ones, and spectral viscosity follows the solution's speed. */
static bool is_repeatable(const Solver *solver, const Attempt *attempt) {
  return !attempt->implicit_diffusion && !solver->poisson.uses_petsc && !solver->scheme->traits->basis &&
         !solver->trace;
}

/* A pair of staggered steps averages by its Courant number, in which the speeds on given sides count. */
static SteadyKey key_of(const Solver *solver, const Attempt *attempt) {
  return (SteadyKey){
      attempt->dt, solver->scheme->substeps == 2 ? attempt->findings.wave_rate : 0, attempt->implicit_source,
      solver->scheme->family == CENTRA_ONE_AXIS && solver->clock.step % 2, solver->scheme->predicts};
}

static bool is_same(SteadyKey a, SteadyKey b) {
  return a.dt == b.dt && a.given_rate == b.given_rate && a.implicit_source == b.implicit_source &&
         a.odd == b.odd && a.predicts == b.predicts;
}

/* On its own sides, and if it is to be kept, by its own scales. */
static bool take_from_equilibrium(Stepper *steady, bool (*take)(Stepper *), bool kept) {
  Solver *solver = steady->solver;
  Scales scales = {0};
  field_swap(&solver->state, &solver->equilibrium.state);
  solver->space.boundary = solver->steady_sides;
  if (kept) {
    survey_start(&solver->space, &solver->state, 0, &scales);
    solver->space.scales = &scales;
  }
  const bool done = take(steady);
  solver->space.scales = &solver->clock.scales;
  solver->space.boundary = solver->boundary;
  field_swap(&solver->state, &solver->equilibrium.state);
  return done;
}

/* Its findings stay its own, so that the run does not depend on when it is taken. */
static bool renew(Stepper *stepper, bool (*take)(Stepper *), SteadyKey key) {
  Solver *solver = stepper->solver;
  SteadyStep *step = &solver->equilibrium.step;
  const bool kept = is_repeatable(solver, stepper->attempt);
  Attempt attempt = *stepper->attempt;
  Stepper steady = *stepper;
  attempt.findings = (Findings){.wave_rate = key.given_rate};
  steady.attempt = &attempt, steady.steady = steady.careful = true;
  if (!take_from_equilibrium(&steady, take, kept)) {
    stepper->attempt->rejection = attempt.rejection;
    stepper->status = steady.status;
    if (steady.status == CENTRA_OK)
      stepper_share_findings(stepper); /* all ranks must choose the same next dt */
    return false;
  }
  field_swap(steady.current, &step->result);
  field_swap(&solver->effects.gain, &step->effects.gain);
  field_swap(&solver->effects.error, &step->effects.error);
  step->refund = solver->attempted;
  for (int k = 0; k < physics_evolved(solver->physics); k++) exact_sum_negate(&step->refund.gained[k]);
  step->key = kept ? key : (SteadyKey){0};
  return true;
}

/* In one pass, and in this order, which leaves the equilibrium as it is to the last bit. Returns whether a
 * cell is at fault. */
VECTORISED static bool take_off_drift(const Solver *solver, Field *result, double time) {
  const Equilibrium *equilibrium = &solver->equilibrium;
  bool faulty = false;
  EACH_SEGMENT(segment, result) {
    for (int k = 0; k < result->vars; k++) {
      const double *stepped = field_values(&equilibrium->step.result, segment, k),
                   *steady = field_values(&equilibrium->state, segment, k);
      double *restrict u = field_values(result, segment, k);
      for (int i = 0; i < segment.count; i++) u[i] = (u[i] - stepped[i]) + steady[i];
    }
    faulty |= segment_has_fault(result, segment, solver->physics, time);
  }
  return faulty;
}

bool equilibrium_take_step(Stepper *stepper, bool (*take)(Stepper *)) {
  Solver *solver = stepper->solver;
  SteadyStep *step = &solver->equilibrium.step, *other = &solver->equilibrium.other;
  const SteadyKey key = key_of(solver, stepper->attempt);
  if (other->result.memory && !is_same(key, step->key)) {
    const SteadyStep last = *step;
    *step = *other, *other = last;
  }
  if (!(is_repeatable(solver, stepper->attempt) && is_same(key, step->key)) && !renew(stepper, take, key))
    return false;
  if (!take(stepper)) return false;
  Ledger refund = step->refund;
  ledger_transfer(&refund, &solver->attempted, physics_evolved(solver->physics));
  if (physics_has_terms(solver->physics)) {
    field_add(&solver->effects.gain, -1, &step->effects.gain);
    field_add(&solver->effects.error, -1, &step->effects.error);
  }
  const double end = stepper_time(stepper, 1);
  return stepper_report(stepper, stepper->current, end, take_off_drift(solver, stepper->current, end));
}
