/* One stage of a semi-discrete central scheme with linear reconstruction, row by row. */
#ifndef CENTRA_KERNELS_SEMI_DISCRETE_H
#define CENTRA_KERNELS_SEMI_DISCRETE_H

#include "faces.h"
#include "minmod.h"

/* Each row's comment gives the column of its entry 0, counted from the strip's first. */
typedef struct {
  CentraStrip strip;
  CentraRow primitive[3];                /* -2 */
  CentraRow west, east, south, north[2]; /* -1 */
  CentraFluxes flux_x[2], flux_y[2];     /* 0 */
  CentraRow bed_gain[1 + CENTRA_BED];    /* 0 */
} CentraLinear;

/* Hancock's predictor: half a step from the cell's own slopes, with no numerical flux. */
CENTRA_INLINE CentraState centra_half_step(CentraPoint at, CentraState w, const CentraState half[2],
                                           const double ratio[2], const double spacing[2]) {
  CentraState loss[2];
#ifdef CENTRA_HAS_QUASILINEAR
  (void)spacing;
  CENTRA_UNROLLED(axis, CENTRA_DIM)
    loss[axis] = centra_scale(ratio[axis], model_quasilinear(at, axis, w, half[axis]));
  return centra_subtract(w, CENTRA_DIM == 2 ? centra_add(loss[0], loss[1]) : loss[0]);
#else
  CENTRA_UNROLLED(axis, CENTRA_DIM) {
    CentraPoint lower =
        axis ? centra_at_y(at, at.y - 0.5 * spacing[1]) : centra_at_x(at, at.x - 0.5 * spacing[0]);
    CentraPoint upper =
        axis ? centra_at_y(at, at.y + 0.5 * spacing[1]) : centra_at_x(at, at.x + 0.5 * spacing[0]);
    loss[axis] = centra_scale(0.5 * ratio[axis],
                              centra_subtract(model_flux(upper, axis, centra_add(w, half[axis])),
                                              model_flux(lower, axis, centra_subtract(w, half[axis]))));
  }
  return model_primitive(
      at, centra_subtract(model_conserved(at, w), CENTRA_DIM == 2 ? centra_add(loss[0], loss[1]) : loss[0]));
#endif
}

CENTRA_INLINE void centra_reconstruct_as(bool predict, CentraLinear *rows, int j) {
  const CentraSweep *sweep = rows->strip.sweep;
  const CentraLimiter limiter = centra_limiter(sweep->theta, 0.5);
  const CentraRow *below = CENTRA_IN_RING(rows->primitive, j - 1), *row = CENTRA_IN_RING(rows->primitive, j);
  const CentraRow *above = CENTRA_IN_RING(rows->primitive, j + 1);
  const int count = centra_padded(rows->strip.width + 2);
  const CentraPoint on_row = centra_on_row(sweep, j);
  const double *x = sweep->centres[0] + rows->strip.first - 1;
  const double ratio[2] = {sweep->ratio[0], sweep->ratio[1]},
               spacing[2] = {sweep->spacing[0], sweep->spacing[1]};
  CentraRow *north = CENTRA_IN_RING(rows->north, j);
  CENTRA_ALONG(i, count) {
    CentraState w = centra_get(row, i + 1), half[2];
    half[0] = half[1] = centra_slope_x(limiter, row, i);
    if (CENTRA_DIM == 2)
      half[1] = centra_slope(limiter, centra_get(below, i + 1), w, centra_get(above, i + 1));
    if (predict) w = centra_half_step(centra_at_x(on_row, x[i]), w, half, ratio, spacing);
    centra_put(&rows->west, i, centra_subtract(w, half[0]));
    centra_put(&rows->east, i, centra_add(w, half[0]));
    if (CENTRA_DIM == 2) {
      centra_put(&rows->south, i, centra_subtract(w, half[1]));
      centra_put(north, i, centra_add(w, half[1]));
    }
  }
}

CENTRA_PASS centra_reconstruct(CentraLinear *rows, int j) { centra_reconstruct_as(false, rows, j); }
CENTRA_PASS centra_reconstruct_predicted(CentraLinear *rows, int j) { centra_reconstruct_as(true, rows, j); }

static inline void centra_linear_faces(CentraLinear *rows, int j) {
  const CentraSides sides = {{&rows->west, &rows->south}, {&rows->east, CENTRA_IN_RING(rows->north, j)}};
  (rows->strip.sweep->predict ? centra_reconstruct_predicted : centra_reconstruct)(rows, j);
  if (rows->strip.sweep->troubled.origin)
    centra_flatten_troubled(&rows->strip, j, 1, centra_from(CENTRA_IN_RING(rows->primitive, j), 1), sides);
  if (CENTRA_BED) centra_bed_gain(&rows->strip, j, 1, sides, CENTRA_IN_RING(rows->bed_gain, j));
}

static inline void centra_linear_strip(CentraLinear *rows) {
  CentraStrip *strip = &rows->strip;
  const int from = strip->sweep->from[1], to = strip->sweep->to[1], lag = CENTRA_DIM - 1;
  for (int j = from - 3 * lag; j < to + lag; j++) {
    centra_load_primitives(strip, j + lag, 2, CENTRA_IN_RING(rows->primitive, j + lag));
    if (j >= from - 1) centra_linear_faces(rows, j);
    if (j < from) continue;
    if (j < to)
      centra_fluxes_x(strip, j, &rows->east, centra_from(&rows->west, 1), *CENTRA_IN_RING(rows->flux_x, j));
    if (CENTRA_DIM == 2)
      centra_fluxes_y(strip, j, centra_from(CENTRA_IN_RING(rows->north, j - 1), 1),
                      centra_from(&rows->south, 1), *CENTRA_IN_RING(rows->flux_y, j));
    if (j < from + lag) continue;
    centra_update(
        strip, j - lag,
        (CentraBalance){*CENTRA_IN_RING(rows->flux_x, j - lag), *CENTRA_IN_RING(rows->flux_y, j - 1),
                        *CENTRA_IN_RING(rows->flux_y, j), CENTRA_IN_RING(rows->bed_gain, j - lag)});
  }
}

static void centra_semi_discrete(const CentraSweep *sweep, CentraSweepResult *result) {
  CentraLinear rows = {.strip.sweep = sweep};
  while (centra_next_strip(&rows.strip)) {
    centra_linear_strip(&rows);
    centra_collect(&rows.strip, (int[]){rows.strip.width + 1, rows.strip.width}, result);
  }
}

#endif
