#include "terms/grid_system.h"

#include <math.h>
#include <stdlib.h>

#include "base/parallel.h"
#include "implicit/module.h"

CentraStatus grid_system_create(GridSystem *system, SystemSpec spec) {
  const Mesh *mesh = system->space->mesh;
  const Domain *domain = mesh->domain;
  system->size = (size_t)system->count * (size_t)mesh->partition.count[0] * (size_t)mesh->partition.count[1];
  TRY(parallel_agree(mesh->comm, ALLOCATE(system->x, 2 * system->size)));
  system->scratch = system->x + system->size;
  spec.comm = mesh->comm;
  spec.dim = domain->dim;
  spec.unknowns = system->count;
  for (int axis = 0; axis < 2; axis++) {
    spec.cells[axis] = domain->cells[axis];
    spec.parts[axis] = mesh->partition.parts[axis];
    spec.first[axis] = mesh->partition.first[axis];
    spec.count[axis] = mesh->partition.count[axis];
    spec.periodic[axis] = domain->periodic[axis];
  }
  return module_create(spec, system->space->scheme->petsc, &system->backend, &system->system);
}

void grid_system_free(GridSystem *system) {
  if (system->system) system->backend->destroy(system->system);
  free(system->x);
}

void grid_system_gather(const GridSystem *system, const Field *field, double *values) {
  EACH_SEGMENT(segment, field) {
    const size_t first = field_block_index(field, segment) * (size_t)system->count;
    for (int n = 0; n < system->count; n++) {
      const double *cells = field_values(field, segment, system->variables[n]);
      const double factor = system->scale ? 1 / system->scale[system->variables[n]] : 1;
      for (int i = 0; i < segment.count; i++)
        values[first + (size_t)(n + i * system->count)] = factor * cells[i];
    }
  }
}

void grid_system_scatter(const GridSystem *system, const double *values, Field *field) {
  EACH_SEGMENT(segment, field) {
    const size_t first = field_block_index(field, segment) * (size_t)system->count;
    for (int n = 0; n < system->count; n++) {
      double *cells = field_values(field, segment, system->variables[n]);
      const double factor = system->scale ? system->scale[system->variables[n]] : 1;
      for (int i = 0; i < segment.count; i++)
        cells[i] = factor * values[first + (size_t)(n + i * system->count)];
    }
  }
}

double grid_system_norm(const GridSystem *system, const double *values) {
  double sum = 0;
  for (size_t n = 0; n < system->size; n++) sum += values[n] * values[n];
  MPI_Allreduce(MPI_IN_PLACE, &sum, 1, MPI_DOUBLE, MPI_SUM, system->space->mesh->comm);
  return sqrt(sum);
}

/* The solver's time includes the halo exchanges of its residuals. */
static CentraStatus account(const GridSystem *system, double start, double halo_seconds, bool succeeded) {
  double *seconds = system->space->costs->seconds;
  seconds[PHASE_SOLVER] += MPI_Wtime() - start;
  seconds[PHASE_HALO] = halo_seconds;
  return module_outcome(system->space->mesh->comm, system->backend, succeeded, CENTRA_FAILED);
}

CentraStatus grid_system_linearise(GridSystem *system, const double *steps) {
  const double start = MPI_Wtime(), halo_seconds = system->space->costs->seconds[PHASE_HALO];
  system->space->costs->linearisations++;
  return account(system, start, halo_seconds,
                 system->backend->linearise(system->system, system->scratch, steps));
}

CentraStatus grid_system_solve(GridSystem *system, double stretch, Tolerance tolerance, SolveReport *report) {
  Costs *costs = system->space->costs;
  const double start = MPI_Wtime(), halo_seconds = costs->seconds[PHASE_HALO];
  TRY(account(system, start, halo_seconds,
              system->backend->solve(system->system, stretch, tolerance, system->x, report)));
  costs->linear_solves += report->linear_solves;
  costs->linear_iterations += report->linear_iterations;
  return CENTRA_OK;
}
