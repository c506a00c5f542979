/* A Jacobian by coloured finite differences. PETSc's own colouring needs periodic sizes that are
 * multiples of three; here the cells left over get colours of their own. */
#include "implicit/petsc/system.h"

typedef struct {
  System *system;
  const double *x;
  double *nudged, *base, *response;
  int colour[2], unknown;
  double step;
} Probe;

static int regular_cells(const SystemSpec *spec, int axis) {
  return spec->periodic[axis] || spec->cells[axis] < 3 ? spec->cells[axis] / 3 * 3 : spec->cells[axis];
}

static int colour_count(const SystemSpec *spec, int axis) {
  return (regular_cells(spec, axis) ? 3 : 0) + spec->cells[axis] - regular_cells(spec, axis);
}

/* -1 outside the grid. */
static int colour_of(const SystemSpec *spec, int axis, int index) {
  const int cells = spec->cells[axis], regular = regular_cells(spec, axis);
  if (spec->periodic[axis]) index = (index + cells) % cells;
  if (index < 0 || index >= cells) return -1;
  return index < regular ? index % 3 : colour_count(spec, axis) - (cells - index);
}

/* Finds the cell of the probe's colour that is `index` or next to it. */
static bool find_nudged(const Probe *probe, int axis, int index, PetscInt *found) {
  for (int offset = -1; offset <= 1; offset++) {
    *found = index + offset;
    if (colour_of(&probe->system->spec, axis, index + offset) == probe->colour[axis]) return true;
  }
  return false;
}

static void nudge(const Probe *probe, size_t size) {
  const SystemSpec *spec = &probe->system->spec;
  memcpy(probe->nudged, probe->x, size * sizeof(double));
  for (int j = 0; j < spec->count[1]; j++) {
    for (int i = 0; colour_of(spec, 1, spec->first[1] + j) == probe->colour[1] && i < spec->count[0]; i++) {
      if (colour_of(spec, 0, spec->first[0] + i) == probe->colour[0])
        probe->nudged[probe->unknown + spec->unknowns * (i + (size_t)j * spec->count[0])] += probe->step;
    }
  }
}

static PetscErrorCode insert_responses(const Probe *probe) {
  const SystemSpec *spec = &probe->system->spec;
  MatStencil row = {0}, column = {.c = probe->unknown};
  size_t n = 0;
  for (row.j = spec->first[1]; row.j < spec->first[1] + spec->count[1]; row.j++) {
    for (row.i = spec->first[0]; row.i < spec->first[0] + spec->count[0]; row.i++) {
      for (row.c = 0; row.c < spec->unknowns; row.c++, n++) {
        const PetscScalar entry = (probe->response[n] - probe->base[n]) / probe->step;
        if (!find_nudged(probe, 0, (int)row.i, &column.i) || !find_nudged(probe, 1, (int)row.j, &column.j))
          continue;
        if (entry == 0 && (row.i != column.i || row.j != column.j || row.c != column.c)) continue;
        PetscCall(MatSetValuesStencil(probe->system->matrix, 1, &row, 1, &column, &entry, INSERT_VALUES));
      }
    }
  }
  return 0;
}

/* DMCreateMatrix() would store the whole box stencil, zeros included, or in 1D reserve no room at all. */
static PetscErrorCode create_empty_matrix(System *system, PetscInt size) {
  const SystemSpec *spec = &system->spec;
  const PetscInt per_row = spec->unknowns * (spec->dim == 1 ? 3 : 9);
  ISLocalToGlobalMapping numbering;
  PetscInt first[3], count[3];
  PetscCall(MatDestroy(&system->matrix));
  PetscCall(MatCreate(spec->comm, &system->matrix));
  PetscCall(MatSetSizes(system->matrix, size, size, PETSC_DETERMINE, PETSC_DETERMINE));
  PetscCall(MatSetBlockSize(system->matrix, spec->unknowns));
  PetscCall(MatSetType(system->matrix, MATAIJ));
  PetscCall(MatSeqAIJSetPreallocation(system->matrix, PetscMin(per_row, size), NULL));
  PetscCall(MatMPIAIJSetPreallocation(system->matrix, PetscMin(per_row, size), NULL, per_row, NULL));
  PetscCall(DMGetLocalToGlobalMapping(system->layout, &numbering));
  PetscCall(MatSetLocalToGlobalMapping(system->matrix, numbering, numbering));
  PetscCall(DMDAGetGhostCorners(system->layout, first, first + 1, first + 2, count, count + 1, count + 2));
  return MatSetStencil(system->matrix, spec->dim, count, first, spec->unknowns);
}

PetscErrorCode assemble_by_differences(System *system, const double *x, const double *steps) {
  const SystemSpec *spec = &system->spec;
  const size_t size = (size_t)spec->unknowns * spec->count[0] * spec->count[1];
  const int colours[2] = {colour_count(spec, 0), colour_count(spec, 1)};
  Probe probe = {system, x};
  PetscCall(create_empty_matrix(system, (PetscInt)size));
  PetscCall(PetscMalloc3(size, &probe.nudged, size, &probe.base, size, &probe.response));
  spec->residual(spec->context, x, probe.base);
  for (int n = 0; n < spec->unknowns * colours[0] * colours[1]; n++) {
    probe.colour[0] = n % colours[0];
    probe.colour[1] = n / colours[0] % colours[1];
    probe.unknown = n / (colours[0] * colours[1]);
    probe.step = steps[probe.unknown];
    nudge(&probe, size);
    spec->residual(spec->context, probe.nudged, probe.response);
    PetscCall(insert_responses(&probe));
  }
  PetscCall(PetscFree3(probe.nudged, probe.base, probe.response));
  PetscCall(MatAssemblyBegin(system->matrix, MAT_FINAL_ASSEMBLY));
  PetscCall(MatAssemblyEnd(system->matrix, MAT_FINAL_ASSEMBLY));
  return 0;
}
