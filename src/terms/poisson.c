#include "terms/poisson.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "base/number.h"
#include "base/parallel.h"

static const Domain *domain_of(const Poisson *self) { return self->system.space->mesh->domain; }

static void load_potential(Poisson *self, const double *x) {
  grid_system_scatter(&self->system, x, &self->fields);
  space_fill_ghosts(self->system.space, &self->fields, OF_FIELDS, self->time);
}

static double inverse_square(const Domain *domain, int axis) {
  return axis < domain->dim ? 1 / (domain->spacing[axis] * domain->spacing[axis]) : 0;
}

static void residual(void *context, const double *x, double *f) {
  Poisson *self = context;
  const double along_x = inverse_square(domain_of(self), 0), along_y = inverse_square(domain_of(self), 1);
  load_potential(self, x);
  EACH_SEGMENT(segment, &self->fields) {
    const double *v = field_values(&self->fields, segment, self->system.variables[0]);
    const ptrdiff_t up = field_step(&self->fields, segment.patch, 1);
    const size_t first = field_block_index(&self->fields, segment);
    for (size_t n = first; n < first + (size_t)segment.count; n++, v++)
      f[n] = self->charge[n] - (along_x * ((v[1] - v[0]) - (v[0] - v[-1])) + along_y * ((v[up] - v[0]) - (v[0] - v[-up])));
  }
}

/* Whether no side fixes the potential: a constant one then has no residual. */
static bool is_singular(Poisson *self) {
  GridSystem *system = &self->system;
  double *raised = self->charge + system->size;
  residual(self, system->x, system->scratch);
  for (size_t n = 0; n < system->size; n++) system->x[n] = 1;
  residual(self, system->x, raised);
  for (size_t n = 0; n < system->size; n++) raised[n] -= system->scratch[n];
  return grid_system_norm(system, raised) == 0;
}

static CentraStatus allocate(const Space *space, size_t cells, Poisson *self) {
  TRY(field_create(space->mesh, space->physics->kernels->vars, &self->fields));
  return ALLOCATE(self->charge, 4 * cells); /* the rest is for is_singular() */
}

CentraStatus poisson_create(Space *space, Poisson *self) {
  const size_t cells = (size_t)space->mesh->partition.count[0] * (size_t)space->mesh->partition.count[1];
  TRY(parallel_agree(space->mesh->comm, allocate(space, cells, self)));
  self->system = (GridSystem){space, .count = 1, .variables = {space->physics->kernels->potential}, cells, self->charge + 2 * cells, self->charge + 3 * cells};
  self->singular = is_singular(self);
  self->system.x = NULL;
  return grid_system_create(&self->system, (SystemSpec){.prefix = "poisson_",
                                                        .linear = true,
                                                        .elliptic = true,
                                                        .singular = self->singular,
                                                        .residual = residual,
                                                        .context = self});
}

void poisson_free(Poisson *self) {
  grid_system_free(&self->system);
  field_free(&self->fields);
  free(self->charge);
}

/* With no charge and at t = 0, so that a resumed run makes the very same matrix. */
static CentraStatus make_matrix(Poisson *self) {
  memset(self->charge, 0, self->system.size * sizeof(double));
  memset(self->system.scratch, 0, self->system.size * sizeof(double));
  self->time = 0;
  self->has_matrix = true;
  return grid_system_linearise(&self->system, (double[]){0x1p40}); /* so large that given values round away */
}

/* Returns the mean. */
static double remove_mean(const GridSystem *system, double *values) {
  const Mesh *mesh = system->space->mesh;
  double sum = 0;
  for (size_t n = 0; n < system->size; n++) sum += values[n];
  MPI_Allreduce(MPI_IN_PLACE, &sum, 1, MPI_DOUBLE, MPI_SUM, mesh->comm);
  const double mean = sum / mesh->domain->cells[0] / mesh->domain->cells[1];
  for (size_t n = 0; n < system->size; n++) values[n] -= mean;
  return mean;
}

/* Where no side fixes the potential, a solution exists only if the charge adds up to zero. */
static void load_charge(Poisson *self, const Field *state) {
  const Physics *physics = self->system.space->physics;
  EACH_SEGMENT(segment, state)
    field_apply(physics->kernels->charge, physics_at(physics, self->time), state, segment, self->charge + field_block_index(state, segment), 0);
  if (self->singular) self->mean_charge = remove_mean(&self->system, self->charge);
}

static void store_solution(Poisson *self, Field *state) {
  const CentraKernels *kernels = self->system.space->physics->kernels;
  load_potential(self, self->system.x);
  grid_system_scatter(&self->system, self->system.x, state);
  for (int component = 0; component < kernels->dim; component++) {
    const int axis = kernels->stream_function ? kernels->dim - 1 - component : component;
    const double factor = (kernels->stream_function && axis ? 0.5 : -0.5) / domain_of(self)->spacing[axis];
    EACH_SEGMENT(segment, state) {
      const double *v = field_values(&self->fields, segment, kernels->potential);
      const ptrdiff_t step = field_step(&self->fields, segment.patch, axis);
      double *out = field_values(state, segment, kernels->potential + 1 + component);
      for (int i = 0; i < segment.count; i++) out[i] = factor * (v[i + step] - v[i - step]);
    }
  }
}

CentraStatus poisson_solve(Poisson *self, Field *state, double time) {
  GridSystem *system = &self->system;
  if (!self->has_matrix) TRY(make_matrix(self));
  self->time = time;
  load_charge(self, state);
  grid_system_gather(system, state, system->x);
  residual(self, system->x, system->scratch);
  const double round_off = 4e-15 * (inverse_square(domain_of(self), 0) + inverse_square(domain_of(self), 1)) *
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
CentraStatus poisson_start(Poisson *self, Field *state) {
  const Space *space = self->system.space;
  for (int pass = 0; pass < 2; pass++) TRY(poisson_solve(self, state, 0));
  const double cells = domain_cell_count(domain_of(self));
  if (fabs(self->mean_charge) > 1e-6 * grid_system_norm(&self->system, self->charge) / sqrt(cells))
    parallel_warn(space->mesh->comm,
                  "no side fixes %s, so the mean of its Laplacian, %s, is taken as a background and left out",
                  space->physics->kernels->info->fields[self->system.variables[0]],
                  BRIEF(self->mean_charge));
  return CENTRA_OK;
}
