#include "stepping/integrate.h"

#include "stepping/equilibrium.h"
#include "stepping/explicit_step.h"
#include "stepping/implicit_step.h"
#include "terms/source.h"

/* Speeds at the end of a step count only beyond this multiple of those that it met, so they seldom move dt.
 */
static const double FINAL_SPEED_MARGIN = 1.5;
/* Measuring a term costs more than the term itself. So while its rate times dt is below this, it is measured
 * only every few steps. Error control still sees every step. */
static const double MILD_DIFFUSION = 0.2, MILD_SOURCE = 0.01;
enum { MILD_STEPS = 8 };

static Stepper plan(Solver *solver, Attempt *attempt) {
  const Terms *terms = &solver->physics->terms;
  Stepper stepper = {
      solver,
      attempt,
      {terms->source && !attempt->implicit_source, terms->diffusion && !attempt->implicit_diffusion},
      {attempt->implicit_source, attempt->implicit_diffusion}};
  /* With one stage, care costs nothing; and a solver must not be handed a state that is at fault. */
  stepper.careful = (solver->scheme->stage_count == 1 && !physics_has_terms(solver->physics)) ||
                    has_any(stepper.implicit_terms) || solver->physics->kernels->potential ||
                    solver->scheme->substeps == 2;
  return stepper;
}

static bool take_step(Stepper *stepper) {
  stepper_forget(stepper);
  return has_any(stepper->implicit_terms) ? implicit_step(stepper) : explicit_step(stepper, NULL);
}

/* A scheme of one stage meets the speeds of one instant, and a staggered one not even those of its predictor.
 */
static void measure_final_speeds(Stepper *stepper, double time) {
  const Solver *solver = stepper->solver;
  const Physics *physics = solver->physics;
  if (!(solver->scheme->traits->staggered
            ? physics->flux_varies || physics->fed
            : solver->scheme->predicts && (physics->timed_flux || physics->fed)))
    return;
  double rate = 0;
  EACH_SEGMENT(segment, stepper->current)
    space_raise_wave_rate(&solver->space, segment_line(segment, physics_at(physics, time)),
                          field_values(stepper->current, segment, 0), segment.patch->stride, &rate);
  stepper->attempt->findings.wave_rate =
      fmax(stepper->attempt->findings.wave_rate, rate / FINAL_SPEED_MARGIN);
  stepper->unshared = true;
}

static bool may_wait(const Solver *solver, double rate_times_dt, double mild) {
  const bool due = (solver->clock.step / solver->scheme->substeps + 1) % MILD_STEPS == 0;
  return rate_times_dt > 0 && rate_times_dt < mild && !due;
}

/* A step that has had to shrink may have met a new rate. */
static SourceRates measure_source(const Solver *solver, const Field *state, double time) {
  const Clock *clock = &solver->clock;
  const double elapsed = time - clock->time;
  const bool steady =
      !solver->physics->terms.source_jumps && elapsed > 0.9 * clock->dt * solver->scheme->substeps;
  if (steady && may_wait(solver, clock->scales.source.stiffness * elapsed, MILD_SOURCE))
    return clock->scales.source;
  return source_rates(&solver->space, state, time, elapsed, NULL);
}

void integrate_measure_terms(Solver *solver, const Field *state, double time, Findings *findings) {
  const Terms *terms = &solver->physics->terms;
  const double known = solver->clock.scales.diffusion_rate;
  if (terms->stiff_source) findings->source = measure_source(solver, state, time);
  findings->diffusion_rate = known;
  if (!terms->diffusion || (terms->linear_diffusion && known > 0)) return;
  if (may_wait(solver, known * (time - solver->clock.time), MILD_DIFFUSION)) return;
  const DiffusionRates rates = diffusion_rates(&solver->terms.diffusion, state, time, &solver->registers);
  findings->diffusion_rate = rates.damping;
  findings->antidiffusion_rate = fmax(findings->antidiffusion_rate, rates.amplification);
}

static bool step_and_measure(Stepper *stepper) {
  Solver *solver = stepper->solver;
  const Terms *terms = &solver->physics->terms;
  const double end = solver->clock.time + stepper->attempt->dt;
  if (!(solver->scheme->balanced ? equilibrium_take_step(stepper, take_step) : take_step(stepper)))
    return false;
  measure_final_speeds(stepper, end);
  integrate_measure_terms(solver, stepper->current, end, &stepper->attempt->findings);
  return !(stepper->unshared || terms->stiff_source || terms->diffusion) || stepper_share_findings(stepper);
}

/* The usual step costs its sweeps and one reduction, and is redone with care only if it went wrong. */
CentraStatus integrate_attempt(Solver *solver, Attempt *attempt) {
  const Findings before = attempt->findings;
  Stepper stepper = plan(solver, attempt);
  bool done = step_and_measure(&stepper);
  if (done && attempt->findings.inadmissible != 0) {
    attempt->findings = before;
    stepper.careful = true;
    done = step_and_measure(&stepper);
  }
  attempt->result = done ? stepper.current : NULL;
  return stepper.status;
}
