/* How a gas at rest is stratified, for the boundary conditions and the levels of a refined grid, as the
 * kernels of gravity.h take it. See "Gravity" in docs/methods.md. */
#ifndef CENTRA_STATE_HYDROSTATIC_H
#define CENTRA_STATE_HYDROSTATIC_H

#include <centra/kernels/scalar.h>

#include "models/physics.h"

/* Three cells in a line. */
typedef struct {
  double density[3], pressure[3];
} Column;

/* The fields of cell n of a column, from its conserved state. */
static inline void column_set(Column *column, int n, const Physics *physics, const double *fields,
                              ptrdiff_t stride) {
  column->density[n] = fields[0], column->pressure[n] = fields[physics->kernels->pressure * stride];
}

/* The size of each cell in scale heights, signed as `pull`, which is gravity times the spacing. It counts as
 * far as the pressures round the middle one bear that out. */
static inline void column_heights(const Column *column, double pull, double heights[3]) {
  const double held = centra_held_weight(pull * column->density[1], column->pressure, 0) / column->density[1];
  for (int n = 0; n < 3; n++) heights[n] = held * column->density[n] / column->pressure[n];
}

#endif
