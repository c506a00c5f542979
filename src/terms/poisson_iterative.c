#include "terms/poisson_iterative.h"

#include <math.h>
#include <string.h>

#include "terms/poisson_sides.h"

static double inverse_square(const PoissonIterative *self, int axis) {
  const Domain *domain = self->system.space->mesh->domain;
  return axis < domain->dim ? 1 / (domain->spacing[axis] * domain->spacing[axis]) : 0;
}

/* There is no charge until there is a matrix. */
static void residual(void *context, const double *x, double *f) {
  PoissonIterative *self = context;
  const double along_x = inverse_square(self, 0), along_y = inverse_square(self, 1);
  grid_system_scatter(&self->system, x, self->fields);
  space_fill_ghosts(self->system.space, self->fields, OF_FIELDS, self->time);
  EACH_SEGMENT(segment, self->fields) {
    const double *v = field_values(self->fields, segment, self->system.variables[0]);
    const ptrdiff_t up = field_step(self->fields, segment.patch, 1);
    const size_t first = field_block_index(self->fields, segment);
    for (size_t n = first; n < first + (size_t)segment.count; n++, v++)
      f[n] = (self->has_matrix ? self->charge[n] : 0) -
             (along_x * ((v[1] - v[0]) - (v[0] - v[-1])) + along_y * ((v[up] - v[0]) - (v[0] - v[-up])));
  }
}

static CentraStatus create_system(Space *space, PoissonIterative *self, bool singular) {
  self->singular = singular;
  self->system = (GridSystem){space, .count = 1, .variables = {space->physics->kernels->potential}};
  return grid_system_create(&self->system, (SystemSpec){.prefix = "poisson_",
                                                        .linear = true,
                                                        .elliptic = true,
                                                        .singular = self->singular,
                                                        .residual = residual,
                                                        .context = self});
}

CentraStatus poisson_iterative_create(Space *space, PoissonIterative *self) {
  self->timed = poisson_sides(space).timed;
  return create_system(space, self, !poisson_sides_fix_level(space, self->fields, 0));
}

void poisson_iterative_free(PoissonIterative *self) { grid_system_free(&self->system); }

/* With no charge, and at t = 0 unless the sides change, so that a resumed run makes the very same matrix. */
static CentraStatus make_matrix(PoissonIterative *self, double time) {
  Space *space = self->system.space;
  self->has_matrix = false;
  self->time = self->timed ? time : 0;
  if (self->timed) { /* whether it is singular may change too */
    grid_system_free(&self->system);
    TRY(create_system(space, self, !poisson_sides_fix_level(space, self->fields, time)));
  }
  memset(self->system.scratch, 0, self->system.size * sizeof(double));
  TRY(grid_system_linearise(&self->system, (double[]){0x1p40})); /* so large that given values round away */
  self->has_matrix = true;
  return CENTRA_OK;
}

double poisson_remove_mean(const Mesh *mesh, double *values) {
  const size_t size = (size_t)mesh->partition.count[0] * (size_t)mesh->partition.count[1];
  double sum = 0;
  for (size_t n = 0; n < size; n++) sum += values[n];
  MPI_Allreduce(MPI_IN_PLACE, &sum, 1, MPI_DOUBLE, MPI_SUM, mesh->comm);
  const double mean = sum / mesh->domain->cells[0] / mesh->domain->cells[1];
  for (size_t n = 0; n < size; n++) values[n] -= mean;
  return mean;
}

CentraStatus poisson_iterative_solve(PoissonIterative *self, const Field *guess, double time) {
  GridSystem *system = &self->system;
  const Mesh *mesh = system->space->mesh;
  if (!self->has_matrix || self->timed) TRY(make_matrix(self, time));
  self->time = time;
  if (self->singular) poisson_remove_mean(mesh, self->charge); /* or there is no solution */
  grid_system_gather(system, guess, system->x);
  residual(self, system->x, system->scratch);
  const double round_off =
      4e-15 * (inverse_square(self, 0) + inverse_square(self, 1)) * grid_system_norm(system, system->x);
  const double size = fmax(grid_system_norm(system, self->charge), grid_system_norm(system, system->scratch));
  SolveReport report;
  const double tolerance = fmax(1e-11 * size, round_off + 1e-300);
  TRY(grid_system_solve(system, 1, (Tolerance){tolerance, tolerance}, &report));
  if (report.outcome != SOLVED) return FAIL("the Poisson solve does not converge (%s)", report.reason);
  if (self->singular) poisson_remove_mean(mesh, system->x); /* the preconditioner adds any constant */
  memcpy(self->charge, system->x, system->size * sizeof *system->x);
  return CENTRA_OK;
}
