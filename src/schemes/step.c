#include "schemes/step.h"

#include <math.h>

#include "base/number.h"
#include "base/parallel.h"
#include "schemes/attempt.h"
#include "schemes/curl.h"
#include "schemes/poisson.h"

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

/* An explicit term is stable while its rate times dt stays below 2. */
static const double EXPLICIT_LIMIT = 1.8;
/* The rate times dt of a source that adds little to the flux's demands on the step. */
static const double MILD_SOURCE = 0.2;
/* An implicit step costs about as much as this many explicit ones, by dimension. */
static const double IMPLICIT_COST[] = {[1] = 12, [2] = 100};

/* The rate of the waves and of the explicit terms together, such that dt = cfl / that. */
static double total_rate(const Solver *solver, const Attempt *attempt, double wave_rate) {
  const Clock *clock = &solver->clock;
  const double stiffness =
      attempt->implicit_source || solver->scheme.source_method == METHOD_AUTO ? 0 : clock->stiffness;
  const double cfl = solver->scheme.cfl > 0 ? solver->scheme.cfl : solver->scheme.stable_cfl;
  return wave_rate +
         cfl * (stiffness + (attempt->implicit_diffusion ? 0 : clock->diffusion)) / EXPLICIT_LIMIT;
}

/* Where the flux alone does not drive the solution, still waves do not mean that nothing happens. */
static double convective_step(const Solver *solver, double target) {
  const Physics *physics = solver->physics;
  const Clock *clock = &solver->clock;
  const int *cells = solver->grid->shape.cells;
  if (solver->scheme.fixed_dt > 0) return solver->scheme.fixed_dt;
  double longest = solver->scheme.cfl / clock->rate;
  if (!physics->terms.source && !physics->terms.diffusion && !physics->hamilton_jacobi) return longest;
  if (clock->rate < 1e-100) return target / fmax(cells[0], cells[1]);
  return clock->step ? fmin(longest, 4 * clock->dt) : longest;
}

/* Decides what is implicit, and sets attempt->dt to the longest step that this allows. */
static Attempt choose_methods(const Solver *solver, double target) {
  const Scheme *scheme = &solver->scheme;
  const Clock *clock = &solver->clock;
  const Terms *terms = &solver->physics->terms;
  Attempt attempt = {.dt = convective_step(solver, target)};
  double spare = scheme->fixed_dt > 0 ? 1 - attempt.dt * clock->rate / scheme->stable_cfl
                                      : IMPLICIT_COST[solver->grid->shape.dim];
  attempt.implicit_diffusion =
      terms->diffusion &&
      (scheme->diffusion_method == METHOD_AUTO ? clock->diffusion * attempt.dt > EXPLICIT_LIMIT * spare
                                               : scheme->diffusion_method == METHOD_IMPLICIT);
  attempt.implicit_source = terms->stiff_source && (scheme->source_method == METHOD_AUTO
                                                        ? clock->stiffness * attempt.dt > MILD_SOURCE
                                                        : scheme->source_method == METHOD_IMPLICIT);
  if (scheme->fixed_dt == 0)
    attempt.dt = fmin(attempt.dt, scheme->cfl / total_rate(solver, &attempt, clock->rate));
  return attempt;
}

double step_longest(const Solver *solver, double target) { return choose_methods(solver, target).dt; }

static void warn_of_divergence(Solver *solver) {
  double divergence = curl_greatest_divergence(solver), largest = 0;
  EACH_SEGMENT(segment, &solver->state) {
    const double *field = field_cell(&solver->state, segment.cell) +
                          solver->physics->kernels->magnetic * solver->state.view.var_stride;
    for (int i = 0; i < segment.count; i++)
      largest = fmax(largest, fabs(field[i]) + fabs(field[i + solver->state.view.var_stride]));
  }
  MPI_Allreduce(MPI_IN_PLACE, &largest, 1, MPI_DOUBLE, MPI_MAX, solver->grid->comm);
  if (divergence * solver->grid->spacing[0] > 1e-3 * largest)
    parallel_warn(solver->grid->comm,
                  "the initial data have |div B| up to %s, which the scheme keeps and does not remove",
                  BRIEF(divergence));
}

CentraStatus step_prepare(Solver *solver) {
  Field *state = &solver->state;
  Findings findings = {0};
  if (solver->poisson) TRY(poisson_start(solver));
  if (solver->physics->kernels->magnetic) warn_of_divergence(solver);
  for (int axis = 0; axis <= (solver->scheme.family == CENTRA_ONE_AXIS); axis++)
    stage_compute(solver, &(Stage){state, state, solver->work, .weight = 1, .axis = axis, .sound = true},
                  NULL, &findings);
  attempt_measure(solver, state, 0, &findings);
  TRY(solver_share(solver, &findings));
  REQUIRE(findings.antidiffusion <= 1e-5 * findings.diffusion,
          "the diffusion is negative at the initial data, which makes the problem ill-posed; a diffusive "
          "flux must grow with the gradient, as 0.1*u_x does");
  solver->clock.rate = findings.rate;
  solver->clock.stiffness = findings.stiffness;
  solver->clock.diffusion = findings.diffusion;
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

static CentraStatus report_blow_up(const Solver *solver, const Attempt *attempt) {
  const Clock *clock = &solver->clock;
  error_record("%s at t = %s, in step %ld: %s", attempt->unsolved ? "a solve failed" : "the solution blew up",
               BRIEF(clock->time), clock->step + 1, error_message());
  if (solver->scheme.fixed_dt == 0 || attempt->unsolved)
    return FAIL("%s, even %swith dt cut to %s", error_message(),
                attempt->unsolved || solver->scheme.basis ? "" : "at first order and ", BRIEF(attempt->dt));
  return FAIL("%s; time.dt gives a Courant number of %s, so try a smaller one, or time.cfl", error_message(),
              BRIEF(attempt->dt * total_rate(solver, attempt, clock->rate)));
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

static void warn_of_long_step(Solver *solver, double courant) {
  if (solver->scheme.fixed_dt == 0 || courant <= solver->scheme.stable_cfl * CFL_SLACK ||
      solver->warned_of_dt)
    return;
  solver->warned_of_dt = true;
  parallel_warn(solver->grid->comm,
                "at t = %s, time.dt gives a Courant number of %s; the scheme is stable up to %s",
                BRIEF(solver->clock.time), BRIEF(courant), BRIEF(solver->scheme.stable_cfl));
}

static CentraStatus accept(Solver *solver, const Attempt *attempt, double target) {
  Clock *clock = &solver->clock;
  /* Where a coefficient vanishes, round-off and overshoots take it a little below zero. */
  if (attempt->findings.antidiffusion * attempt->dt > 1 &&
      attempt->findings.antidiffusion > 0.05 * attempt->findings.diffusion)
    return FAIL("the diffusion has turned negative at t = %s, in step %ld, which makes the problem ill-posed",
                BRIEF(clock->time), clock->step + 1);
  Field old = solver->state;
  solver->state = *attempt->result;
  *attempt->result = old;
  clock->time = attempt->dt == target - clock->time ? target : clock->time + attempt->dt;
  clock->dt = attempt->dt;
  clock->rate = attempt->findings.rate;
  clock->stiffness = attempt->findings.stiffness;
  clock->diffusion = attempt->findings.diffusion;
  clock->fallback_cells += attempt->fallback_cells;
  clock->step++;
  warn_of_long_step(solver, attempt->dt * total_rate(solver, attempt, clock->rate));
  return CENTRA_OK;
}

static CentraStatus attempt_until_accepted(Solver *solver, double target, int *request) {
  const Scheme *scheme = &solver->scheme;
  const bool fixed = scheme->fixed_dt > 0;
  const Attempt chosen = choose_methods(solver, target);
  double longest = chosen.dt;
  for (int halvings = 0;; solver->clock.redone_steps++) {
    if (longest < SHORTEST_STEP * target) return report_vanishing_step(solver, longest);
    Attempt attempt = chosen;
    attempt.dt = fit_to_target(solver, longest, target - solver->clock.time);
    attempt.findings.request = *request;
    look_ahead_at_boundaries(solver, attempt.dt, target, &attempt.findings);
    TRY(attempt_step(solver, &attempt));
    *request = (int)attempt.findings.request;
    const double rate = total_rate(solver, &attempt, attempt.findings.rate);
    if (!fixed && attempt.dt * rate > scheme->cfl * CFL_SLACK) {
      longest = fmax(scheme->cfl / rate, STEEPEST_CUT * attempt.dt);
    } else if (attempt.result) {
      return accept(solver, &attempt, target);
    } else if ((fixed && !attempt.unsolved) || ++halvings > MOST_HALVINGS) {
      return report_blow_up(solver, &attempt);
    } else {
      longest = attempt.dt / 2;
    }
  }
}

static double seconds_accounted(const Clock *clock) {
  return clock->seconds[PHASE_HALO] + clock->seconds[PHASE_REDUCTION] + clock->seconds[PHASE_SOLVER];
}

CentraStatus step_towards(Solver *solver, double target, int *request) {
  double start = MPI_Wtime(), accounted = seconds_accounted(&solver->clock);
  CentraStatus status = attempt_until_accepted(solver, target, request);
  solver->clock.seconds[PHASE_COMPUTE] +=
      (MPI_Wtime() - start) - (seconds_accounted(&solver->clock) - accounted);
  return status;
}
