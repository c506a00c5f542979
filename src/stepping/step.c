#include "stepping/step.h"

#include <math.h>

#include "base/number.h"
#include "base/parallel.h"
#include "schemes/constrained_transport.h"
#include "sides/fill.h"
#include "stepping/budget.h"
#include "stepping/diagnosis.h"
#include "stepping/equilibrium.h"
#include "stepping/integrate.h"
#include "stepping/oscillation.h"
#include "stepping/outlets.h"
#include "stepping/step_size.h"

enum {
  MOST_HALVINGS = 10,         /* of a step that first order does not cure */
  HALVINGS_BEFORE_REPAIR = 2, /* until the run has needed one */
  AUDIT_STEPS = 200,          /* between looks at the budget and at oscillations; each target has one too */
  FLUX_STEPS = 32,            /* between measurements of the fluxes' sizes */
};

/* An unstable attempt overstates the speeds, so it shortens the next by no more than this. */
static const double STEEPEST_CUT = 0.25;
/* The next step aims at this share of the longest that the error allows, and changes by at most these
 * factors. */
static const double SAFETY = 0.9, MOST_GROWTH = 5, MOST_SHRINKING = 0.1;
/* A peak of the wave speed is remembered once more than one in so many steps is redone. It fades by a factor
 * in each step, and counts up to a multiple of the present speed. */
enum { STEPS_PER_REDO = 50 };
static const double PEAK_FADING = 0.995, HIGHEST_PEAK = 1.3;
/* The first step spans at most this share of the time to the first output. An implicit step that leaps over
 * an initial transient leaves a remnant of it, and the steps after it must damp that before users see it. */
static const double FIRST_SHARE = 0.25;
/* Relative to the time: the clock could not tell shorter steps, or they would never reach the target. */
static const double SHORTEST_STEP = 1e-14;

static void open_accounts(Solver *solver) {
  budget_open(solver);
  oscillation_watch(solver, NULL);
}

static CentraStatus start_potential(Solver *solver, Field *state) {
  return solver->physics->kernels->potential ? poisson_start(&solver->poisson, state) : CENTRA_OK;
}

static CentraStatus complete_fixed_fields(Solver *solver) {
  if (solver->boundary->stored) space_fill_ghosts(&solver->space, solver->boundary->stored, OF_STATE, 0);
  solver->equilibrium.step.key = solver->equilibrium.other.key = (SteadyKey){0};
  return solver->scheme->balanced ? start_potential(solver, &solver->equilibrium.state) : CENTRA_OK;
}

/* Finds the wave speeds, and on a staggered grid also moves the state to the other one. Returns the register
 * with the result. */
static Field *take_stage_of_no_length(Solver *solver, int axis, Findings *findings) {
  Field *state = &solver->state, *out = solver_spare(solver, NULL, NULL, NULL);
  const Stage stage = {state, state, out, solver->clock.time, .weight = 1, .axis = axis};
  findings_add(findings, convection_stage(&solver->convection, &stage), true);
  return out;
}

CentraStatus step_prepare(Solver *solver) {
  Field *state = &solver->state;
  const double time = solver->clock.time;
  Findings findings = {0};
  solver->clock.scales = (Scales){0};
  solver->clock.matrix.step = 0;
  solver->watching = false;
  TRY(complete_fixed_fields(solver));
  TRY(time > 0 && solver->physics->kernels->potential ? poisson_solve(&solver->poisson, state, time)
                                                      : start_potential(solver, state));
  transport_warn_of_divergence(&solver->space, state);
  for (int axis = 0; axis <= (solver->scheme->family == CENTRA_ONE_AXIS); axis++)
    take_stage_of_no_length(solver, axis, &findings);
  survey_start(&solver->space, state, time, &solver->clock.scales);
  integrate_measure_terms(solver, state, time, &findings);
  TRY(findings_share(&solver->space, &findings));
  REQUIRE(findings.antidiffusion_rate <= 1e-5 * findings.diffusion_rate,
          "the diffusion is negative at the initial data, which makes the problem ill-posed; a diffusive "
          "flux must grow with the gradient, as 0.1*u_x does");
  solver->clock.scales.wave_rate = findings.wave_rate;
  solver->clock.scales.source = findings.source;
  solver->clock.scales.diffusion_rate = findings.diffusion_rate;
  open_accounts(solver);
  return CENTRA_OK;
}

CentraStatus step_resume(Solver *solver, bool complete) {
  TRY(complete_fixed_fields(solver));
  solver->watching = complete;
  if (complete) return CENTRA_OK;
  /* Format 1 has checkpoints in the middle of what is now a pair of steps. */
  if (solver->state.staggered && solver->scheme->substeps == 2)
    field_swap(&solver->state, take_stage_of_no_length(solver, 0, &(Findings){0}));
  solver->clock.proposal =
      physics_has_terms(solver->physics) ? solver->clock.dt * solver->scheme->substeps : 0;
  survey_start(&solver->space, &solver->state, solver->clock.time, &solver->clock.scales);
  open_accounts(solver);
  return CENTRA_OK;
}

CentraStatus step_remeasure(Solver *solver) {
  Findings findings = {0};
  if (!solver->physics->terms.diffusion) return CENTRA_OK;
  findings.diffusion_rate =
      diffusion_rates(&solver->terms.diffusion, &solver->state, solver->clock.time, &solver->registers)
          .damping;
  TRY(findings_share(&solver->space, &findings));
  solver->clock.scales.diffusion_rate = findings.diffusion_rate;
  return CENTRA_OK;
}

double step_longest(const Solver *solver) {
  return step_size_choose(solver, INFINITY, solver->clock.scales.source.stiffness).dt /
         solver->scheme->substeps;
}

/* The search for one step that can be accepted. */
typedef struct {
  double target;
  double longest, stiffness; /* as the attempts so far have shown them */
  int halvings, failures;
  bool may_repair;
  Attempt attempt;
  bool final;    /* the attempt ends on the target */
  bool crossing; /* it only passes a jump in given data, and is too short to have an error */
  Verdict verdict;
} Search;

typedef struct {
  const Space *space;
  double *rate;
} GivenSpeeds;

static void raise_to_given_speeds(void *context, CentraLine line, const double *states) {
  const GivenSpeeds *given = context;
  space_raise_wave_rate(given->space, line, states, PIECE, given->rate);
}

static void plan_attempt(const Solver *solver, Search *search) {
  const double time = solver->clock.time, remaining = search->target - time;
  Attempt *attempt = &search->attempt;
  *attempt = step_size_choose(solver, fmin(search->longest, 2 * remaining), search->stiffness);
  const double fitted = step_size_fit(solver, equilibrium_round_step(solver, attempt->dt), remaining);
  Stride stride = {fitted};
  if (solver->scheme->fixed_dt == 0)
    stride = forcing_stride(solver->forcing, time, fitted, solver->scheme->tolerance);
  if (stride.length < fitted && !stride.at_jump && !stride.crossing)
    stride.length = equilibrium_round_step(solver, stride.length);
  attempt->dt = stride.length;
  attempt->may_repair = search->may_repair;
  search->crossing = stride.crossing;
  search->final = attempt->dt == remaining;
  /* Wave speeds inside cannot foretell an inflow that grows during the step. */
  if (solver->forcing->count)
    sides_visit_given(solver->boundary, &solver->state, time + attempt->dt, raise_to_given_speeds,
                      &(GivenSpeeds){&solver->space, &attempt->findings.wave_rate});
}

/* The attempt's register now has the state before it. */
static void review_run(Solver *solver, const Attempt *attempt, bool final) {
  if (physics_has_terms(solver->physics) && solver_passes_multiple(solver, FLUX_STEPS))
    survey_fluxes(&solver->space, &solver->state, solver->clock.time, &solver->clock.scales);
  if (!final && !solver_passes_multiple(solver, AUDIT_STEPS)) return;
  budget_audit(solver);
  outlets_watch(solver, attempt->result, attempt->dt);
  oscillation_watch(solver, attempt->result);
}

/* A step that something else has kept short says little against a longer one. */
static void propose_next_step(Clock *clock, const Search *search) {
  const double dt = search->attempt.dt, before = fmin(clock->proposal, search->longest);
  clock->proposal = fmin(SAFETY * dt / sqrt(search->verdict.error), fmax(MOST_GROWTH * dt, before));
}

/* The speeds at predicted face values swing as a shock crosses a cell. Where that has steps redone, their
 * last peak is remembered. */
static double expected_wave_rate(const Solver *solver, double found) {
  const Clock *clock = &solver->clock;
  if (!solver->scheme->predicts || clock->redone_steps * STEPS_PER_REDO <= clock->step) return found;
  return fmax(found, fmin(PEAK_FADING * clock->scales.wave_rate, HIGHEST_PEAK * found));
}

static CentraStatus accept(Solver *solver, const Search *search) {
  Clock *clock = &solver->clock;
  const Attempt *attempt = &search->attempt;
  TRY(check_diffusion_sign(solver, attempt));
  if (solver->scheme->fixed_dt > 0) review_fixed_step(solver, attempt, &search->verdict, search->final);
  if (physics_has_terms(solver->physics)) control_learn(solver, attempt, &search->verdict);
  if ((physics_has_terms(solver->physics) || solver->physics->friction) && !search->crossing)
    propose_next_step(clock, search);
  field_swap(&solver->state, attempt->result);
  ledger_transfer(&solver->attempted, &solver->accepted, physics_evolved(solver->physics));
  clock->time = search->final ? search->target : clock->time + attempt->dt;
  clock->dt = attempt->dt / solver->scheme->substeps;
  clock->scales.wave_rate = expected_wave_rate(solver, attempt->findings.wave_rate);
  clock->scales.source = attempt->findings.source;
  clock->scales.diffusion_rate = attempt->findings.diffusion_rate;
  clock->fallback_cells += attempt->troubled.fallen_back;
  clock->repaired_cells += attempt->troubled.repaired;
  if (attempt->troubled.repaired) warn_of_repair(solver);
  clock->step += solver->scheme->substeps;
  clock->costs.cell_updates += (double)solver->mesh->overall;
  review_run(solver, attempt, clock->time == search->target);
  return CENTRA_OK;
}

static bool is_vanishing(const Solver *solver, const Search *search) {
  return search->longest < SHORTEST_STEP * fmax(solver->clock.time, 1e-60 * search->target);
}

/* Halves the step, or at last allows the model's repair. Halvings are limited, except where a source,
 * diffusion or gravity may simply be far too fast for the step. */
static CentraStatus halve_after_failure(Solver *solver, Search *search) {
  const Attempt *attempt = &search->attempt;
  const bool fixed = solver->scheme->fixed_dt > 0, unsolved = attempt->rejection == REJECTED_UNSOLVED;
  const bool explained =
      !fixed && (unsolved ? attempt->dt * (search->stiffness + solver->clock.scales.diffusion_rate) > 1
                          : physics_has_terms(solver->physics) || solver->physics->swept_gravity);
  search->longest = attempt->dt / 2;
  if (solver->physics->kernels->repair && !search->may_repair && !unsolved &&
      (fixed || ++search->failures > HALVINGS_BEFORE_REPAIR)) {
    search->may_repair = true;
    search->longest = ldexp(attempt->dt, fixed ? 0 : HALVINGS_BEFORE_REPAIR);
    return CENTRA_OK;
  }
  if ((fixed && !unsolved) || (!explained && ++search->halvings > MOST_HALVINGS) ||
      is_vanishing(solver, search))
    return report_blow_up(solver, attempt);
  if (fixed && solver_warns_first(solver, WARNED_OF_HALVING))
    parallel_warn(solver->mesh->comm, "at t = %s, a step is shorter than time.dt, as %s",
                  BRIEF(solver->clock.time), error_message());
  return CENTRA_OK;
}

/* Sets *accepted, or else shortens the next attempt. */
static CentraStatus assess(Solver *solver, Search *search, bool *accepted) {
  const Attempt *attempt = &search->attempt;
  const Findings *findings = &attempt->findings;
  const bool fixed = solver->scheme->fixed_dt > 0;
  const double rate = step_size_rate(solver, attempt, findings->wave_rate, findings->source.stiffness,
                                     findings->diffusion_rate);
  if (isfinite(findings->source.stiffness))
    search->stiffness = fmax(search->stiffness, findings->source.stiffness);
  if (!fixed && !search->crossing && attempt->dt * rate > solver->scheme->cfl * CFL_SLACK) {
    search->longest = fmax(solver->scheme->cfl / rate, STEEPEST_CUT * attempt->dt);
    return is_vanishing(solver, search) ? report_fast_wave(solver, search->longest) : CENTRA_OK;
  }
  if (!attempt->result) return halve_after_failure(solver, search);
  TRY(control_judge(solver, attempt, search->final, &search->verdict));
  *accepted = fixed || search->crossing || search->verdict.error <= 1;
  if (*accepted) return CENTRA_OK;
  search->longest = attempt->dt * fmax(SAFETY / sqrt(search->verdict.error), MOST_SHRINKING);
  return is_vanishing(solver, search) ? report_fast_term(solver, &search->verdict, search->longest)
                                      : CENTRA_OK;
}

static CentraStatus attempt_until_accepted(Solver *solver, double target, int *request) {
  const Scheme *scheme = solver->scheme;
  const Clock *clock = &solver->clock;
  Search search = {target, INFINITY, clock->scales.source.stiffness, .may_repair = clock->repaired_cells > 0};
  if (scheme->fixed_dt == 0 && clock->step == 0 && physics_has_terms(solver->physics))
    search.longest = FIRST_SHARE * target;
  if (scheme->fixed_dt == 0 && scheme->cfl / clock->scales.wave_rate < SHORTEST_STEP * target)
    return report_fast_wave(solver, scheme->cfl / clock->scales.wave_rate);
  for (;; solver->clock.redone_steps++) {
    plan_attempt(solver, &search);
    search.attempt.findings.request = *request;
    TRY(integrate_attempt(solver, &search.attempt));
    *request = (int)search.attempt.findings.request;
    bool accepted = false;
    TRY(assess(solver, &search, &accepted));
    if (accepted && clock->time + search.attempt.dt == clock->time)
      return report_fast_term(solver, &search.verdict, search.attempt.dt);
    if (accepted) return accept(solver, &search);
  }
}

static double seconds_accounted(const Clock *clock) {
  return clock->costs.seconds[PHASE_HALO] + clock->costs.seconds[PHASE_REDUCTION] +
         clock->costs.seconds[PHASE_SOLVER];
}

CentraStatus step_towards(Solver *solver, double target, int *request) {
  double start = MPI_Wtime(), accounted = seconds_accounted(&solver->clock);
  step_size_choose_stepper(solver);
  CentraStatus status = attempt_until_accepted(solver, target, request);
  solver->clock.costs.seconds[PHASE_COMPUTE] +=
      (MPI_Wtime() - start) - (seconds_accounted(&solver->clock) - accounted);
  return status;
}
