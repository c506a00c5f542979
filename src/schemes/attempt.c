/* With ssprk2, an implicit term makes the step that of Ascher, Ruuth and Spiteri's ARS(2,2,2). Any
 * other term that cannot be part of the stages is split off, and stepped alternately before and after
 * the flux: over two steps that is Strang's splitting, and it never meets the staggered grid.
 */
#include "schemes/attempt.h"

#include <math.h>

#include "base/parallel.h"
#include "schemes/diffusion.h"
#include "schemes/fallback.h"
#include "schemes/implicit_diffusion.h"
#include "schemes/poisson.h"
#include "schemes/relaxation.h"

/* Passed up through TRY when the attempt has to be given up. */
#define REJECTED CENTRA_STOPPED

/* The diagonal of the L-stable two-stage method. */
static const double GAMMA = 1 - M_SQRT1_2;

typedef enum { SOURCE, DIFFUSION, TERM_COUNT } Term;
typedef enum { ABSENT, IN_STAGES, IMEX, SPLIT_EXPLICIT, SPLIT_IMPLICIT } Treatment;

typedef struct {
  Solver *solver;
  Attempt *attempt;
  Treatment treatment[TERM_COUNT];
  bool careful;   /* ranks compare findings after every stage, and fall back where they must */
  bool unshared;  /* this rank has findings that the others lack */
  Field *current; /* the state as far as the step has come */
} Course;

static void plan(Course *course) {
  const Solver *solver = course->solver;
  const bool present[] = {solver->physics->terms.source, solver->physics->terms.diffusion};
  const bool implicit[] = {course->attempt->implicit_source, course->attempt->implicit_diffusion};
  const int stages = solver->scheme.stage_count;
  const bool joinable = scheme_is_runge_kutta(&solver->scheme);
  bool imex_free = joinable && stages == 2;
  for (int term = DIFFUSION; term >= SOURCE; term--) {
    if (!present[term]) continue;
    course->treatment[term] =
        implicit[term] ? (imex_free ? IMEX : SPLIT_IMPLICIT) : (joinable ? IN_STAGES : SPLIT_EXPLICIT);
    imex_free &= !implicit[term];
    course->careful |= implicit[term];
  }
  /* With one stage, care costs nothing; and a solver must not be handed a state that is at fault. */
  course->careful |=
      (stages == 1 && !present[SOURCE] && !present[DIFFUSION]) || solver->physics->kernels->potential;
}

static CentraStatus reject_if_inadmissible(Course *course, const Field *field, double time) {
  if (course->attempt->findings.inadmissible == 0) return CENTRA_OK;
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

/* For a result that no sweep has checked. */
static CentraStatus adopt(Course *course, Field *field, double time) {
  Findings *findings = &course->attempt->findings;
  course->current = field;
  course->unshared = !course->careful;
  if (field_has_fault(field, course->solver->physics, time)) findings->inadmissible = 1;
  if (!course->careful) return CENTRA_OK;
  TRY(solver_share(course->solver, findings));
  TRY(reject_if_inadmissible(course, field, time));
  return solve_potential(course, field, time);
}

static CentraStatus take_stage(Course *course, Stage stage) {
  Attempt *attempt = course->attempt;
  stage.source = course->treatment[SOURCE] == IN_STAGES;
  stage.diffusion = course->treatment[DIFFUSION] == IN_STAGES;
  /* An inner stage that overdraws a depth leaves no NaN behind to tell of it, only wild velocities. */
  stage.check |= course->careful || course->solver->physics->kernels->has_bed;
  stage.sound = course->careful || stage.in == &course->solver->state;
  course->unshared = !course->careful;
  if (!course->careful) {
    stage_compute(course->solver, &stage, NULL, &attempt->findings);
    return CENTRA_OK;
  }
  TRY(fallback_stage(course->solver, &stage, &attempt->findings, &attempt->fallback_cells));
  return reject_if_inadmissible(course, stage.out, stage.time);
}

static CentraStatus explicit_stages(Course *course) {
  Solver *solver = course->solver;
  const Scheme *scheme = &solver->scheme;
  const double time = solver->clock.time, dt = course->attempt->dt;
  Field *base = course->current;
  for (int n = 0; n < scheme->stage_count; n++) {
    const bool last = n == scheme->stage_count - 1;
    Field *out = solver_spare(solver, base, course->current, NULL);
    TRY(take_stage(course, (Stage){course->current, base, out, time + scheme->stages[n].time * dt, dt,
                                   scheme->stages[n].weight, .axis = (int)((solver->clock.step + n) % 2),
                                   .check = last || scheme->predict}));
    course->current = out;
    TRY(solve_potential(course, out, time + (last ? 1 : scheme->stages[n + 1].time) * dt));
  }
  return CENTRA_OK;
}

/* Solves u = given + GAMMA * dt * term(u, time), from the guess in `u`. */
static CentraStatus solve_term(Course *course, Term term, const Field *given, double time, Field *u) {
  Solver *solver = course->solver;
  const double step = GAMMA * course->attempt->dt;
  TRY(reject_if_unsolved(
      course, term == DIFFUSION
                  ? implicit_diffusion_solve(solver, given, time, step, u)
                  : parallel_agree(solver->grid->comm, relaxation_solve(solver, given, time, step, u))));
  return adopt(course, u, time);
}

static CentraStatus imex(Course *course, Term term) {
  Solver *solver = course->solver;
  const double time = solver->clock.time, dt = course->attempt->dt, delta = 1 - 0.5 / GAMMA,
               implicit_share = (1 - GAMMA) / GAMMA;
  Field *start = course->current, *moved = solver_spare(solver, start, NULL, NULL),
        *u = solver_spare(solver, start, moved, NULL);
  Field *onward = solver_spare(solver, start, moved, u);
  TRY(take_stage(course, (Stage){start, start, moved, time, GAMMA * dt, 1}));
  field_copy(moved, u);
  TRY(solve_term(course, term, moved, time + GAMMA * dt, u));
  TRY(take_stage(course, (Stage){u, u, onward, time + GAMMA * dt, dt, 1}));
  /* start + delta dt L(start) + (1 - delta) dt L(u) + (1 - GAMMA) dt S(u) */
  field_combine(onward, 4, (const Field *[]){start, moved, u, onward},
                (double[]){delta / GAMMA - implicit_share, implicit_share - (1 - delta), 1 - delta});
  return solve_term(course, term, onward, time + dt, u);
}

static CentraStatus split_implicit(Course *course, Term term) {
  const double time = course->solver->clock.time, dt = course->attempt->dt;
  Field *start = course->current, *u = solver_spare(course->solver, start, NULL, NULL),
        *given = solver_spare(course->solver, start, u, NULL);
  field_copy(start, u);
  TRY(solve_term(course, term, start, time + GAMMA * dt, u));
  field_combine(given, 2, (const Field *[]){start, u}, (double[]){(1 - GAMMA) / GAMMA});
  return solve_term(course, term, given, time + dt, u);
}

static void add_term(Solver *solver, Term term, Field *in, double time, double dt, Field *out) {
  if (term == DIFFUSION) {
    diffusion_add(solver, in, NULL, time, dt, out);
    return;
  }
  if (solver->scheme.order > 2) {
    solver_exchange(solver, in);
    boundary_fill(solver->boundary, in, time); /* the flux's stage reports given values that are at fault */
  }
  stage_add_source(solver, in, time, dt, out);
}

/* Heun's method. */
static CentraStatus split_explicit(Course *course, Term term) {
  Solver *solver = course->solver;
  const double time = solver->clock.time, dt = course->attempt->dt;
  Field *start = course->current, *ahead = solver_spare(solver, start, NULL, NULL),
        *u = solver_spare(solver, start, ahead, NULL);
  field_copy(start, ahead);
  add_term(solver, term, start, time, dt, ahead);
  field_combine(u, 2, (const Field *[]){start, ahead}, (double[]){0.5});
  add_term(solver, term, ahead, time + dt, 0.5 * dt, u);
  return adopt(course, u, time + dt);
}

static CentraStatus split_terms(Course *course, bool before) {
  for (int n = 0; n < TERM_COUNT; n++) {
    const Term term = (Term)(before ? n : TERM_COUNT - 1 - n);
    if (course->treatment[term] == SPLIT_EXPLICIT) TRY(split_explicit(course, term));
    if (course->treatment[term] == SPLIT_IMPLICIT) TRY(split_implicit(course, term));
  }
  return CENTRA_OK;
}

void attempt_measure(Solver *solver, const Field *state, double time, Findings *findings) {
  const Terms *terms = &solver->physics->terms;
  findings->stiffness = solver->clock.stiffness;
  findings->diffusion = solver->clock.diffusion;
  if (state->staggered) return;
  if (terms->stiff_source) findings->stiffness = relaxation_stiffness(solver, state, time);
  if (!terms->diffusion || (terms->linear_diffusion && findings->diffusion > 0)) return;
  /* Measuring costs more than the diffusion itself, so it is rare while that is far from limiting the step.
   */
  const Clock *clock = &solver->clock;
  const double share_of_step = clock->diffusion * clock->dt;
  if (share_of_step > 0 && share_of_step < 0.2 && clock->step % 8 != 7) return;
  findings->diffusion = 0;
  diffusion_measure(solver, state, time, findings);
}

static CentraStatus follow(Course *course) {
  Solver *solver = course->solver;
  const Terms *terms = &solver->physics->terms;
  const bool before = solver->scheme.staggered ? !solver->state.staggered : solver->clock.step % 2 == 0;
  const Term implicit = course->treatment[SOURCE] == IMEX ? SOURCE : DIFFUSION;
  course->current = &solver->state;
  if (before) TRY(split_terms(course, true));
  TRY(course->treatment[implicit] == IMEX ? imex(course, implicit) : explicit_stages(course));
  if (!before) TRY(split_terms(course, false));
  attempt_measure(solver, course->current, solver->clock.time + course->attempt->dt,
                  &course->attempt->findings);
  return course->unshared || terms->stiff_source || terms->diffusion
             ? solver_share(solver, &course->attempt->findings)
             : CENTRA_OK;
}

/* The usual step costs its sweeps and one reduction, and is redone with care only if it went wrong. */
CentraStatus attempt_step(Solver *solver, Attempt *attempt) {
  const Findings before = attempt->findings;
  Course course = {solver, attempt};
  plan(&course);
  CentraStatus status = follow(&course);
  if (status == CENTRA_OK && attempt->findings.inadmissible != 0) {
    attempt->findings = before;
    course.careful = true;
    status = follow(&course);
  }
  attempt->result = status == CENTRA_OK ? course.current : NULL;
  return status == REJECTED ? CENTRA_OK : status;
}
