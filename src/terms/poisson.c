#include "terms/poisson.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "base/cpu.h"
#include "base/number.h"
#include "base/parallel.h"
#include "implicit/options.h"

static size_t block_size(const Mesh *mesh) {
  return (size_t)mesh->partition.count[0] * (size_t)mesh->partition.count[1];
}

static const char *potential_name(const Poisson *self) {
  const CentraKernels *kernels = self->space->physics->kernels;
  return kernels->info->fields[kernels->potential];
}

bool poisson_needs_petsc(const Space *space) {
  if (!space->physics->kernels->potential) return false;
  int needs = !poisson_sides(space).uniform || options_mention(space->scheme->petsc, "poisson_");
  MPI_Allreduce(MPI_IN_PLACE, &needs, 1, MPI_INT, MPI_LOR, space->mesh->comm);
  return needs;
}

static CentraStatus allocate(Poisson *self) {
  TRY(field_create(self->space->mesh, self->space->physics->kernels->vars, &self->fields));
  return ALLOCATE(self->block, block_size(self->space->mesh));
}

CentraStatus poisson_create(Space *space, Poisson *self) {
  self->space = space;
  TRY(parallel_agree(space->mesh->comm, allocate(self)));
  self->uses_petsc = poisson_needs_petsc(space);
  if (self->uses_petsc) {
    self->iterative = (PoissonIterative){.fields = &self->fields, .charge = self->block};
    return poisson_iterative_create(space, &self->iterative);
  }
  const PoissonSides sides = poisson_sides(space);
  return poisson_direct_create(space->mesh, &sides, &self->direct);
}

void poisson_free(Poisson *self) {
  poisson_direct_free(&self->direct);
  poisson_iterative_free(&self->iterative);
  field_free(&self->fields);
  free(self->block);
}

static void load_charge(Poisson *self, const Field *state, double time) {
  const Physics *physics = self->space->physics;
  EACH_SEGMENT(segment, state)
    field_apply(physics->kernels->charge, physics_at(physics, time), state, segment,
                self->block + field_block_index(state, segment), 0);
}

static CentraStatus solve_directly(Poisson *self, double time) {
  const double start = MPI_Wtime();
  poisson_sides_move_values(self->space, &self->fields, time, self->block);
  poisson_direct_solve(&self->direct, self->block);
  self->space->costs->seconds[PHASE_SOLVER] += MPI_Wtime() - start;
  /* What is not finite anywhere has spread to every cell. */
  return ON_ROOT(
      self->space->mesh->comm,
      isfinite(self->block[0])
          ? CENTRA_OK
          : FAIL("the Poisson equation has no finite solution: the state, or %s on a side, is not finite",
                 potential_name(self)));
}

VECTORISED static void store_solution(Poisson *self, Field *state, double time) {
  const CentraKernels *kernels = self->space->physics->kernels;
  field_unpack(&self->fields, kernels->potential, self->block);
  space_fill_ghosts(self->space, &self->fields, OF_FIELDS, time);
  EACH_SEGMENT(segment, state) {
    const double *v = field_values(&self->fields, segment, kernels->potential);
    memcpy(field_values(state, segment, kernels->potential), v, (size_t)segment.count * sizeof *v);
    for (int component = 0; component < kernels->dim; component++) {
      const int axis = kernels->stream_function ? kernels->dim - 1 - component : component;
      const double factor =
          (kernels->stream_function && axis ? 0.5 : -0.5) / segment.patch->domain->spacing[axis];
      const ptrdiff_t step = field_step(&self->fields, segment.patch, axis);
      double *out = field_values(state, segment, kernels->potential + 1 + component);
      for (int i = 0; i < segment.count; i++) out[i] = factor * (v[i + step] - v[i - step]);
    }
  }
}

CentraStatus poisson_solve(Poisson *self, Field *state, double time) {
  load_charge(self, state, time);
  TRY(self->uses_petsc ? poisson_iterative_solve(&self->iterative, state, time) : solve_directly(self, time));
  store_solution(self, state, time);
  return CENTRA_OK;
}

/* Where no side fixes the potential, a solution exists only if the charge adds up to zero. */
static void warn_of_background(Poisson *self, const Field *state) {
  const Mesh *mesh = self->space->mesh;
  load_charge(self, state, 0);
  const double mean = poisson_remove_mean(mesh, self->block);
  double squares = 0;
  for (size_t n = 0; n < block_size(mesh); n++) squares += self->block[n] * self->block[n];
  MPI_Allreduce(MPI_IN_PLACE, &squares, 1, MPI_DOUBLE, MPI_SUM, mesh->comm);
  if (fabs(mean) > 1e-6 * sqrt(squares / domain_cell_count(mesh->domain)))
    parallel_warn(mesh->comm,
                  "no side fixes %s, so the mean of its Laplacian, %s, is taken as a background and left out",
                  potential_name(self), BRIEF(mean));
}

/* PETSc's first solve starts from nothing and so stops early; the second refines it. */
CentraStatus poisson_start(Poisson *self, Field *state) {
  for (int pass = 0; pass <= self->uses_petsc; pass++) TRY(poisson_solve(self, state, 0));
  if (!poisson_sides_fix_level(self->space, &self->fields, 0)) warn_of_background(self, state);
  return CENTRA_OK;
}
