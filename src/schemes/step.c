#include "schemes/step.h"

#include <math.h>

#include "base/number.h"
#include "base/parallel.h"
#include "schemes/fallback.h"

enum {
  EVEN_STEPS = 4,     /* the last steps before a target share the time, so that none is a sliver */
  MOST_HALVINGS = 10, /* of a step that first order does not cure */
  LOOKOUTS = 1000     /* times, at least, at which the boundaries are watched on the way to a target */
};

/* A step uses the speeds of the one before, and is redone only if they have grown by more than this. */
static const double CFL_SLACK = 1 / 0.95;
/* An unstable attempt overstates the speeds, so it shortens the next by no more than this. */
static const double STEEPEST_CUT = 0.25;
/* Relative to the time to reach: shorter steps would never get there. */
static const double SHORTEST_STEP = 1e-14;

CentraStatus step_prepare(Solver *solver) {
  Findings findings = {0};
  solver_stage(solver, 0, 0, NULL, false, &findings);
  TRY(solver_share(solver, &findings));
  solver->clock.rate = findings.rate;
  return CENTRA_OK;
}

static double fit_to_target(const Solver *solver, double longest, double remaining) {
  /* The allowance absorbs the round-off that fixed steps leave in the time. */
  double steps = fmax(1, ceil(remaining / longest - 1e-6));
  if (steps > EVEN_STEPS) return longest;
  if (solver->scheme.staggered && (int)steps % 2 != solver->state.staggered) steps++;
  return remaining / steps;
}

/* Wave speeds inside cannot foretell an inflow that starts during the step. */
static void look_ahead_at_boundaries(Solver *solver, double dt, double target, Findings *findings) {
  int lookouts = (int)ceil(LOOKOUTS * dt / target);
  double speed[2] = {0, 0};
  for (int n = 1; n <= lookouts; n++)
    boundary_speeds(solver->boundary, &solver->state, solver->clock.time + dt * n / lookouts, speed);
  for (int axis = 0; axis < 2; axis++)
    findings->rate = fmax(findings->rate, speed[axis] / solver->grid->spacing[axis]);
}

/* The usual step costs its sweeps and one reduction. */
static CentraStatus attempt(Solver *solver, double dt, double target, Findings *findings,
                            long *fallback_cells) {
  *fallback_cells = 0;
  for (int stage = 0; stage < solver->scheme.stage_count; stage++)
    solver_stage(solver, stage, dt, NULL, false, findings);
  look_ahead_at_boundaries(solver, dt, target, findings);
  TRY(solver_share(solver, findings));
  if (findings->inadmissible == 0) return CENTRA_OK;
  *findings = (Findings){.request = findings->request};
  look_ahead_at_boundaries(solver, dt, target, findings);
  return fallback_attempt(solver, dt, findings, fallback_cells);
}

static CentraStatus report_blow_up(const Solver *solver, double dt) {
  const Scheme *scheme = &solver->scheme;
  const Clock *clock = &solver->clock;
  error_record("the solution blew up at t = %s, in step %ld: %s", BRIEF(clock->time), clock->step + 1,
               error_message());
  if (scheme->fixed_dt == 0)
    return FAIL("%s, even at first order and with dt cut to %s", error_message(), BRIEF(dt));
  return FAIL("%s; time.dt gives a Courant number of %s, so try a smaller one, or time.cfl", error_message(),
              BRIEF(dt * clock->rate));
}

/* Collective. Names the cell with the fastest wave. */
static CentraStatus report_vanishing_step(const Solver *solver, double dt) {
  const Field *state = &solver->state;
  double speed[2][PIECE], fastest = -1;
  Place place = {""};
  EACH_SEGMENT(segment, state) {
    CentraLine line = grid_line(solver->grid, segment, physics_at(solver->physics, solver->clock.time));
    physics_map(solver->physics->kernels->speed, line, field_cell(state, segment.cell),
                state->view.var_stride, speed[0], PIECE);
    for (int i = 0; i < segment.count; i++) {
      double here = fmax(speed[0][i], speed[solver->grid->shape.dim - 1][i]);
      if (here > fastest) place = grid_place(solver->grid, segment, i);
      fastest = fmax(fastest, here);
    }
  }
  double overall;
  MPI_Allreduce(&fastest, &overall, 1, MPI_DOUBLE, MPI_MAX, solver->grid->comm);
  error_record(
      "the solution blew up at t = %s, in step %ld: dt has fallen to %s, and the wave speed is %s in %s",
      BRIEF(solver->clock.time), solver->clock.step + 1, BRIEF(dt), BRIEF(fastest), place.text);
  return parallel_agree(solver->grid->comm, fastest == overall ? CENTRA_FAILED : CENTRA_OK);
}

static void accept(Solver *solver, double dt, double target, double rate) {
  Clock *clock = &solver->clock;
  Field *result = solver_output(solver, solver->scheme.stage_count - 1), old = solver->state;
  solver->state = *result;
  *result = old;
  clock->time = dt == target - clock->time ? target : clock->time + dt;
  clock->dt = dt;
  clock->rate = rate;
  clock->step++;
  if (solver->scheme.fixed_dt == 0 || dt * rate <= solver->scheme.stable_cfl * CFL_SLACK ||
      solver->warned_of_dt)
    return;
  solver->warned_of_dt = true;
  parallel_warn(solver->grid->comm,
                "at t = %s, time.dt gives a Courant number of %s; the scheme is stable up to %s",
                BRIEF(clock->time), BRIEF(dt * rate), BRIEF(solver->scheme.stable_cfl));
}

static CentraStatus attempt_until_accepted(Solver *solver, double target, int *request) {
  const Scheme *scheme = &solver->scheme;
  Clock *clock = &solver->clock;
  const bool fixed = scheme->fixed_dt > 0;
  double longest = fixed ? scheme->fixed_dt : scheme->cfl / clock->rate;
  for (int halvings = 0;; clock->redone_steps++) {
    if (longest < SHORTEST_STEP * target) return report_vanishing_step(solver, longest);
    double dt = fit_to_target(solver, longest, target - clock->time);
    Findings findings = {.request = *request};
    long fallback_cells;
    TRY(attempt(solver, dt, target, &findings, &fallback_cells));
    *request = (int)findings.request;
    if (!fixed && dt * findings.rate > scheme->cfl * CFL_SLACK) {
      longest = fmax(scheme->cfl / findings.rate, STEEPEST_CUT * dt);
    } else if (findings.inadmissible == 0) {
      clock->fallback_cells += fallback_cells;
      accept(solver, dt, target, findings.rate);
      return CENTRA_OK;
    } else if (fixed || ++halvings > MOST_HALVINGS) {
      return report_blow_up(solver, dt);
    } else {
      longest = dt / 2;
    }
  }
}

CentraStatus step_towards(Solver *solver, double target, int *request) {
  double *seconds = solver->clock.seconds;
  double start = MPI_Wtime(), waited = seconds[PHASE_HALO] + seconds[PHASE_REDUCTION];
  CentraStatus status = attempt_until_accepted(solver, target, request);
  seconds[PHASE_COMPUTE] += (MPI_Wtime() - start) - (seconds[PHASE_HALO] + seconds[PHASE_REDUCTION] - waited);
  return status;
}
