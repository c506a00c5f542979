#include "stepping/step_size.h"

#include <math.h>

enum { EVEN_STEPS = 4 }; /* that share the time before a target */

/* A scheme with a predictor starts from the Courant number of the others, which then grows by step. */
static const double COURANT_GROWTH = 0.1;
/* An explicit term is stable while its rate times dt stays below 2. */
static const double EXPLICIT_LIMIT = 1.8;
/* The rate times dt of a source that adds little to the flux's demands on the step. */
static const double MILD_SOURCE = 0.2;
/* An implicit step costs about as much as this many explicit ones, by dimension. */
static const double IMPLICIT_COST[] = {[1] = 12, [2] = 100};
/* The diffusion's rate times dt magnifies round-off, which this many times the tolerance keeps to 1% of it.
 */
static const double LONGEST_DIFFUSION = 1e14;

double step_size_courant(const Scheme *scheme) { return scheme->cfl > 0 ? scheme->cfl : scheme->stable_cfl; }

double step_size_rate(const Solver *solver, const Attempt *attempt, double wave_rate, double stiffness,
                      double diffusion) {
  const Scheme *scheme = solver->scheme;
  const double cfl = step_size_courant(scheme);
  if (attempt->implicit_source) stiffness = 0;
  if (attempt->implicit_diffusion) diffusion = 0;
  const double terms = cfl * diffusion / EXPLICIT_LIMIT, source = cfl * stiffness / EXPLICIT_LIMIT;
  /* A source that would go implicit if it mattered has only to be stable by itself. */
  return scheme->source_method == METHOD_AUTO ? fmax(wave_rate / scheme->substeps + terms, source)
                                              : wave_rate / scheme->substeps + (terms + source);
}

/* Until a jump in the initial data has spread over a few cells, long steps leave errors of entropy behind,
 * which stay. */
static double courant_number(const Solver *solver) {
  const Scheme *scheme = solver->scheme;
  return scheme->predicts ? fmin(scheme->cfl, USUAL_COURANT + COURANT_GROWTH * (double)solver->clock.step)
                          : scheme->cfl;
}

static double longest_allowed(const Solver *solver) {
  const Scheme *scheme = solver->scheme;
  const Clock *clock = &solver->clock;
  if (scheme->fixed_dt > 0) return scheme->substeps * scheme->fixed_dt;
  double dt = scheme->substeps * fmin(courant_number(solver) / clock->scales.wave_rate, scheme->max_dt);
  if (clock->proposal > 0) dt = fmin(dt, clock->proposal);
  return fmin(dt, LONGEST_DIFFUSION * fmax(scheme->tolerance, 1e-8) / clock->scales.diffusion_rate);
}

static bool wants_implicit_diffusion(const Solver *solver, double dt) {
  const Scheme *scheme = solver->scheme;
  const Clock *clock = &solver->clock;
  if (scheme->diffusion_method != METHOD_AUTO) return scheme->diffusion_method == METHOD_IMPLICIT;
  const double spare = scheme->fixed_dt > 0
                           ? 1 - scheme->fixed_dt * clock->scales.wave_rate / scheme->stable_cfl
                           : IMPLICIT_COST[solver->mesh->domain->dim];
  return clock->scales.diffusion_rate * dt > EXPLICIT_LIMIT * spare;
}

/* At a jump that it pushes towards from both sides, an explicit source would chatter. */
static bool wants_implicit_source(const Solver *solver, const Attempt *attempt, double stiffness) {
  if (solver->scheme->source_method != METHOD_AUTO) return solver->scheme->source_method == METHOD_IMPLICIT;
  return stiffness * attempt->dt > MILD_SOURCE || solver->physics->terms.source_slides;
}

void step_size_choose_stepper(Solver *solver) {
  const Scheme *chosen = solver->chosen_scheme;
  const Scales *scales = &solver->clock.scales;
  if (!scheme_may_yield(chosen, solver->physics)) return;
  const double dt = chosen->fixed_dt > 0 ? chosen->fixed_dt : chosen->cfl / scales->wave_rate;
  solver->runge_kutta = scheme_as_runge_kutta(chosen, solver->physics);
  const bool yields = scales->diffusion_rate * dt > EXPLICIT_LIMIT &&
                      chosen->fixed_dt * scales->wave_rate <= solver->runge_kutta.stable_cfl;
  solver->space.scheme = solver->scheme = yields ? &solver->runge_kutta : chosen;
}

Attempt step_size_choose(const Solver *solver, double longest, double stiffness) {
  const Terms *terms = &solver->physics->terms;
  const Clock *clock = &solver->clock;
  Attempt attempt = {.dt = fmin(longest, longest_allowed(solver))};
  attempt.implicit_diffusion = terms->diffusion && wants_implicit_diffusion(solver, attempt.dt);
  const bool fixed = solver->scheme->fixed_dt > 0;
  attempt.implicit_source = true; /* for now, so that a source is judged at the step that the rest allows */
  if (!fixed)
    attempt.dt =
        fmin(attempt.dt, solver->scheme->cfl / step_size_rate(solver, &attempt, clock->scales.wave_rate, 0,
                                                              clock->scales.diffusion_rate));
  attempt.implicit_source = terms->stiff_source && wants_implicit_source(solver, &attempt, stiffness);
  if (!fixed)
    attempt.dt =
        fmin(attempt.dt, solver->scheme->cfl / step_size_rate(solver, &attempt, clock->scales.wave_rate,
                                                              clock->scales.source.stiffness,
                                                              clock->scales.diffusion_rate));
  return attempt;
}

double step_size_fit(const Solver *solver, double dt, double remaining) {
  /* The allowance absorbs the round-off that fixed steps leave in the time. */
  double steps = fmax(1, ceil(remaining / dt - 1e-6));
  if (steps > EVEN_STEPS) return dt;
  if (solver->scheme->traits->staggered && solver->scheme->substeps == 1 &&
      (int)steps % 2 != solver->state.staggered)
    steps++;
  return remaining / steps;
}
