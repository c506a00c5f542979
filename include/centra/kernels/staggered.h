/* One step of the staggered scheme of Nessyahu and Tadmor (1990) in 1D, and of Jiang and Tadmor
 * (1998) in 2D. Without slopes it is the staggered Lax-Friedrichs scheme.
 *
 * See "Staggered schemes" in docs/methods.md.
 */
#ifndef CENTRA_KERNELS_STAGGERED_H
#define CENTRA_KERNELS_STAGGERED_H

#include "shares.h"

/* Each row's comment gives the column of its entry 0, counted from the strip's first old cell. */
typedef struct {
  CentraShares shares;
  CentraRow f[2], g[3];                  /* -1 */
  CentraRow slope_x, slope_y, predicted; /* 0 */
} CentraStaggered;

CENTRA_PASS centra_cell_fluxes(CentraStaggered *rows, int j) {
  const CentraSweep *sweep = rows->shares.strip.sweep;
  const int first = centra_first_old_cell(&rows->shares) - 1,
            count = centra_padded(rows->shares.strip.width + 3);
  const CentraPoint on_row = centra_on_row(sweep, j);
  const double *u = centra_cell(sweep->in, first, j), *x = sweep->centres[0] + first;
  const ptrdiff_t stride = sweep->in.var_stride;
  CentraRow *const flux[2] = {CENTRA_IN_RING(rows->f, j), CENTRA_IN_RING(rows->g, j)};
  CENTRA_ALONG(i, count) {
    CentraPoint at = centra_at_x(on_row, x[i]);
    centra_put_fluxes(&rows->shares.strip, flux, i, at, model_primitive(at, centra_load(u + i, stride)));
  }
}

CENTRA_PASS centra_predict(const CentraStaggered *rows, int j, CentraRow *restrict predicted) {
  const CentraSweep *sweep = rows->shares.strip.sweep;
  const int count = centra_padded(rows->shares.strip.width + 1);
  const CentraLimiter along_x = centra_limiter(sweep->theta, 0.5 * sweep->ratio[0]);
  const CentraLimiter along_y = centra_limiter(sweep->theta, 0.5 * sweep->ratio[1]);
  const CentraRow *f = CENTRA_IN_RING(rows->f, j), *g = CENTRA_IN_RING(rows->g, j);
  const CentraRow *below = CENTRA_IN_RING(rows->g, j - 1), *above = CENTRA_IN_RING(rows->g, j + 1);
  const double *u = centra_cell(sweep->in, centra_first_old_cell(&rows->shares), j);
  const ptrdiff_t stride = sweep->in.var_stride;
  CENTRA_ALONG(i, count) {
    CentraState loss = centra_slope_x(along_x, f, i);
    if (CENTRA_DIM == 2)
      loss = centra_add(loss, centra_slope(along_y, centra_get(below, i + 1), centra_get(g, i + 1),
                                           centra_get(above, i + 1)));
    centra_put(predicted, i, centra_subtract(centra_load(u + i, stride), loss));
  }
}

/* A quarter of each slope: the step from a cell's mean to that of its half. */
CENTRA_PASS centra_cell_slopes(CentraStaggered *rows, int j) {
  const CentraSweep *sweep = rows->shares.strip.sweep;
  const CentraLimiter limiter = centra_limiter(sweep->theta, 0.25);
  const int count = centra_padded(rows->shares.strip.width + 1);
  const ptrdiff_t up = sweep->in.row_stride;
  for (int k = 0; k < CENTRA_VARS; k++) {
    const double *u =
        centra_cell(sweep->in, centra_first_old_cell(&rows->shares), j) + k * sweep->in.var_stride;
    CENTRA_ALONG(i, count) {
      rows->slope_x.c[k][i] = centra_limit(limiter, u[i - 1], u[i], u[i + 1]);
      if (CENTRA_DIM == 2) rows->slope_y.c[k][i] = centra_limit(limiter, u[i - up], u[i], u[i + up]);
    }
  }
}

CENTRA_PASS centra_share_out(CentraStaggered *rows, int j) {
  const CentraSweep *sweep = rows->shares.strip.sweep;
  const int first = centra_first_old_cell(&rows->shares), count = centra_padded(rows->shares.strip.width + 1),
            ring = centra_ring(j, 2);
  const double *u = centra_cell(sweep->in, first, j), *x = sweep->centres[0] + first;
  const double reach[2] = {2 * sweep->ratio[0], 2 * sweep->ratio[1]};
  const ptrdiff_t stride = sweep->in.var_stride;
  CentraPoint on_row = centra_on_row(sweep, j);
  on_row.t += 0.5 * sweep->dt;
  CENTRA_ALONG(i, count) {
    CentraPoint at = centra_at_x(on_row, x[i]);
    CentraState w = model_primitive(at, centra_get(&rows->predicted, i)), mean = centra_load(u + i, stride);
    centra_put_shares(
        &rows->shares, ring, i, mean, mean,
        centra_axpy(centra_get(&rows->slope_x, i), reach[0], model_flux(at, 0, w)),
        centra_axpy(centra_get(&rows->slope_y, i), reach[1], model_flux(at, CENTRA_DIM - 1, w)));
  }
}

static void centra_staggered(const CentraSweep *sweep, CentraSweepResult *result) {
  CentraStaggered *rows = (CentraStaggered *)centra_begin_sweep(sweep);
  CentraStrip *strip = &rows->shares.strip;
  int from, to, lag = CENTRA_DIM - 1;
  centra_old_rows(sweep, &from, &to);
  while (centra_next_strip(strip)) {
    for (int j = from - 2 * lag; j <= to; j++) {
      centra_cell_fluxes(rows, j + lag);
      if (j < from) continue;
      centra_predict(rows, j, &rows->predicted);
      centra_cell_slopes(rows, j);
      centra_share_out(rows, j);
      centra_hand_out(&rows->shares, j, from);
    }
    centra_collect(strip, (int[]){strip->width + 3, strip->width + 3}, result);
  }
}

#endif
