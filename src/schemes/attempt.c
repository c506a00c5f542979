/* No term is split off, so that terms which balance each other and the flux stay in balance. Explicit terms
 * push every stage. Implicit ones are solved for at GAMMA of the step, push the stages at that constant rate,
 * and are solved for again at the end. Without a flux, that is the L-stable two-stage method SDIRK2.
 * docs/time-steps.md has the formulas.
 */
#include "schemes/attempt.h"

#include <centra/kernels/scalar.h>

#include "schemes/budget.h"
#include "schemes/fallback.h"
#include "schemes/poisson.h"
#include "schemes/terms.h"
#include "schemes/tracing.h"

/* Passed up through TRY when the attempt has to be given up. */
#define REJECTED CENTRA_STOPPED

/* The diagonal of SDIRK2. */
static const double GAMMA = 1 - M_SQRT1_2;
/* The share of a staggered pair's averaging that is worth two more sweeps to take off. */
static const double NOTABLE_AVERAGING = 0.2;
/* Speeds at the end of a step count only beyond this multiple of those that it met, so they seldom move dt.
 */
static const double FINAL_SPEED_MARGIN = 1.5;

typedef struct {
  Solver *solver;
  Attempt *attempt;
  TermStep explicit_terms, implicit_terms; /* only which they are */
  bool careful;   /* ranks compare findings after every stage, and fall back where they must */
  bool unshared;  /* this rank has findings that the others lack */
  bool frozen;    /* the step is that of the equilibrium, whose formulas all stay at t = 0 */
  Field *current; /* the state as far as the step has come */
} Course;

static bool has_any(TermStep terms) { return terms.source || terms.diffusion; }

static double time_at(const Course *course, double fraction) {
  return course->frozen ? 0 : course->solver->clock.time + fraction * course->attempt->dt;
}

/* From the start of a staggered substep or a predictor's step to its middle. */
static double lead(const Course *course) {
  const Scheme *scheme = &course->solver->scheme;
  return course->frozen || scheme_is_runge_kutta(scheme) ? 0 : 0.5 * course->attempt->dt / scheme->substeps;
}

static TermStep over(TermStep terms, double time, double dt, double weight) {
  return (TermStep){terms.source, terms.diffusion, time, dt, weight};
}

static Course plan(Solver *solver, Attempt *attempt) {
  const Terms *terms = &solver->physics->terms;
  Course course = {
      solver,
      attempt,
      {terms->source && !attempt->implicit_source, terms->diffusion && !attempt->implicit_diffusion},
      {attempt->implicit_source, attempt->implicit_diffusion}};
  /* With one stage, care costs nothing; and a solver must not be handed a state that is at fault. */
  course.careful = (solver->scheme.stage_count == 1 && !physics_has_terms(solver->physics)) ||
                   has_any(course.implicit_terms) || solver->poisson || solver->scheme.substeps == 2;
  return course;
}

static CentraStatus reject_if_inadmissible(Course *course, const Field *field, double time) {
  if (course->attempt->findings.inadmissible == 0) return CENTRA_OK;
  trace_formulas(course->solver->physics, field, time, course->solver->trace);
  if (field_check(field, course->solver->physics, time) == CENTRA_OK)
    error_record("the state overflows, or its flux is not defined");
  return REJECTED;
}

/* `outcome` is that of a solve, and the same on all ranks. */
static CentraStatus reject_if_unsolved(Course *course, CentraStatus outcome) {
  if (outcome != CENTRA_FAILED) return outcome;
  course->attempt->unsolved = true;
  TRY(solver_share(course->solver, &course->attempt->findings)); /* all ranks must choose the same next dt */
  return REJECTED;
}

static CentraStatus solve_potential(Course *course, Field *field, double time) {
  return course->solver->poisson ? reject_if_unsolved(course, poisson_solve(course->solver, field, time))
                                 : CENTRA_OK;
}

/* For a state that no sweep has checked. */
static CentraStatus check_state(Course *course, const Field *field, double time) {
  Findings *findings = &course->attempt->findings;
  course->unshared = !course->careful;
  if (field_has_fault(field, course->solver->physics, time)) findings->inadmissible = 1;
  if (!course->careful) return CENTRA_OK;
  TRY(solver_share(course->solver, findings));
  return reject_if_inadmissible(course, field, time);
}

/* `share` is that of its rate in the step. */
static CentraStatus take_stage(Course *course, Stage stage, double share) {
  Attempt *attempt = course->attempt;
  /* An inner stage that overdraws a depth leaves no NaN behind to tell of it, only wild velocities. */
  stage.check |=
      course->careful || course->solver->physics->kernels->has_bed || course->solver->physics->tracers;
  stage.sound = course->careful || stage.in == &course->solver->state;
  course->unshared = !course->careful;
  course->current = stage.out;
  trace_formulas(course->solver->physics, stage.in, stage.time, course->solver->trace);
  if (!course->careful) {
    stage_compute(course->solver, &stage, NULL, &attempt->findings);
    return CENTRA_OK;
  }
  TRY(fallback_stage(course->solver, &stage,
                     attempt->may_repair && !course->frozen ? share / stage.weight : 0, &attempt->findings,
                     &attempt->troubled));
  return reject_if_inadmissible(course, stage.out, stage.time);
}

/* What the terms add to stage n of a Runge-Kutta step; `forcing` is the implicit ones' part, or NULL. Both
 * steppers take their second stage at the end of the step, so half the difference from the first is the
 * error. */
static const Field *push_of_stage(Course *course, int n, const Field *forcing) {
  Solver *solver = course->solver;
  const double dt = course->attempt->dt, share = scheme_stage_share(&solver->scheme, n);
  Field *push = &solver->push;
  if (!has_any(course->explicit_terms)) return forcing;
  terms_evaluate(solver,
                 over(course->explicit_terms, time_at(course, solver->scheme.stages[n].time), dt, share),
                 course->current, push);
  field_sum(&solver->gain, n > 0, n > 0 ? &solver->gain : push, share, push);
  if (n < 2) field_sum(&solver->error, n, n ? &solver->error : push, n - 0.5, push);
  if (forcing) field_add(push, 1, forcing);
  return push;
}

/* A staggered step averages its cells however short it is, so many short ones would smear the solution. Of a
 * pair that the terms or the data have cut to a share of the waves' limit, only that share of the averaging
 * is kept: the rest is found by a pair of no length, from `start`, and taken off unless that leaves a cell
 * inadmissible. */
static void take_off_averaging(Course *course, Field *start) {
  Solver *solver = course->solver;
  const double time = time_at(course, 0), dt = course->attempt->dt / 2,
               excess = 1 - dt * course->attempt->findings.rate / solver->scheme.cfl;
  if (solver->scheme.fixed_dt > 0 || excess < NOTABLE_AVERAGING) return;
  Field *between = solver_spare(solver, start, course->current, NULL),
        *averaged = solver_spare(solver, start, course->current, between);
  const Stage stages[2] = {{start, start, between, time, 0, 1, .lead = lead(course)},
                           {between, between, averaged, time, 0, 1, .lead = 3 * lead(course)}};
  for (int n = 0; n < 2; n++) {
    stage_compute(solver, &stages[n], NULL, &(Findings){0});
    stage_book(solver, &stages[n], -excess, &solver->tentative);
  }
  field_add(averaged, -1, start);
  field_sum(averaged, 1, course->current, -excess, averaged);
  double faulty = field_has_fault(averaged, solver->physics, time_at(course, 1));
  solver_maximise(solver, &faulty, 1);
  budget_settle_tentative(solver, faulty == 0);
  if (faulty == 0) course->current = averaged;
}

/* The scheme's stages, from course->current. Those of a Runge-Kutta method take the terms in. */
static CentraStatus take_stages(Course *course, const Field *forcing, Field *origin) {
  Solver *solver = course->solver;
  const Scheme *scheme = &solver->scheme;
  const bool runge_kutta = scheme_is_runge_kutta(scheme);
  Field *base = course->current;
  for (int n = 0; n < scheme->stage_count; n++) {
    const bool last = n == scheme->stage_count - 1;
    const Stage stage = {course->current,
                         base,
                         solver_spare(solver, base, course->current, NULL),
                         time_at(course, scheme->stages[n].time),
                         course->attempt->dt / scheme->substeps,
                         scheme->stages[n].weight,
                         .axis = (int)((solver->clock.step + n) % 2),
                         .push = runge_kutta ? push_of_stage(course, n, forcing) : NULL,
                         .lead = lead(course),
                         .origin = scheme->stages[n].time == 0 ? origin : NULL,
                         .check = last || !runge_kutta};
    TRY(take_stage(course, stage, scheme_stage_share(scheme, n)));
    stage_book(solver, &stage, scheme_stage_share(scheme, n), &solver->attempted);
    if (!last || !forcing || course->implicit_terms.source)
      TRY(solve_potential(course, stage.out, time_at(course, last ? 1 : scheme->stages[n + 1].time)));
  }
  if (scheme->substeps == 2) take_off_averaging(course, origin ? origin : base);
  return CENTRA_OK;
}

/* A scheme that is no Runge-Kutta method gets half the push before it and half after, so that its fluxes are
 * those of the middle of the step. Heun's method then corrects the explicit terms. */
static CentraStatus push_around_stages(Course *course, const Field *forcing) {
  Solver *solver = course->solver;
  const double time = time_at(course, 0), end = time_at(course, 1), dt = course->attempt->dt;
  const bool any_explicit = has_any(course->explicit_terms);
  Field *state = &solver->state, *push = &solver->push, *error = &solver->error, *gain = &solver->gain;
  if (any_explicit) terms_evaluate(solver, over(course->explicit_terms, time, dt, 0.5), state, gain);
  if (any_explicit && forcing) field_sum(push, 1, gain, 1, forcing);
  const Field *whole = !forcing ? gain : any_explicit ? push : forcing;
  course->current = solver_spare(solver, NULL, NULL, NULL);
  field_sum(course->current, 1, state, 0.5, whole);
  if (course->careful) TRY(check_state(course, course->current, time));
  const bool continues = boundary_continues(solver->boundary);
  if (continues) solver_extend(solver, state, time);
  TRY(take_stages(course, NULL, continues ? state : NULL));
  field_add(course->current, 0.5, whole);
  if (any_explicit) {
    terms_evaluate(solver, over(course->explicit_terms, end, dt, 0.5), course->current, error);
    field_sum(error, 0.5, error, -0.5, gain);
    field_add(gain, 1, error);
    field_add(course->current, 1, error);
  }
  return check_state(course, course->current, end);
}

/* The whole step with the explicit terms, from the state. */
static CentraStatus advance(Course *course, const Field *forcing) {
  Solver *solver = course->solver;
  course->current = &solver->state;
  if (scheme_is_runge_kutta(&solver->scheme) || !(forcing || has_any(course->explicit_terms)))
    return take_stages(course, forcing, NULL);
  return push_around_stages(course, forcing);
}

/* To first order, the state at GAMMA of the step but for the implicit terms. */
static CentraStatus predict(Course *course) {
  Solver *solver = course->solver;
  Field *state = course->current = &solver->state;
  const double time = time_at(course, 0), dt = GAMMA * course->attempt->dt;
  Field *push = has_any(course->explicit_terms) ? &solver->push : NULL;
  if (push) terms_evaluate(solver, over(course->explicit_terms, time, dt, 0), state, push);
  if (scheme_is_runge_kutta(&solver->scheme)) {
    TRY(take_stage(course, (Stage){state, state, solver->work, time, dt, 1, .push = push}, 1));
  } else {
    TRY(take_stages(course, NULL, NULL));
    field_add(course->current, -1, state);
    field_sum(course->current, GAMMA, course->current, 1, state);
    if (push) field_add(course->current, 1, push);
    TRY(check_state(course, course->current, time_at(course, GAMMA)));
  }
  budget_forget_attempt(solver);
  course->attempt->troubled = (Troubled){0};
  return course->implicit_terms.source ? solve_potential(course, course->current, time_at(course, GAMMA))
                                       : CENTRA_OK;
}

/* Solves u = given + GAMMA * dt * terms(u), and sets `added` to u - given. */
static CentraStatus solve(Course *course, double fraction, double weight, const Field *given, Field *u,
                          Field *added) {
  const double dt = course->attempt->dt, time = time_at(course, fraction);
  TRY(reject_if_unsolved(
      course, terms_solve(course->solver, over(course->implicit_terms, time, GAMMA * dt, weight), given, u)));
  field_sum(added, 1, u, -1, given);
  return check_state(course, u, time);
}

static CentraStatus advance_implicitly(Course *course) {
  Solver *solver = course->solver;
  Field *forcing = &solver->forcing, *given = &solver->push;
  TRY(predict(course));
  Field *u = solver_spare(solver, course->current, NULL, NULL);
  field_copy(course->current, u);
  TRY(solve(course, GAMMA, (1 - GAMMA) / GAMMA, course->current, u, forcing));
  field_sum(forcing, 1 / GAMMA, forcing, 0, forcing);
  TRY(advance(course, forcing));
  Field *correction = solver_spare(solver, course->current, NULL, NULL);
  field_sum(given, 1, course->current, -GAMMA, forcing);
  TRY(solve(course, 1, 1, given, course->current, correction));
  field_add(correction, -GAMMA, forcing);
  if (!has_any(course->explicit_terms)) field_fill(&solver->error, 0), field_fill(&solver->gain, 0);
  field_add(&solver->error, 1, correction);
  field_add(&solver->gain, 1, correction);
  field_add(&solver->gain, 1, forcing);
  return solve_potential(course, course->current, time_at(course, 1));
}

/* A scheme of one stage meets the speeds of one instant, and a staggered one not even those of its predictor.
 */
static void look_at_final_speeds(Course *course, double time) {
  const Solver *solver = course->solver;
  const Physics *physics = solver->physics;
  if (!(solver->scheme.staggered ? physics->flux_varies || physics->fed
                                 : solver->scheme.predict && (physics->timed_flux || physics->fed)))
    return;
  double rate = 0;
  EACH_SEGMENT(segment, course->current) {
    solver_raise_rate(solver, grid_line(solver->grid, segment, physics_at(physics, time)),
                      field_cell(course->current, segment.cell), course->current->view.var_stride, &rate);
  }
  course->attempt->findings.rate = fmax(course->attempt->findings.rate, rate / FINAL_SPEED_MARGIN);
  course->unshared = true;
}

static CentraStatus take_step(Course *course) {
  budget_forget_attempt(course->solver);
  return has_any(course->implicit_terms) ? advance_implicitly(course) : advance(course, NULL);
}

static void swap(Field *a, Field *b) {
  const Field kept = *a;
  *a = *b;
  *b = kept;
}

/* The same step from the equilibrium, on its own sides. Leaves what that gives in solver->drift. */
static CentraStatus find_drift(Course *course) {
  Solver *solver = course->solver;
  const Boundary *sides = solver->boundary;
  swap(&solver->state, &solver->equilibrium);
  solver->boundary = solver->steady_sides;
  course->frozen = true;
  const CentraStatus status = take_step(course);
  course->frozen = false;
  solver->boundary = sides;
  swap(&solver->state, &solver->equilibrium);
  TRY(status);
  swap(course->current, &solver->drift[0]);
  swap(&solver->gain, &solver->drift[1]);
  swap(&solver->error, &solver->drift[2]);
  return CENTRA_OK;
}

/* The scheme's error on the equilibrium is taken off the step, so the equilibrium stays as it is to the last
 * bit. */
static CentraStatus take_balanced_step(Course *course) {
  Solver *solver = course->solver;
  TRY(find_drift(course));
  budget_set_aside_negated(solver);
  course->attempt->troubled = (Troubled){0};
  TRY(take_step(course));
  budget_take_back(solver);
  field_add(course->current, -1, &solver->drift[0]);
  field_add(course->current, 1, &solver->equilibrium);
  if (physics_has_terms(solver->physics)) {
    field_add(&solver->gain, -1, &solver->drift[1]);
    field_add(&solver->error, -1, &solver->drift[2]);
  }
  return check_state(course, course->current, time_at(course, 1));
}

static CentraStatus follow(Course *course) {
  Solver *solver = course->solver;
  const Terms *terms = &solver->physics->terms;
  const double end = solver->clock.time + course->attempt->dt;
  TRY(solver->scheme.balanced ? take_balanced_step(course) : take_step(course));
  look_at_final_speeds(course, end);
  terms_measure(solver, course->current, end, &course->attempt->findings);
  return course->unshared || terms->stiff_source || terms->diffusion
             ? solver_share(solver, &course->attempt->findings)
             : CENTRA_OK;
}

/* The usual step costs its sweeps and one reduction, and is redone with care only if it went wrong. */
CentraStatus attempt_step(Solver *solver, Attempt *attempt) {
  const Findings before = attempt->findings;
  Course course = plan(solver, attempt);
  CentraStatus status = follow(&course);
  if (status == CENTRA_OK && attempt->findings.inadmissible != 0) {
    attempt->findings = before;
    course.careful = true;
    status = follow(&course);
  }
  attempt->result = status == CENTRA_OK ? course.current : NULL;
  return status == REJECTED ? CENTRA_OK : status;
}

/* An equilibrium has moved the result from the solution of that solve, which the difference is taken from. */
CentraStatus attempt_filter_error(Solver *solver, const Attempt *attempt, bool *filtered) {
  Field *given = solver_spare(solver, attempt->result, NULL, NULL),
        *u = solver_spare(solver, attempt->result, given, NULL), *solved = attempt->result;
  if (solver->scheme.balanced) {
    solved = solver_spare(solver, attempt->result, given, u);
    field_sum(solved, 1, attempt->result, -1, &solver->equilibrium);
    field_add(solved, 1, &solver->drift[0]);
  }
  field_sum(given, 1, &solver->push, 1, &solver->error);
  field_copy(solved, u);
  const TermStep step = {attempt->implicit_source, attempt->implicit_diffusion,
                         solver->clock.time + attempt->dt, GAMMA * attempt->dt};
  const CentraStatus status = terms_solve(solver, step, given, u);
  *filtered = status == CENTRA_OK;
  if (*filtered) field_sum(&solver->error, 1, u, -1, solved);
  return status == CENTRA_FAILED ? CENTRA_OK : status;
}
