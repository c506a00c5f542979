#include "schemes/terms.h"

#include "base/parallel.h"
#include "schemes/budget.h"
#include "schemes/diffusion.h"
#include "schemes/implicit_diffusion.h"
#include "schemes/relaxation.h"

/* A diffusive flux counts against the direction of the axis. */
static void book_diffusion(Solver *solver, TermStep step) {
  for (int axis = 0; axis < solver->grid->shape.dim && step.weight != 0; axis++)
    budget_book_sides(solver, axis, -step.weight * step.dt, &solver->attempted);
}

void terms_evaluate(Solver *solver, TermStep step, Field *in, Field *out) {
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

/* The diffusion of PETSc's solution conserves to round-off. A last solve for the source, cell by cell, takes
 * it as given, so that a stiff source does not magnify PETSc's residual. */
CentraStatus terms_solve(Solver *solver, TermStep step, const Field *given, Field *u) {
  if (step.diffusion) {
    TRY(implicit_diffusion_solve(solver, (Balance){given, step.time, step.dt, step.source}, u, &given));
    book_diffusion(solver, step);
  }
  if (!step.source) return field_copy(given, u), CENTRA_OK;
  TRY(parallel_agree(solver->grid->comm, relaxation_solve(solver, given, step.time, step.dt, u)));
  budget_book_cells(solver, solver->physics->terms.sourced, step.weight, u, given);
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
