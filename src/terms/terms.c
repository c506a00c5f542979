#include "terms/terms.h"

#include "base/parallel.h"
#include "terms/sinks.h"
#include "terms/source.h"
#include "terms/survey.h"

enum { MOST_TURNS = 12 };
/* Of the tolerance: how closely terms that are solved for in turn must agree. */
static const double AGREEMENT = 0.1;

static int diffusion_vars(const Physics *physics) {
  return physics->terms.diffusion ? physics->kernels->vars : 0;
}
static int turn_vars(const Physics *physics) {
  return physics->terms.source_slides ? diffusion_vars(physics) : 0;
}

static CentraStatus allocate(TermSolver *solver) {
  const Space *space = solver->space;
  Field *const fields[] = {&solver->diffusion.fields, &solver->diffusion.frozen,
                           &solver->implicit.linearised};
  for (int n = 0; n < COUNT_OF(fields); n++)
    TRY(field_create(space->mesh, diffusion_vars(space->physics), fields[n]));
  for (int n = 0; n < 2; n++) TRY(field_create(space->mesh, turn_vars(space->physics), &solver->turns[n]));
  return CENTRA_OK;
}

CentraStatus terms_create(Space *space, Linearisation *matrix, TermSolver *solver) {
  *solver = (TermSolver){space, {space}, {&solver->diffusion, matrix}};
  TRY(parallel_agree(space->mesh->comm, allocate(solver)));
  return implicit_diffusion_prepare(&solver->implicit);
}

void terms_free(TermSolver *solver) {
  implicit_diffusion_free(&solver->implicit);
  Field *const fields[] = {&solver->diffusion.fields, &solver->diffusion.frozen, &solver->implicit.linearised,
                           &solver->turns[0], &solver->turns[1]};
  for (int n = 0; n < COUNT_OF(fields); n++) field_free(fields[n]);
}

/* Those of allocate(), and the two that the first implicit solve adds. */
int terms_doubles_per_cell(const Physics *physics) {
  return 5 * diffusion_vars(physics) + 2 * turn_vars(physics);
}

/* A diffusive flux counts against the direction of the axis. */
static void book_diffusion(const Space *space, TermStep step) {
  for (int axis = 0; axis < space->mesh->domain->dim && step.weight != 0; axis++)
    space_book_fluxes(space, axis, -step.weight * step.dt, step.ledger);
}

static void book_source(const Space *space, TermStep step, const Field *after, const Field *before) {
  ledger_book_cells(step.ledger, space->scales, space->physics->terms.sourced, step.weight, after, before);
}

void terms_evaluate(TermSolver *solver, TermStep step, Field *in, Field *out) {
  Space *space = solver->space;
  out->staggered = false;
  if (!step.source) field_fill(out, 0);
  if (step.source) {
    source_set(space, space->scheme->order, in, step.time, step.dt, out);
    book_source(space, step, out, NULL);
  }
  if (!step.diffusion) return;
  diffusion_add(&solver->diffusion, in, false, step.time, step.dt, out);
  book_diffusion(solver->space, step);
}

static CentraStatus solve_source(TermSolver *solver, TermStep step, const Field *given, Field *u) {
  return parallel_agree(solver->space->mesh->comm, source_solve(solver->space, given, step.time, step.dt, u));
}

/* Newton's method cannot find the place where a source jumps, which the solve for one cell can. So the two
 * terms are solved for in turn, each with the other's last gain, until they agree. Leaves *rest as given +
 * diffusion. */
static CentraStatus solve_in_turn(TermSolver *solver, TermStep step, const Field *given, Field *u,
                                  const Field **rest) {
  Field *diffused = &solver->turns[0], *sourced = &solver->turns[1];
  const Field *image;
  *rest = diffused;
  field_copy(given, diffused);
  diffusion_add(&solver->diffusion, u, false, step.time, step.dt, diffused);
  TRY(solve_source(solver, step, diffused, u));
  for (int turn = 0; turn < MOST_TURNS; turn++) {
    field_sum(sourced, 1, u, -1, diffused);
    field_add(sourced, 1, given);
    TRY(implicit_diffusion_solve(&solver->implicit, (Balance){sourced, step.time, step.dt}, u, &image));
    field_sum(diffused, 1, image, -1, sourced);
    field_add(diffused, 1, given);
    TRY(solve_source(solver, step, diffused, u));
    if (survey_distance(solver->space, u, image, step.time) <= AGREEMENT * solver->space->scheme->tolerance)
      return CENTRA_OK;
  }
  return FAIL("the diffusion and the source, which jumps, do not come to agree");
}

/* The diffusion of PETSc's solution conserves to round-off. A last solve for the source, cell by cell, takes
 * it as given, so that a stiff source does not magnify PETSc's residual. */
static CentraStatus solve_together(TermSolver *solver, TermStep step, const Field *given, Field *u,
                                   const Field **rest) {
  TRY(implicit_diffusion_solve(&solver->implicit, (Balance){given, step.time, step.dt, step.source}, u,
                               rest));
  if (step.source) return solve_source(solver, step, *rest, u);
  field_copy(*rest, u);
  return CENTRA_OK;
}

CentraStatus terms_solve(TermSolver *solver, TermStep step, const Field *given, Field *u) {
  const Terms *terms = &solver->space->physics->terms;
  const bool in_turn = step.diffusion && step.source && terms->source_slides;
  const Field *rest = given;
  CentraStatus status = in_turn          ? solve_in_turn(solver, step, given, u, &rest)
                        : step.diffusion ? solve_together(solver, step, given, u, &rest)
                                         : solve_source(solver, step, given, u);
  /* Turns are slow for a source that is stiff between its jumps. */
  if (in_turn && status == CENTRA_FAILED && solver->space->scales->source.stiffness * step.dt > 1)
    status = solve_together(solver, step, given, u, &rest);
  TRY(status);
  if (step.diffusion) book_diffusion(solver->space, step);
  if (step.source) book_source(solver->space, step, u, rest);
  if (step.source) sinks_stop(solver->space, u, step.weight, step.ledger);
  return CENTRA_OK;
}
