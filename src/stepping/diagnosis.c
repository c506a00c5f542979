#include "stepping/diagnosis.h"

#include <math.h>

#include "base/number.h"
#include "base/parallel.h"
#include "stepping/integrate.h"
#include "stepping/step_size.h"

/* A transient may take a fixed step's error past its mark for this many steps, and die out in as many. */
enum { TRANSIENT_STEPS = 4 };
/* Of the error that control_judge() allows a fixed step; and of the tolerance, for given data. */
static const double FAR_TOO_COARSE = 3, FAR_TOO_COARSE_FOR_DATA = 1000;

static double courant_number(const Solver *solver, const Attempt *attempt, double wave_rate) {
  return attempt->dt * step_size_rate(solver, attempt, wave_rate, solver->clock.scales.source.stiffness,
                                      solver->clock.scales.diffusion_rate);
}

static CentraStatus report_failure(const Solver *solver, const char *what) {
  return FAIL("%s at t = %s, in step %ld: %s", what, BRIEF(solver->clock.time), solver->clock.step + 1,
              error_message());
}

/* Takes the step again, to see whether a typed formula is to blame. A state that is not positive is the
 * better explanation. */
static void blame_formulas(Solver *solver, Attempt attempt) {
  const Path cause = path_format("%s", error_message());
  Path found = {""};
  if (attempt.rejection == REJECTED_OUT_OF_RANGE || !solver->physics->suspects[OF_PRIMITIVE].program) return;
  attempt.findings = (Findings){0};
  solver->trace = &found;
  integrate_attempt(solver, &attempt);
  solver->trace = NULL;
  error_record("%s%s%s", found.text, found.text[0] ? ", so " : "", cause.text);
}

CentraStatus report_blow_up(Solver *solver, const Attempt *attempt) {
  const bool unsolved = attempt->rejection == REJECTED_UNSOLVED;
  blame_formulas(solver, *attempt);
  report_failure(solver, unsolved ? "a solve failed" : "the solution blew up");
  if (solver->scheme->fixed_dt == 0 || unsolved)
    return FAIL("%s, even %swith dt cut to %s", error_message(),
                unsolved || solver->scheme->traits->basis ? "" : "at first order and ", BRIEF(attempt->dt));
  return FAIL("%s; time.dt gives a Courant number of %s, so try a smaller one, or time.cfl", error_message(),
              BRIEF(courant_number(solver, attempt, solver->clock.scales.wave_rate)));
}

CentraStatus report_fast_wave(const Solver *solver, double dt) {
  const Field *state = &solver->state;
  double speed[2][PIECE], fastest = -1;
  Place place = {""};
  EACH_SEGMENT(segment, state) {
    field_apply(solver->physics->kernels->speed, physics_at(solver->physics, solver->clock.time), state,
                segment, speed[0], PIECE);
    for (int i = 0; i < segment.count; i++) {
      double here = fmax(speed[0][i], speed[solver->mesh->domain->dim - 1][i]);
      if (here > fastest) place = segment_place(segment, i);
      fastest = fmax(fastest, here);
    }
  }
  double overall;
  MPI_Allreduce(&fastest, &overall, 1, MPI_DOUBLE, MPI_MAX, solver->mesh->comm);
  error_record("dt has fallen to %s, and the wave speed is %s in %s", BRIEF(dt), BRIEF(fastest), place.text);
  parallel_agree(solver->mesh->comm, fastest == overall ? CENTRA_FAILED : CENTRA_OK);
  return report_failure(solver, "the solution blew up");
}

CentraStatus report_fast_term(const Solver *solver, const Verdict *verdict, double dt) {
  control_name_worst(solver, verdict);
  error_record("dt has fallen to %s, and still cannot follow what the source or the diffusion does to %s",
               BRIEF(dt), error_message());
  return report_failure(solver, "the solution blew up");
}

/* Where a coefficient vanishes, round-off and overshoots take it a little below zero. */
CentraStatus check_diffusion_sign(const Solver *solver, const Attempt *attempt) {
  const Findings *findings = &attempt->findings;
  if (findings->antidiffusion_rate * fmax(attempt->dt, 0.01 * solver->clock.time) <= 1 ||
      findings->antidiffusion_rate <= 0.05 * findings->diffusion_rate)
    return CENTRA_OK;
  return FAIL("the diffusion has turned negative at t = %s, in step %ld, which makes the problem ill-posed",
              BRIEF(solver->clock.time), solver->clock.step + 1);
}

static void warn_of_coarse_step(Solver *solver, const char *what) {
  if (!solver_warns_first(solver, WARNED_OF_COARSE_STEP)) return;
  parallel_warn(
      solver->mesh->comm,
      "at t = %s, time.dt is far too coarse for %s, so the result may be wrong; use a smaller one, or "
      "remove it and let time.tolerance choose",
      BRIEF(solver->clock.time), what);
}

static bool is_too_coarse(Solver *solver, const Verdict *verdict, bool final) {
  const bool coarse = verdict->error > (verdict->filtered ? 1 : FAR_TOO_COARSE);
  solver->coarse_steps += coarse;
  solver->fine_steps = coarse ? 0 : solver->fine_steps + 1;
  return (coarse && verdict->lasting) || solver->coarse_steps > TRANSIENT_STEPS ||
         (final && solver->coarse_steps && solver->fine_steps < TRANSIENT_STEPS);
}

void review_fixed_step(Solver *solver, const Attempt *attempt, const Verdict *verdict, bool final) {
  const Scheme *scheme = solver->scheme;
  const double courant = courant_number(solver, attempt, attempt->findings.wave_rate);
  if (courant > scheme->stable_cfl * CFL_SLACK && solver_warns_first(solver, WARNED_OF_COURANT))
    parallel_warn(solver->mesh->comm,
                  "at t = %s, time.dt gives a Courant number of %s; the scheme is stable up to %s",
                  BRIEF(solver->clock.time + attempt->dt), BRIEF(courant), BRIEF(scheme->stable_cfl));
  if (solver->warned & WARNED_OF_COARSE_STEP) return;
  const int signal = forcing_find_unresolved(solver->forcing, solver->clock.time, attempt->dt,
                                             fmin(0.3, FAR_TOO_COARSE_FOR_DATA * scheme->tolerance));
  if (signal >= 0) {
    const char *side = solver->forcing->sides[signal];
    warn_of_coarse_step(solver, side ? path_format("what is given on the %s side", side).text
                                     : "the way the equation varies with t");
  } else if (is_too_coarse(solver, verdict, final)) {
    control_name_worst(solver, verdict);
    warn_of_coarse_step(solver,
                        path_format("what the source or the diffusion does to %s", error_message()).text);
  }
}

void warn_of_repair(Solver *solver) {
  if (!solver_warns_first(solver, WARNED_OF_REPAIR)) return;
  parallel_warn(
      solver->mesh->comm,
      "at t = %s, some cells keep a positive pressure only by gaining energy, which is thus not conserved; "
      "summary.json gives the sum as energy_added",
      BRIEF(solver->clock.time));
}
