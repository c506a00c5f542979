#include "schemes/sides.h"

#include <stdlib.h>

CentraStatus sides_create(const Boundary *boundary, const Grid *grid, Sides *sides) {
  const CentraKernels *kernels = boundary->physics->kernels;
  for (int n = 0; n < 2 * grid->shape.dim; n++) {
    const int axis = n / 2, end = n % 2, count = grid->count[1 - axis];
    if (grid->shape.periodic[axis] || !boundary_is_outer(grid, axis, end)) continue;
    CentraSide *side = &sides->of[axis][end];
    *side = (CentraSide){end * grid->count[axis], count, .odd = kernels->info->odd[axis],
                         .stride = 2 * count + 2};
    TRY(ALLOCATE(side->flux, (size_t)(kernels->vars * side->stride)));
    side->flux++; /* for half cell -1 */
    if (boundary->sides[axis][end].has_wall) TRY(ALLOCATE(sides->walls[axis][end], (size_t)count + 2));
  }
  return CENTRA_OK;
}

void sides_free(Sides *sides) {
  for (int n = 0; n < 4; n++) {
    double *flux = sides->of[n / 2][n % 2].flux;
    if (flux) free(flux - 1);
    free(sides->walls[n / 2][n % 2]);
  }
}

void sides_describe(const Sides *sides, const Boundary *boundary, const Field *field, bool for_diffusion,
                    CentraSweep *sweep) {
  for (int n = 0; n < 4; n++) {
    const int axis = n / 2, end = n % 2;
    bool *wall = sides->walls[axis][end];
    sweep->sides[axis][end] = sides->of[axis][end];
    if (!wall) continue;
    boundary_mark_walls(boundary, field, axis, end, sweep->at.t, for_diffusion, wall + 1);
    sweep->sides[axis][end].wall = wall + 1;
  }
}
