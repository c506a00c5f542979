#include "schemes/terms.h"

#include "base/parallel.h"
#include "schemes/budget.h"
#include "schemes/diffusion.h"
#include "schemes/implicit_diffusion.h"
#include "schemes/ranges.h"
#include "schemes/relaxation.h"
#include "schemes/tracing.h"

enum { MOST_TURNS = 12 };
/* Of the tolerance: how closely terms that are solved for in turn must agree. */
static const double AGREEMENT = 0.1;

/* A diffusive flux counts against the direction of the axis. */
static void book_diffusion(Solver *solver, TermStep step) {
  for (int axis = 0; axis < solver->grid->shape.dim && step.weight != 0; axis++)
    budget_book_sides(solver, axis, -step.weight * step.dt, &solver->attempted);
}

void terms_evaluate(Solver *solver, TermStep step, Field *in, Field *out) {
  trace_formulas(solver->physics, in, step.time, solver->trace);
  out->staggered = false;
  field_fill(out, 0);
  if (step.source) {
    if (solver->scheme.order > 2) { /* its quadrature takes slopes; the sweep reports given values at fault */
      solver_exchange(solver, in);
      boundary_fill(solver->boundary, in, (GhostTime){step.time});
    }
    CentraSweep pass = solver_sweep(solver, in, out, step.time, step.dt);
    solver->physics->kernels->add_source(&pass, NULL);
    budget_book_cells(solver, solver->physics->terms.sourced, step.weight, out, NULL);
  }
  if (!step.diffusion) return;
  diffusion_add(solver, in, NULL, step.time, step.dt, out);
  book_diffusion(solver, step);
}

static CentraStatus solve_source(Solver *solver, TermStep step, const Field *given, Field *u) {
  return parallel_agree(solver->grid->comm, relaxation_solve(solver, given, step.time, step.dt, u));
}

/* Newton's method cannot find the place where a source jumps, which the solve for one cell can. So the two
 * terms are solved for in turn, each with the other's last gain, until they agree. Leaves *rest as given +
 * diffusion. */
static CentraStatus solve_in_turn(Solver *solver, TermStep step, const Field *given, Field *u,
                                  const Field **rest) {
  Field *diffused = &solver->turns[0], *sourced = &solver->turns[1];
  const Field *image;
  *rest = diffused;
  field_copy(given, diffused);
  diffusion_add(solver, u, NULL, step.time, step.dt, diffused);
  TRY(solve_source(solver, step, diffused, u));
  for (int turn = 0; turn < MOST_TURNS; turn++) {
    field_sum(sourced, 1, u, -1, diffused);
    field_add(sourced, 1, given);
    TRY(implicit_diffusion_solve(solver, (Balance){sourced, step.time, step.dt}, u, &image));
    field_sum(diffused, 1, image, -1, sourced);
    field_add(diffused, 1, given);
    TRY(solve_source(solver, step, diffused, u));
    if (ranges_distance(solver, u, image, step.time) <= AGREEMENT * solver->scheme.tolerance)
      return CENTRA_OK;
  }
  return FAIL("the diffusion and the source, which jumps, do not come to agree");
}

/* The diffusion of PETSc's solution conserves to round-off. A last solve for the source, cell by cell, takes
 * it as given, so that a stiff source does not magnify PETSc's residual. */
static CentraStatus solve_together(Solver *solver, TermStep step, const Field *given, Field *u,
                                   const Field **rest) {
  TRY(implicit_diffusion_solve(solver, (Balance){given, step.time, step.dt, step.source}, u, rest));
  if (step.source) return solve_source(solver, step, *rest, u);
  field_copy(*rest, u);
  return CENTRA_OK;
}

CentraStatus terms_solve(Solver *solver, TermStep step, const Field *given, Field *u) {
  const Terms *terms = &solver->physics->terms;
  const bool in_turn = step.diffusion && step.source && terms->source_slides;
  const Field *rest = given;
  trace_formulas(solver->physics, given, step.time, solver->trace);
  CentraStatus status = in_turn          ? solve_in_turn(solver, step, given, u, &rest)
                        : step.diffusion ? solve_together(solver, step, given, u, &rest)
                                         : solve_source(solver, step, given, u);
  /* Turns are slow for a source that is stiff between its jumps. */
  if (in_turn && status == CENTRA_FAILED && solver->clock.source.stiffness * step.dt > 1)
    status = solve_together(solver, step, given, u, &rest);
  TRY(status);
  if (step.diffusion) book_diffusion(solver, step);
  if (step.source) budget_book_cells(solver, terms->sourced, step.weight, u, rest);
  return CENTRA_OK;
}

void terms_measure(Solver *solver, const Field *state, double time, Findings *findings) {
  const Terms *terms = &solver->physics->terms;
  const Clock *clock = &solver->clock;
  if (terms->stiff_source) findings->source = relaxation_rates(solver, state, time, NULL);
  findings->diffusion = clock->diffusion;
  if (!terms->diffusion || (terms->linear_diffusion && findings->diffusion > 0)) return;
  /* Measuring costs more than the diffusion itself, so it is rare while that is far from limiting the step.
   */
  const double share_of_step = clock->diffusion * (time - clock->time);
  if (share_of_step > 0 && share_of_step < 0.2 && clock->step / solver->scheme.substeps % 8 != 7) return;
  findings->diffusion = 0;
  diffusion_measure(solver, state, time, findings);
}
