#include "stepping/stepper.h"

#include "state/admissible.h"
#include "state/tracing.h"
#include "stepping/fallback.h"
#include "terms/sinks.h"

static bool succeeds(Stepper *stepper, CentraStatus status) {
  stepper->status = status;
  return status == CENTRA_OK;
}

static void trace(const Stepper *stepper, const Field *state, double time) {
  trace_formulas(stepper->solver->physics, state, time, stepper->solver->trace);
}

bool stepper_share_findings(Stepper *stepper) {
  stepper->unshared = false;
  return succeeds(stepper, findings_share(&stepper->solver->space, &stepper->attempt->findings));
}

/* Goes by the findings, which are shared. */
static bool is_admissible(Stepper *stepper, const Field *state, double time) {
  if (stepper->attempt->findings.inadmissible == 0) return true;
  Fault fault;
  trace(stepper, state, time);
  const bool explained = state_check(state, stepper->solver->physics, time, &fault) != CENTRA_OK;
  if (!explained) error_record("the state overflows, or its flux is not defined");
  stepper->attempt->rejection = explained && !fault.undefined ? REJECTED_OUT_OF_RANGE : REJECTED_UNDEFINED;
  return false;
}

/* `outcome` is that of a solve, and the same on all ranks. */
static bool is_solved(Stepper *stepper, CentraStatus outcome) {
  if (outcome != CENTRA_FAILED) return succeeds(stepper, outcome);
  stepper->attempt->rejection = REJECTED_UNSOLVED;
  stepper_share_findings(stepper); /* all ranks must choose the same next dt */
  return false;
}

bool stepper_report(Stepper *stepper, const Field *state, double time, bool faulty) {
  stepper->unshared = true;
  if (faulty) stepper->attempt->findings.inadmissible = 1;
  return !stepper->careful || (stepper_share_findings(stepper) && is_admissible(stepper, state, time));
}

bool stepper_check(Stepper *stepper, const Field *state, double time) {
  return stepper_report(stepper, state, time, state_has_fault(state, stepper->solver->physics, time));
}

static bool take_stage(Stepper *stepper, Stage stage, double share) {
  Solver *solver = stepper->solver;
  Attempt *attempt = stepper->attempt;
  /* An inner stage that overdraws a depth leaves no NaN behind to tell of it, only wild velocities. */
  stage.check |= stepper->careful || solver->physics->kernels->has_bed || solver->physics->tracers;
  stepper->unshared = !stepper->careful;
  stepper->current = stage.out;
  trace(stepper, stage.in, stage.time);
  if (!stepper->careful) {
    findings_add(&attempt->findings, convection_stage(&solver->convection, &stage),
                 stage.in == &solver->state);
    return true;
  }
  const double repair_weight = attempt->may_repair && !stepper->steady ? share / stage.weight : 0;
  return succeeds(stepper,
                  fallback_stage(solver, &stage, repair_weight, &attempt->findings, &attempt->troubled)) &&
         is_admissible(stepper, stage.out, stage.time);
}

void stepper_stop_sinks(Stepper *stepper, double weight) {
  sinks_stop(&stepper->solver->space, stepper->current, weight, &stepper->solver->attempted);
}

/* Only what a sink overdraws is made good, so the fluxes must pass their check before it is added. */
bool stepper_take_stage(Stepper *stepper, Stage stage, double share) {
  if (!stage.increment || !sinks_may_empty(stepper->solver->physics))
    return take_stage(stepper, stage, share);
  stage.increment = NULL;
  if (!take_stage(stepper, stage, share)) return false;
  field_add(stage.out, stage.weight, stage.terms);
  stepper_stop_sinks(stepper, share / stage.weight);
  return stepper_check(stepper, stage.out, stage.time);
}

static TermStep step_of(Stepper *stepper, TermStep which, double time, double dt, double weight) {
  return (TermStep){which.source, which.diffusion, time, dt, weight, &stepper->solver->attempted};
}

void stepper_evaluate_terms(Stepper *stepper, double time, double dt, double weight, Field *in, Field *out) {
  trace(stepper, in, time);
  terms_evaluate(&stepper->solver->terms, step_of(stepper, stepper->explicit_terms, time, dt, weight), in,
                 out);
}

bool stepper_solve_terms(Stepper *stepper, double time, double dt, double weight, const Field *given,
                         Field *u) {
  const TermStep step = step_of(stepper, stepper->implicit_terms, time, dt, weight);
  trace(stepper, given, time);
  return is_solved(stepper, terms_solve(&stepper->solver->terms, step, given, u));
}

bool stepper_solve_potential(Stepper *stepper, Field *state, double time) {
  Solver *solver = stepper->solver;
  return !solver->physics->kernels->potential ||
         is_solved(stepper, poisson_solve(&solver->poisson, state, time));
}

void stepper_forget(Stepper *stepper) {
  ledger_clear(&stepper->solver->attempted, physics_evolved(stepper->solver->physics));
  stepper->attempt->troubled = (Troubled){0};
}
