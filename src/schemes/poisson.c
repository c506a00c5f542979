#include "schemes/poisson.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "base/number.h"
#include "base/parallel.h"
#include "schemes/grid_system.h"

typedef struct PoissonSolver {
  GridSystem system;
  double *charge;
  double time, mean_charge;
  bool singular, has_matrix;
} PoissonSolver;

/* Puts the potential into solver->shown, with its ghost cells, and returns the first cell's. */
static const double *show_potential(PoissonSolver *self, const double *x) {
  Solver *solver = self->system.solver;
  grid_system_scatter(&self->system, x, &solver->shown);
  solver_exchange(solver, &solver->shown);
  boundary_fill_fields(solver->boundary, &solver->shown, self->time);
  return solver->shown.view.origin + self->system.variables[0] * solver->shown.view.var_stride;
}

static double inverse_square(const Grid *grid, int axis) {
  return axis < grid->shape.dim ? 1 / (grid->spacing[axis] * grid->spacing[axis]) : 0;
}

static void residual(void *context, const double *x, double *f) {
  PoissonSolver *self = context;
  const Grid *grid = self->system.solver->grid;
  const double *row = show_potential(self, x), *charge = self->charge, along_x = inverse_square(grid, 0),
               along_y = inverse_square(grid, 1);
  const ptrdiff_t up = grid->shape.dim == 2 ? self->system.solver->shown.view.row_stride : 0;
  for (int j = 0; j < grid->count[1]; j++, row += up) {
    for (const double *v = row; v < row + grid->count[0]; v++)
      *f++ = *charge++ -
             (along_x * ((v[1] - v[0]) - (v[0] - v[-1])) + along_y * ((v[up] - v[0]) - (v[0] - v[-up])));
  }
}

/* Whether no side fixes the potential: a constant one then has no residual. */
static bool is_singular(PoissonSolver *self) {
  GridSystem *system = &self->system;
  double *raised = self->charge + system->size;
  residual(self, system->x, system->scratch);
  for (size_t n = 0; n < system->size; n++) system->x[n] = 1;
  residual(self, system->x, raised);
  for (size_t n = 0; n < system->size; n++) raised[n] -= system->scratch[n];
  return grid_system_norm(system, raised) == 0;
}

static CentraStatus allocate(Solver *solver, size_t cells) {
  TRY(ALLOCATE(solver->poisson, 1));
  return ALLOCATE(solver->poisson->charge, 4 * cells); /* the rest is for is_singular() */
}

CentraStatus poisson_create(Solver *solver) {
  const size_t cells = (size_t)solver->grid->count[0] * (size_t)solver->grid->count[1];
  TRY(parallel_agree(solver->grid->comm, allocate(solver, cells)));
  PoissonSolver *self = solver->poisson;
  self->system = (GridSystem){solver,
                              .count = 1,
                              .variables = {solver->physics->kernels->potential},
                              cells,
                              self->charge + 2 * cells,
                              self->charge + 3 * cells};
  self->singular = is_singular(self);
  self->system.x = NULL;
  return grid_system_create(&self->system, (SystemSpec){.prefix = "poisson_",
                                                        .linear = true,
                                                        .elliptic = true,
                                                        .singular = self->singular,
                                                        .residual = residual,
                                                        .context = self});
}

void poisson_free(Solver *solver) {
  if (!solver->poisson) return;
  grid_system_free(&solver->poisson->system);
  free(solver->poisson->charge);
  free(solver->poisson);
}

/* With no charge and at t = 0, so that a resumed run makes the very same matrix. */
static CentraStatus make_matrix(PoissonSolver *self) {
  memset(self->charge, 0, self->system.size * sizeof(double));
  memset(self->system.scratch, 0, self->system.size * sizeof(double));
  self->time = 0;
  self->has_matrix = true;
  return grid_system_linearise(&self->system, (double[]){0x1p40}); /* so large that given values round away */
}

/* Returns the mean. */
static double remove_mean(const GridSystem *system, double *values) {
  const Grid *grid = system->solver->grid;
  double sum = 0;
  for (size_t n = 0; n < system->size; n++) sum += values[n];
  MPI_Allreduce(MPI_IN_PLACE, &sum, 1, MPI_DOUBLE, MPI_SUM, grid->comm);
  const double mean = sum / grid->shape.cells[0] / grid->shape.cells[1];
  for (size_t n = 0; n < system->size; n++) values[n] -= mean;
  return mean;
}

/* Where no side fixes the potential, a solution exists only if the charge adds up to zero. */
static void load_charge(PoissonSolver *self, const Field *state) {
  const Physics *physics = self->system.solver->physics;
  const Grid *grid = state->grid;
  double *next = self->charge;
  EACH_SEGMENT(segment, state) {
    physics_map(physics->kernels->charge, grid_line(grid, segment, physics_at(physics, self->time)),
                field_cell(state, segment.cell), state->view.var_stride, next, 0);
    next += segment.count;
  }
  if (self->singular) self->mean_charge = remove_mean(&self->system, self->charge);
}

static void store_solution(PoissonSolver *self, Field *state) {
  const Solver *solver = self->system.solver;
  const CentraKernels *kernels = solver->physics->kernels;
  const double *potential = show_potential(self, self->system.x);
  grid_system_scatter(&self->system, self->system.x, state);
  for (int component = 0; component < kernels->dim; component++) {
    const int axis = kernels->stream_function ? kernels->dim - 1 - component : component;
    const double factor = (kernels->stream_function && axis ? 0.5 : -0.5) / solver->grid->spacing[axis];
    const ptrdiff_t step = axis ? state->view.row_stride : 1;
    EACH_SEGMENT(segment, state) {
      const double *v = potential + segment.cell[0] + segment.cell[1] * state->view.row_stride;
      double *out =
          field_cell(state, segment.cell) + (kernels->potential + 1 + component) * state->view.var_stride;
      for (int i = 0; i < segment.count; i++) out[i] = factor * (v[i + step] - v[i - step]);
    }
  }
}

CentraStatus poisson_solve(Solver *solver, Field *state, double time) {
  PoissonSolver *self = solver->poisson;
  GridSystem *system = &self->system;
  if (!self->has_matrix) TRY(make_matrix(self));
  self->time = time;
  load_charge(self, state);
  grid_system_gather(system, state, system->x);
  residual(self, system->x, system->scratch);
  const double round_off = 4e-15 * (inverse_square(solver->grid, 0) + inverse_square(solver->grid, 1)) *
                           grid_system_norm(system, system->x);
  const double size = fmax(grid_system_norm(system, self->charge), grid_system_norm(system, system->scratch));
  SolveReport report;
  const double tolerance = fmax(1e-11 * size, round_off + 1e-300);
  TRY(grid_system_solve(system, 1, (Tolerance){tolerance, tolerance}, &report));
  if (report.outcome != SOLVED) return FAIL("the Poisson solve does not converge (%s)", report.reason);
  if (self->singular) remove_mean(system, system->x); /* the preconditioner adds any constant */
  store_solution(self, state);
  return CENTRA_OK;
}

/* The first solve starts from nothing and so stops early; the second refines it. */
CentraStatus poisson_start(Solver *solver, Field *state) {
  const PoissonSolver *self = solver->poisson;
  for (int pass = 0; pass < 2; pass++) TRY(poisson_solve(solver, state, 0));
  const double cells = (double)solver->grid->shape.cells[0] * solver->grid->shape.cells[1];
  if (fabs(self->mean_charge) > 1e-6 * grid_system_norm(&self->system, self->charge) / sqrt(cells))
    parallel_warn(solver->grid->comm,
                  "no side fixes %s, so the mean of its Laplacian, %s, is taken as a background and left out",
                  solver->physics->kernels->info->fields[self->system.variables[0]],
                  BRIEF(self->mean_charge));
  return CENTRA_OK;
}
