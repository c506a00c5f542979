/* One step of the staggered scheme of Nessyahu and Tadmor (1990) in 1D, and of Jiang and Tadmor
 * (1998) in 2D. Without slopes it is the staggered Lax-Friedrichs scheme.
 *
 * Each old cell hands a share to the new cells on its corners: the mean of its reconstruction over
 * that quarter, plus what flows there across its centre lines during the step.
 */
#ifndef CENTRA_KERNELS_STAGGERED_H
#define CENTRA_KERNELS_STAGGERED_H

#include "defaults.h"
#include "minmod.h"

/* Each row's comment gives the column of its entry 0, counted from the strip's first old cell. */
typedef struct {
  CentraStrip strip;
  CentraRow f[2], g[3];                       /* -1 */
  CentraRow slope_x, slope_y, predicted;      /* 0 */
  CentraRow to_ne[2], to_nw[2], to_se, to_sw; /* 0; 1D uses the last two */
} CentraShares;

CENTRA_INLINE int centra_first_old_cell(const CentraShares *shares) {
  return shares->strip.first - shares->strip.sweep->shift;
}

CENTRA_PASS centra_cell_fluxes(CentraShares *shares, int j) {
  const CentraSweep *sweep = shares->strip.sweep;
  const int first = centra_first_old_cell(shares) - 1, count = centra_padded(shares->strip.width + 3);
  const CentraPoint on_row = centra_on_row(sweep, j);
  const double *u = centra_cell(sweep->in, first, j), *x = sweep->centres[0] + first;
  const ptrdiff_t stride = sweep->in.var_stride;
  CentraRow *flux[2] = {&shares->f[centra_ring(j, 2)], &shares->g[centra_ring(j, 3)]};
  CENTRA_ALONG(i, count) {
    CentraPoint at = centra_at_x(on_row, x[i]);
    CentraState w = model_primitive(at, centra_load(u + i, stride));
    CENTRA_UNROLLED(axis, CENTRA_DIM) {
      double *speed = &shares->strip.speed[axis][i];
      centra_put(flux[axis], i, model_flux(at, axis, w));
      *speed = centra_max(centra_magnitude(model_speeds(at, axis, w)), *speed);
    }
  }
}

CENTRA_PASS centra_predict(CentraShares *shares, int j) {
  const CentraSweep *sweep = shares->strip.sweep;
  const int first = centra_first_old_cell(shares), count = centra_padded(shares->strip.width + 1);
  const CentraLimiter along_x = centra_limiter(sweep->theta, 0.5 * sweep->ratio[0]);
  const CentraLimiter along_y = centra_limiter(sweep->theta, 0.5 * sweep->ratio[1]);
  const CentraRow *f = &shares->f[centra_ring(j, 2)], *g = &shares->g[centra_ring(j, 3)];
  const CentraRow *below = &shares->g[centra_ring(j - 1, 3)], *above = &shares->g[centra_ring(j + 1, 3)];
  const double *u = centra_cell(sweep->in, first, j), *x = sweep->centres[0] + first;
  const ptrdiff_t stride = sweep->in.var_stride;
  const CentraPoint on_row = centra_on_row(sweep, j);
  const double half_dt = sweep->theta > 0 ? 0.5 * sweep->dt : 0;
  CENTRA_ALONG(i, count) {
    CentraPoint at = centra_at_x(on_row, x[i]);
    CentraState here = centra_load(u + i, stride), loss = centra_slope_x(along_x, f, i);
    if (CENTRA_DIM == 2) {
      loss = centra_add(loss, centra_slope(along_y, centra_get(below, i + 1), centra_get(g, i + 1),
                                           centra_get(above, i + 1)));
    }
    centra_put(&shares->predicted, i,
               centra_add_source(at, centra_subtract(here, loss), half_dt, model_primitive(at, here)));
  }
}

/* A quarter of each slope: the step from a cell's mean to that of its half. */
CENTRA_PASS centra_cell_slopes(CentraShares *shares, int j) {
  const CentraSweep *sweep = shares->strip.sweep;
  const CentraLimiter limiter = centra_limiter(sweep->theta, 0.25);
  const int count = centra_padded(shares->strip.width + 1);
  const ptrdiff_t up = sweep->in.row_stride;
  for (int k = 0; k < CENTRA_VARS; k++) {
    const double *u = centra_cell(sweep->in, centra_first_old_cell(shares), j) + k * sweep->in.var_stride;
    CENTRA_ALONG(i, count) {
      shares->slope_x.c[k][i] = centra_limit(limiter, u[i - 1], u[i], u[i + 1]);
      if (CENTRA_DIM == 2) shares->slope_y.c[k][i] = centra_limit(limiter, u[i - up], u[i], u[i + up]);
    }
  }
}

/* The old cells under a troubled new one lose their slopes. */
CENTRA_PASS centra_flatten_parents(CentraShares *shares, int j) {
  const CentraSweep *sweep = shares->strip.sweep;
  const double *flag =
      centra_cell(sweep->troubled, shares->strip.first, CENTRA_DIM == 2 ? j + sweep->shift : 0);
  const double *u = centra_cell(sweep->in, centra_first_old_cell(shares), j);
  const ptrdiff_t up = CENTRA_DIM == 2 ? sweep->troubled.row_stride : 0;
  const CentraState flat = {{0}};
  for (int i = 0; i < shares->strip.width + 1; i++) {
    if (flag[i] + flag[i - 1] + flag[i - up] + flag[i - up - 1] == 0) continue;
    centra_put(&shares->slope_x, i, flat);
    centra_put(&shares->slope_y, i, flat);
    centra_put(&shares->predicted, i, centra_load(u + i, sweep->in.var_stride));
  }
}

CENTRA_PASS centra_share_out(CentraShares *shares, int j) {
  const CentraSweep *sweep = shares->strip.sweep;
  const int first = centra_first_old_cell(shares), count = centra_padded(shares->strip.width + 1);
  const double *u = centra_cell(sweep->in, first, j), *x = sweep->centres[0] + first;
  const double dt = sweep->dt, reach[2] = {2 * sweep->ratio[0], 2 * sweep->ratio[1]};
  const ptrdiff_t stride = sweep->in.var_stride;
  CentraPoint on_row = centra_on_row(sweep, j);
  on_row.t += 0.5 * dt;
  CentraRow *to_ne = &shares->to_ne[centra_ring(j, 2)], *to_nw = &shares->to_nw[centra_ring(j, 2)];
  CENTRA_ALONG(i, count) {
    CentraPoint at = centra_at_x(on_row, x[i]);
    CentraState w = model_primitive(at, centra_get(&shares->predicted, i));
    CentraState mean = centra_add_source(at, centra_load(u + i, stride), dt, w);
    CentraState southeast = centra_axpy(centra_get(&shares->slope_x, i), reach[0], model_flux(at, 0, w));
    CentraState northeast = southeast;
    if (CENTRA_DIM == 2) {
      CentraState north =
          centra_axpy(centra_get(&shares->slope_y, i), reach[1], model_flux(at, CENTRA_DIM - 1, w));
      northeast = centra_add(northeast, north);
      southeast = centra_subtract(southeast, north);
      centra_put(to_ne, i, centra_add(mean, northeast));
      centra_put(to_nw, i, centra_subtract(mean, southeast));
    }
    centra_put(&shares->to_se, i, centra_add(mean, southeast));
    centra_put(&shares->to_sw, i, centra_subtract(mean, northeast));
  }
}

/* The new row under old row j. Summing by diagonals keeps every symmetry of the data exact. */
CENTRA_PASS centra_gather(CentraShares *shares, int j) {
  const CentraSweep *sweep = shares->strip.sweep;
  const CentraRow *from_sw = &shares->to_ne[centra_ring(j - 1, 2)],
                  *from_se = &shares->to_nw[centra_ring(j - 1, 2)];
  const CentraPoint on_row = centra_at_y(sweep->at, sweep->faces[1][j]);
  const double *x = sweep->faces[0] + centra_first_old_cell(shares) + 1;
  const ptrdiff_t stride = sweep->out.var_stride;
  const int count = shares->strip.width;
  double *out = centra_cell(sweep->out, shares->strip.first, CENTRA_DIM == 2 ? j - 1 + sweep->shift : 0);
  CENTRA_ALONG(i, count) {
    CentraState rising = centra_get(&shares->to_sw, i + 1), falling = centra_get(&shares->to_se, i);
    if (CENTRA_DIM == 2) {
      rising = centra_add(rising, centra_get(from_sw, i));
      falling = centra_add(falling, centra_get(from_se, i + 1));
    }
    CentraState u = centra_scale(CENTRA_DIM == 2 ? 0.25 : 0.5, centra_add(rising, falling));
    centra_store(out + i, stride, u);
    shares->strip.fault[i] += centra_fault(centra_at_x(on_row, x[i]), u);
  }
}

static inline void centra_shares_of_row(CentraShares *shares, int j) {
  centra_predict(shares, j);
  centra_cell_slopes(shares, j);
  if (shares->strip.sweep->troubled.origin) centra_flatten_parents(shares, j);
  centra_share_out(shares, j);
}

static inline void centra_staggered_strip(CentraShares *shares) {
  if (CENTRA_DIM == 1) {
    centra_cell_fluxes(shares, 0);
    centra_shares_of_row(shares, 0);
    centra_gather(shares, 0);
    return;
  }
  const CentraSweep *sweep = shares->strip.sweep;
  const int from = sweep->from[1] - sweep->shift, to = sweep->to[1] - sweep->shift;
  for (int j = from - 2; j <= to; j++) {
    centra_cell_fluxes(shares, j + 1);
    if (j >= from) centra_shares_of_row(shares, j);
    if (j > from) centra_gather(shares, j);
  }
}

static void centra_staggered(const CentraSweep *sweep, CentraSweepResult *result) {
  CentraShares shares = {.strip.sweep = sweep};
  while (centra_next_strip(&shares.strip)) {
    centra_staggered_strip(&shares);
    centra_collect(&shares.strip, (int[]){shares.strip.width + 3, shares.strip.width + 3}, result);
  }
}

#endif
