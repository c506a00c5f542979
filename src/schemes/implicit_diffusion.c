/* The matrix and its preconditioner are kept until Newton's method slows down or dt has moved far.
 * The state, time and step that they were made for go into checkpoints, so a resumed run makes them again
 * and takes the same path.
 */
#include "schemes/implicit_diffusion.h"

#include <math.h>
#include <stdlib.h>

#include "base/parallel.h"
#include "implicit/module.h"
#include "schemes/diffusion.h"
#include "schemes/grid_system.h"

enum { MOST_MATRICES = 50 /* in one solve */ };
static const double WIDEST_STRETCH = 1.6; /* of the step, relative to the matrix's */

typedef struct {
  const Field *given;
  double time, step;
} Balance;

typedef struct DiffusionSolver {
  GridSystem system;
  Field trial, image; /* the unknowns as a state, and the right-hand side at it */
  Balance balance;    /* that residual() evaluates */
  bool has_matrix;
} DiffusionSolver;

/* Newton's method cannot follow a coefficient that jumps, so that is held during a solve. */
static const Field *held_fields(const Solver *solver) {
  return solver->physics->terms.diffusion_jumps ? &solver->held : NULL;
}

static void residual(void *context, const double *x, double *f) {
  DiffusionSolver *self = context;
  Solver *solver = self->system.solver;
  grid_system_scatter(&self->system, x, &self->trial);
  field_copy(self->balance.given, &self->image);
  diffusion_add(solver, &self->trial, held_fields(solver), self->balance.time, self->balance.step,
                &self->image);
  grid_system_gather(&self->system, &self->image, f);
  for (size_t n = 0; n < self->system.size; n++) f[n] = x[n] - f[n];
}

static CentraStatus allocate(Solver *solver) {
  TRY(ALLOCATE(solver->implicit, 1));
  TRY(field_create(solver->grid, solver->state.vars, &solver->implicit->trial));
  return field_create(solver->grid, solver->state.vars, &solver->implicit->image);
}

static CentraStatus create(Solver *solver) {
  const Terms *terms = &solver->physics->terms;
  TRY(parallel_agree(solver->grid->comm, allocate(solver)));
  GridSystem *system = &solver->implicit->system;
  system->solver = solver;
  for (int k = 0; k < physics_evolved(solver->physics); k++) {
    if (terms->diffuses[k]) system->variables[system->count++] = k;
  }
  return grid_system_create(
      system,
      (SystemSpec){.linear = terms->linear_diffusion, .residual = residual, .context = solver->implicit});
}

CentraStatus implicit_diffusion_prepare(Solver *solver) {
  const Method method = solver->scheme.diffusion_method;
  if (solver->physics->terms.diffusion &&
      (method == METHOD_IMPLICIT || (method == METHOD_AUTO && module_has_options())))
    return create(solver);
  if (module_has_options() && !solver->poisson)
    parallel_warn(solver->grid->comm, "the options after -- have no effect: the case needs no PETSc solver");
  return CENTRA_OK;
}

void implicit_diffusion_free(Solver *solver) {
  if (!solver->implicit) return;
  grid_system_free(&solver->implicit->system);
  field_free(&solver->implicit->trial);
  field_free(&solver->implicit->image);
  free(solver->implicit);
}

static void aim_at(DiffusionSolver *self, Balance balance) {
  self->balance = balance;
  field_copy(balance.given, &self->trial); /* for the variables that do not diffuse */
}

static void hold_coefficients(Solver *solver, const Field *state, double time) {
  if (held_fields(solver)) diffusion_show(solver, state, time, &solver->held);
}

/* From what a checkpoint holds. */
static CentraStatus make_matrix(Solver *solver) {
  DiffusionSolver *self = solver->implicit;
  double nudges[CENTRA_MAX_VARS], steps[CENTRA_MAX_VARS];
  diffusion_nudges(solver, &solver->linearised, nudges);
  for (int n = 0; n < self->system.count; n++) steps[n] = nudges[self->system.variables[n]];
  aim_at(self, (Balance){&solver->linearised, solver->clock.matrix_time, solver->clock.matrix_step});
  hold_coefficients(solver, &solver->linearised, solver->clock.matrix_time);
  grid_system_gather(&self->system, &solver->linearised, self->system.scratch);
  self->has_matrix = true;
  return grid_system_linearise(&self->system, steps);
}

/* About the present unknowns. */
static CentraStatus renew_matrix(Solver *solver, Balance balance) {
  field_copy(balance.given, &solver->linearised);
  grid_system_scatter(&solver->implicit->system, solver->implicit->system.x, &solver->linearised);
  solver->clock.matrix_time = balance.time;
  solver->clock.matrix_step = balance.step;
  TRY(make_matrix(solver));
  aim_at(solver->implicit, balance);
  return CENTRA_OK;
}

/* Nine digits of the change and eleven of the state, as far as round-off in the differences allows. */
static double choose_tolerance(DiffusionSolver *self) {
  GridSystem *system = &self->system;
  residual(self, system->x, system->scratch);
  const double change = grid_system_norm(system, system->scratch), size = grid_system_norm(system, system->x);
  const double round_off = 2e-15 * (1 + self->balance.step * system->solver->clock.diffusion) * size;
  return fmax(fmin(1e-9 * change, 1e-11 * fmax(size, change)), round_off + 1e-300);
}

static CentraStatus iterate(Solver *solver, Balance balance) {
  GridSystem *system = &solver->implicit->system;
  const double tolerance = choose_tolerance(solver->implicit),
               stretch = balance.step / solver->clock.matrix_step;
  bool renew = !(stretch < WIDEST_STRETCH && stretch > 1 / WIDEST_STRETCH);
  SolveReport report = {.reason = "too slow"};
  for (int matrices = 0; matrices < MOST_MATRICES; matrices++, renew = true) {
    if (renew) TRY(renew_matrix(solver, balance));
    TRY(grid_system_solve(system, balance.step / solver->clock.matrix_step, tolerance, &report));
    if (report.outcome == SOLVED) return CENTRA_OK;
    if (renew && (report.outcome == UNSOLVED || !report.newton_steps)) break;
  }
  return FAIL("the implicit diffusion does not converge (%s)", report.reason);
}

CentraStatus implicit_diffusion_solve(Solver *solver, const Field *given, double time, double step,
                                      Field *u) {
  if (!solver->implicit) TRY(create(solver));
  DiffusionSolver *self = solver->implicit;
  if (!self->has_matrix && solver->clock.matrix_step > 0) TRY(make_matrix(solver));
  grid_system_gather(&self->system, u, self->system.x);
  /* Held coefficients come first from the guess, and then from the solution that this gives. */
  for (int pass = held_fields(solver) ? 2 : 1; pass > 0; pass--) {
    aim_at(self, (Balance){given, time, step});
    grid_system_scatter(&self->system, self->system.x, &self->trial);
    hold_coefficients(solver, &self->trial, time);
    TRY(iterate(solver, self->balance));
  }
  /* The right-hand side differs from the solution by the residual, and conserves to round-off. */
  residual(self, self->system.x, self->system.scratch);
  field_copy(&self->image, u);
  return CENTRA_OK;
}
