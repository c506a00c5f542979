/* The matrix and its preconditioner are kept until Newton's method slows down, or dt or a variable's size has
 * moved far. What they were made for goes into checkpoints, so a resumed run makes them again and takes the
 * same path.
 */
#include "schemes/implicit_diffusion.h"

#include <centra/kernels/scalar.h>
#include <stdlib.h>
#include <string.h>

#include "base/parallel.h"
#include "implicit/module.h"
#include "schemes/diffusion.h"
#include "schemes/grid_system.h"
#include "schemes/ranges.h"

enum { MOST_MATRICES = 50 /* in one solve */ };
/* Relative to the matrix's: of the step, and of the size of a variable. */
static const double WIDEST_STRETCH = 1.6, WIDEST_RESCALING = 16;

typedef struct DiffusionSolver {
  Solver *solver;
  GridSystem systems[2]; /* without the source and with it; each is made when first needed */
  Field trial, image;    /* the unknowns as a state, and the right-hand side at it */
  Balance balance;       /* that residual() evaluates */
  bool has_matrix;
} DiffusionSolver;

static GridSystem *system_of(DiffusionSolver *self) { return &self->systems[self->balance.with_source]; }

/* Newton's method cannot follow a coefficient that jumps, so that is held during a solve. */
static const Field *held_fields(const Solver *solver) {
  return solver->physics->terms.diffusion_jumps ? &solver->held : NULL;
}

static void evaluate_image(DiffusionSolver *self, bool with_source) {
  Solver *solver = self->solver;
  const Balance *balance = &self->balance;
  field_copy(balance->given, &self->image);
  diffusion_add(solver, &self->trial, held_fields(solver), balance->time, balance->step, &self->image);
  if (!with_source) return;
  CentraSweep pass = solver_sweep(solver, &self->trial, &self->image, balance->time, balance->step);
  pass.order = 1; /* at the cell's centre, as relaxation_solve() takes it */
  solver->physics->kernels->add_source(&pass, NULL);
}

static void subtract_image(DiffusionSolver *self, const double *x, double *f) {
  grid_system_gather(system_of(self), &self->image, f);
  for (size_t n = 0; n < system_of(self)->size; n++) f[n] = x[n] - f[n];
}

static void residual(void *context, const double *x, double *f) {
  DiffusionSolver *self = context;
  grid_system_scatter(system_of(self), x, &self->trial);
  evaluate_image(self, self->balance.with_source);
  subtract_image(self, x, f);
}

static CentraStatus allocate(Solver *solver) {
  TRY(ALLOCATE(solver->implicit, 1));
  solver->implicit->solver = solver;
  TRY(field_create(solver->grid, solver->state.vars, &solver->implicit->trial));
  return field_create(solver->grid, solver->state.vars, &solver->implicit->image);
}

static CentraStatus create(Solver *solver, bool with_source) {
  const Terms *terms = &solver->physics->terms;
  if (!solver->implicit) TRY(parallel_agree(solver->grid->comm, allocate(solver)));
  GridSystem *system = &solver->implicit->systems[with_source];
  if (system->solver) return CENTRA_OK;
  system->solver = solver;
  system->scale = solver->clock.matrix.scale;
  for (int k = 0; k < physics_evolved(solver->physics); k++) {
    if (terms->diffuses[k] || (with_source && terms->sourced[k])) system->variables[system->count++] = k;
  }
  return grid_system_create(system, (SystemSpec){.linear = terms->linear_diffusion && !with_source,
                                                 .residual = residual,
                                                 .context = solver->implicit});
}

CentraStatus implicit_diffusion_prepare(Solver *solver) {
  const Method method = solver->scheme.diffusion_method;
  if (solver->physics->terms.diffusion &&
      (method == METHOD_IMPLICIT || (method == METHOD_AUTO && module_has_options())))
    return create(solver, false);
  if (module_has_options() && !solver->poisson)
    parallel_warn(solver->grid->comm, "the options after -- have no effect: the case needs no PETSc solver");
  return CENTRA_OK;
}

void implicit_diffusion_free(Solver *solver) {
  if (!solver->implicit) return;
  for (int n = 0; n < 2; n++) grid_system_free(&solver->implicit->systems[n]);
  field_free(&solver->implicit->trial);
  field_free(&solver->implicit->image);
  free(solver->implicit);
}

/* Makes `guess` the trial state, with the variables that are no unknowns as they are given. */
static void aim_at(DiffusionSolver *self, Balance balance, const Field *guess) {
  self->balance = balance;
  field_copy(balance.given, &self->trial);
  const GridSystem *system = system_of(self);
  EACH_SEGMENT(segment, guess) {
    for (int n = 0; n < system->count; n++)
      memcpy(field_values(&self->trial, segment, system->variables[n]),
             field_values(guess, segment, system->variables[n]), (size_t)segment.count * sizeof(double));
  }
}

static void hold_coefficients(DiffusionSolver *self) {
  if (held_fields(self->solver))
    diffusion_show(self->solver, &self->trial, self->balance.time, &self->solver->held);
}

/* From what a checkpoint holds. */
static CentraStatus make_matrix(Solver *solver) {
  const Linearisation *matrix = &solver->clock.matrix;
  TRY(create(solver, matrix->with_source));
  DiffusionSolver *self = solver->implicit;
  aim_at(self, (Balance){&solver->linearised, matrix->time, matrix->step, matrix->with_source},
         &solver->linearised);
  hold_coefficients(self);
  GridSystem *system = system_of(self);
  double steps[CENTRA_MAX_VARS];
  for (int n = 0; n < system->count; n++)
    steps[n] = solver->physics->terms.linear_diffusion && !matrix->with_source ? 1 : 1e-8;
  grid_system_gather(system, &solver->linearised, system->scratch);
  self->has_matrix = true;
  return grid_system_linearise(system, steps);
}

/* About the present unknowns. */
static CentraStatus renew_matrix(Solver *solver, Balance balance) {
  GridSystem *system = system_of(solver->implicit);
  field_copy(balance.given, &solver->linearised);
  grid_system_scatter(system, system->x, &solver->linearised);
  solver->clock.matrix.time = balance.time;
  solver->clock.matrix.step = balance.step;
  solver->clock.matrix.with_source = balance.with_source;
  TRY(make_matrix(solver));
  aim_at(solver->implicit, balance, &solver->linearised);
  return CENTRA_OK;
}

static double fastest_rate(const DiffusionSolver *self) {
  const Clock *clock = &self->solver->clock;
  return clock->diffusion + self->balance.with_source * clock->source.stiffness;
}

/* A variable's size is what it has had, or what the step is about to give it. */
static void find_sizes(DiffusionSolver *self, double sizes[CENTRA_MAX_VARS]) {
  const GridSystem *system = system_of(self);
  const double damping = 1 / (1 + self->balance.step * fastest_rate(self));
  for (int n = 0; n < system->count; n++) {
    const int k = system->variables[n];
    sizes[n] = ranges_size(self->solver, k, self->balance.time);
    EACH_SEGMENT(segment, &self->trial) {
      const double *x = field_values(&self->trial, segment, k),
                   *image = field_values(&self->image, segment, k);
      for (int i = 0; i < segment.count; i++)
        sizes[n] = centra_max(fabs(x[i]) + damping * fabs(image[i] - x[i]), sizes[n]);
    }
  }
  MPI_Allreduce(MPI_IN_PLACE, sizes, system->count, MPI_DOUBLE, MPI_MAX, self->solver->grid->comm);
}

/* PETSc sees each variable in units of its size, a power of two. Other units need another matrix. */
static void choose_scales(DiffusionSolver *self) {
  const GridSystem *system = system_of(self);
  Linearisation *matrix = &self->solver->clock.matrix;
  double sizes[CENTRA_MAX_VARS], largest = 0;
  find_sizes(self, sizes);
  for (int n = 0; n < system->count; n++) largest = isfinite(sizes[n]) ? fmax(largest, sizes[n]) : largest;
  bool fits = matrix->with_source == self->balance.with_source;
  for (int n = 0; n < system->count; n++) {
    sizes[n] = ldexp(1, ilogb(sizes[n] > 1e-100 && isfinite(sizes[n]) ? sizes[n]
                              : largest > 1e-100                      ? largest
                                                                      : 1));
    const double ratio = matrix->scale[system->variables[n]] / sizes[n];
    fits &= ratio < WIDEST_RESCALING && ratio > 1 / WIDEST_RESCALING;
  }
  for (int n = 0; n < system->count && !fits; n++) matrix->scale[system->variables[n]] = sizes[n];
  if (!fits) matrix->step = 0;
}

/* Nine digits of the change and eleven of the state, as far as round-off in the differences allows. That in a
 * stiff source may be far greater, but lies in directions that the source damps. */
static Tolerance choose_tolerance(DiffusionSolver *self) {
  GridSystem *system = system_of(self);
  subtract_image(self, system->x, system->scratch);
  const double change = grid_system_norm(system, system->scratch), size = grid_system_norm(system, system->x),
               step = self->balance.step, round_off = 2e-15 * size;
  const double wanted = fmax(fmin(1e-9 * change, 1e-11 * fmax(size, change)),
                             round_off * (1 + step * self->solver->clock.diffusion) + 1e-300);
  return (Tolerance){wanted, fmax(wanted, round_off * step * fastest_rate(self))};
}

static CentraStatus iterate(Solver *solver, Balance balance) {
  GridSystem *system = system_of(solver->implicit);
  const Tolerance tolerance = choose_tolerance(solver->implicit);
  const double stretch = balance.step / solver->clock.matrix.step;
  bool renew = !(stretch < WIDEST_STRETCH && stretch > 1 / WIDEST_STRETCH);
  SolveReport report = {.reason = "too slow"};
  for (int matrices = 0; matrices < MOST_MATRICES; matrices++, renew = true) {
    if (renew) TRY(renew_matrix(solver, balance));
    TRY(grid_system_solve(system, balance.step / solver->clock.matrix.step, tolerance, &report));
    if (report.outcome == SOLVED) return CENTRA_OK;
    if (renew && (report.outcome == UNSOLVED || !report.newton_steps)) break;
  }
  return FAIL("the implicit diffusion does not converge (%s)", report.reason);
}

CentraStatus implicit_diffusion_solve(Solver *solver, Balance balance, Field *u, const Field **diffused) {
  TRY(create(solver, balance.with_source));
  DiffusionSolver *self = solver->implicit;
  if (!self->has_matrix && solver->clock.matrix.step > 0) TRY(make_matrix(solver));
  /* Held coefficients come first from the guess, and then from the solution that this gives. */
  for (int pass = held_fields(solver) ? 2 : 1; pass > 0; pass--) {
    aim_at(self, balance, u);
    hold_coefficients(self);
    evaluate_image(self, balance.with_source);
    choose_scales(self);
    grid_system_gather(system_of(self), &self->trial, system_of(self)->x);
    TRY(iterate(solver, balance));
    grid_system_scatter(system_of(self), system_of(self)->x, u);
  }
  aim_at(self, balance, u);
  evaluate_image(self, false);
  *diffused = &self->image;
  return CENTRA_OK;
}
