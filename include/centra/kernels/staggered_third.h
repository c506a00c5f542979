/* One step of a third-order staggered scheme, after Liu and Tadmor and Levy, Puppo and Russo.
 *
 * A quadratic gives each cell's centre value and the means of its quarters. Heun's third-order method
 * carries the centre values on, and yields the flux averaged over the step, which a parabola spreads
 * along the centre lines. One weight per cell blends all this into the second-order scheme near a jump.
 *
 * See "Third-order staggered scheme" in docs/methods.md.
 */
#ifndef CENTRA_KERNELS_STAGGERED_THIRD_H
#define CENTRA_KERNELS_STAGGERED_THIRD_H

#include "shares.h"

enum { CENTRA_THIRD_REACH = 3 }; /* entry 0 of each row lies this far before the strip's first old cell */

typedef struct {
  CentraShares shares;
  double smoothness[4][CENTRA_ROW_LENGTH];
  CentraRow centre[3];
  CentraRow flux[3][2][3]; /* at the start, after a third, and averaged over the step; by axis */
} CentraStaggeredThird;

/* Variables differ in unit, so each counts relative to its size and to what flows of it in a step. */
CENTRA_PASS centra_find_smoothness(CentraStaggeredThird *rows, int j) {
  const CentraSweep *sweep = rows->shares.strip.sweep;
  const int first = centra_first_old_cell(&rows->shares) - CENTRA_THIRD_REACH;
  const int count = centra_padded(rows->shares.strip.width + 1 + 2 * CENTRA_THIRD_REACH);
  const CentraPoint on_row = centra_on_row(sweep, j);
  const double *u = centra_cell(sweep->in, first, j), *x = sweep->centres[0] + first;
  const double ratio[2] = {sweep->ratio[0], sweep->ratio[1]};
  const ptrdiff_t stride = sweep->in.var_stride, up = sweep->in.row_stride;
  double *smoothness = *CENTRA_IN_RING(rows->smoothness, j);
  CENTRA_ALONG(i, count) {
    CentraPoint at = centra_at_x(on_row, x[i]);
    CentraState here = centra_load(u + i, stride), f = centra_flux_of(at, 0, here),
                g = centra_flux_of(at, CENTRA_DIM - 1, here);
    CentraVariation sum = {0, 0};
    CENTRA_EACH(k) {
      const double *v = u + i + k * stride;
      CentraVariation across = centra_variation(v[-2], v[-1], v[0], v[1], v[2]), upward = {0, 0};
      if (CENTRA_DIM == 2) upward = centra_variation(v[-2 * up], v[-up], v[0], v[up], v[2 * up]);
      double flow = ratio[0] * fabs(f.c[k]) + (CENTRA_DIM == 2 ? ratio[1] * fabs(g.c[k]) : 0),
             change = across.first + upward.first;
      double weight = 1 / ((fabs(v[0]) + 1e-300) + (flow + change));
      sum =
          (CentraVariation){sum.first + weight * change, sum.third + weight * (across.third + upward.third)};
    }
    smoothness[i] = centra_smoothness(sum, 1);
  }
}

CENTRA_INLINE double centra_second_difference(double before, double here, double after) {
  return (after - here) - (here - before);
}

/* A quadratic's mean exceeds its centre value by 1/24 of its second difference. */
CENTRA_PASS centra_centre_values(CentraStaggeredThird *rows, int j) {
  const CentraSweep *sweep = rows->shares.strip.sweep;
  const int first = centra_first_old_cell(&rows->shares) - CENTRA_THIRD_REACH;
  const int count = centra_padded(rows->shares.strip.width + 1 + 2 * CENTRA_THIRD_REACH);
  const CentraPoint on_row = centra_on_row(sweep, j);
  const double *u = centra_cell(sweep->in, first, j), *x = sweep->centres[0] + first,
               *smoothness = *CENTRA_IN_RING(rows->smoothness, j);
  const ptrdiff_t stride = sweep->in.var_stride, up = sweep->in.row_stride;
  CentraRow *centre = CENTRA_IN_RING(rows->centre, j), *const flux[2] = {CENTRA_IN_RING(rows->flux[0][0], j),
                                                                         CENTRA_IN_RING(rows->flux[0][1], j)};
  CENTRA_ALONG(i, count) {
    CentraPoint at = centra_at_x(on_row, x[i]);
    CentraState value;
    CENTRA_EACH(k) {
      const double *v = u + i + k * stride;
      double curvature = centra_second_difference(v[-1], v[0], v[1]) +
                         (CENTRA_DIM == 2 ? centra_second_difference(v[-up], v[0], v[up]) : 0);
      value.c[k] = v[0] - (1.0 / 24) * smoothness[i] * curvature;
    }
    centra_put(centre, i, value);
    centra_put_fluxes(&rows->shares.strip, flux, i, at, model_primitive(at, value));
  }
}

/* The central slope as far as the data are smooth, and the limited one for the rest. */
CENTRA_INLINE double centra_blend(CentraLimiter limiter, double smoothness, double before, double here,
                                  double after) {
  double limited = centra_limit(limiter, before, here, after);
  return limited + smoothness * (0.5 * (after - before) - limited);
}

/* From the fluxes of stage - 1, those at stage / 3 of the step; the last are averaged with the first, 3 to 1.
 */
CENTRA_PASS centra_advance_centres(CentraStaggeredThird *rows, int stage, int j) {
  const CentraSweep *sweep = rows->shares.strip.sweep;
  const int count = centra_padded(rows->shares.strip.width + 1 + 2 * (CENTRA_THIRD_REACH - stage));
  const CentraLimiter limiter = centra_limiter(sweep->theta, 1);
  const double *x = sweep->centres[0] + centra_first_old_cell(&rows->shares) - CENTRA_THIRD_REACH,
               *smoothness = *CENTRA_IN_RING(rows->smoothness, j);
  const double ratio[2] = {stage * sweep->ratio[0] / 3, stage * sweep->ratio[1] / 3},
               kept = stage == 2 ? 0.25 : 0;
  const CentraRow *f = CENTRA_IN_RING(rows->flux[stage - 1][0], j), *g = rows->flux[stage - 1][1],
                  *centre = CENTRA_IN_RING(rows->centre, j);
  const CentraRow *below = &g[centra_ring(j - 1, 3)], *level = &g[centra_ring(j, 3)],
                  *above = &g[centra_ring(j + 1, 3)];
  const int ring = centra_ring(j, 3);
  CentraPoint on_row = centra_on_row(sweep, j);
  on_row.t += stage * sweep->dt / 3;
  CENTRA_ALONG(n, count) {
    const int i = n + stage;
    CentraPoint at = centra_at_x(on_row, x[i]);
    CentraState u = centra_get(centre, i);
    CENTRA_EACH(k) {
      double loss =
          ratio[0] * centra_blend(limiter, smoothness[i], f->c[k][i - 1], f->c[k][i], f->c[k][i + 1]);
      if (CENTRA_DIM == 2)
        loss +=
            ratio[1] * centra_blend(limiter, smoothness[i], below->c[k][i], level->c[k][i], above->c[k][i]);
      u.c[k] -= loss;
    }
    CENTRA_UNROLLED(axis, CENTRA_DIM) {
      CentraState flux = centra_flux_of(at, axis, u);
      centra_put(&rows->flux[stage][axis][ring], i,
                 centra_axpy(flux, kept, centra_subtract(centra_get(&rows->flux[0][axis][ring], i), flux)));
    }
  }
}

/* Over half a centre line, a parabola's slope counts 1/8 and its second difference 1/24. Over a quarter cell,
 * the mixed difference counts 1/64. */
CENTRA_PASS centra_share_out_third(CentraStaggeredThird *rows, int j) {
  const CentraSweep *sweep = rows->shares.strip.sweep;
  const int count = centra_padded(rows->shares.strip.width + 1), ring = centra_ring(j, 2);
  const CentraLimiter limiter = centra_limiter(sweep->theta, 1);
  const double *u = centra_cell(sweep->in, centra_first_old_cell(&rows->shares), j),
               *smoothness = *CENTRA_IN_RING(rows->smoothness, j);
  const double reach[2] = {2 * sweep->ratio[0], 2 * sweep->ratio[1]};
  const ptrdiff_t stride = sweep->in.var_stride, up = sweep->in.row_stride;
  const CentraRow *f = CENTRA_IN_RING(rows->flux[2][0], j), *g = CENTRA_IN_RING(rows->flux[2][1], j);
  const CentraRow *below = CENTRA_IN_RING(rows->flux[2][0], j - 1),
                  *above = CENTRA_IN_RING(rows->flux[2][0], j + 1);
  CENTRA_ALONG(n, count) {
    const int i = n + CENTRA_THIRD_REACH;
    CentraState mean = centra_load(u + n, stride), east, north = {{0}}, twist = {{0}};
    CENTRA_EACH(k) {
      const double *v = u + n + k * stride, *gs = &g->c[k][i];
      east.c[k] = 0.25 * centra_blend(limiter, smoothness[i], v[-1], v[0], v[1]) + reach[0] * f->c[k][i];
      if (CENTRA_DIM == 1) continue;
      north.c[k] = 0.25 * centra_blend(limiter, smoothness[i], v[-up], v[0], v[up]) + reach[1] * gs[0];
      east.c[k] += (1.0 / 24) * smoothness[i] * reach[0] *
                   centra_second_difference(below->c[k][i], f->c[k][i], above->c[k][i]);
      north.c[k] += (1.0 / 24) * smoothness[i] * reach[1] * centra_second_difference(gs[-1], gs[0], gs[1]);
      double tilt = reach[0] * (above->c[k][i] - below->c[k][i]) + reach[1] * (gs[1] - gs[-1]);
      twist.c[k] = smoothness[i] * (tilt / 8 + ((v[up + 1] + v[-up - 1]) - (v[up - 1] + v[1 - up])) / 64);
    }
    centra_put_shares(&rows->shares, ring, n, centra_add(mean, twist), centra_subtract(mean, twist), east,
                      north);
  }
}

static void centra_staggered_third(const CentraSweep *sweep, CentraSweepResult *result) {
  CentraStaggeredThird *rows = (CentraStaggeredThird *)centra_begin_sweep(sweep);
  CentraStrip *strip = &rows->shares.strip;
  int from, to, lag = CENTRA_DIM - 1;
  centra_old_rows(sweep, &from, &to);
  while (centra_next_strip(strip)) {
    for (int j = from - 3 * lag; j <= to + 3 * lag; j++) {
      centra_find_smoothness(rows, j);
      centra_centre_values(rows, j);
      if (j >= from - lag) centra_advance_centres(rows, 1, j - lag);
      if (j >= from + lag) centra_advance_centres(rows, 2, j - 2 * lag);
      if (j < from + 3 * lag) continue;
      centra_share_out_third(rows, j - 3 * lag);
      centra_hand_out(&rows->shares, j - 3 * lag, from);
    }
    const int columns = strip->width + 1 + 2 * CENTRA_THIRD_REACH;
    centra_collect(strip, (int[]){columns, columns}, result);
  }
}

#endif
