#include "terms/poisson_direct.h"

#include <stdlib.h>

#include "base/parallel.h"

static CentraStatus factorise(PoissonDirect *self, const PoissonSides *sides) {
  const Domain *domain = self->domain;
  const int axis = domain->dim - 1;
  const Lines *lines = &self->lines[axis];
  if (axis == 0)
    return tridiagonal_create(lines->owned, domain->cells[0], sides->ends[0], &(double){0},
                              &self->tridiagonal);
  TRY(line_modes_create(domain->cells[0], sides->ends[0], &self->modes));
  const double aspect = domain->spacing[1] / domain->spacing[0];
  double *shifts;
  TRY(ALLOCATE(shifts, (size_t)lines->owned + 1));
  for (int i = 0; i < lines->owned; i++)
    shifts[i] = aspect * aspect * line_modes_eigenvalue(&self->modes, lines_first(lines) + i);
  const CentraStatus status =
      tridiagonal_create(lines->owned, domain->cells[1], sides->ends[1], shifts, &self->tridiagonal);
  free(shifts);
  return status;
}

CentraStatus poisson_direct_create(const Mesh *mesh, const PoissonSides *sides, PoissonDirect *self) {
  self->domain = mesh->domain;
  for (int axis = 0; axis < mesh->domain->dim; axis++)
    TRY(lines_create_for_block(mesh, axis, &self->lines[axis]));
  return parallel_agree(mesh->comm, factorise(self, sides));
}

void poisson_direct_free(PoissonDirect *self) {
  for (int axis = 0; axis < 2; axis++) lines_free(&self->lines[axis]);
  line_modes_free(&self->modes);
  tridiagonal_free(&self->tridiagonal);
}

static void transform_rows(PoissonDirect *self, void (*transform)(const LineModes *, int, double *),
                           double *block) {
  Lines *rows = &self->lines[0];
  transform(&self->modes, rows->owned, lines_from_block(rows, block));
  lines_to_block(rows, block);
}

void poisson_direct_solve(PoissonDirect *self, double *block) {
  const int axis = self->domain->dim - 1;
  const double spacing = self->domain->spacing[axis], gain = axis ? line_modes_gain(&self->modes) : 1;
  if (axis) transform_rows(self, line_modes_analyse, block);
  tridiagonal_solve(&self->tridiagonal, -spacing * spacing / gain,
                    lines_from_block(&self->lines[axis], block));
  lines_to_block(&self->lines[axis], block);
  if (axis) transform_rows(self, line_modes_synthesise, block);
}
