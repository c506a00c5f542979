/* One stage of a semi-discrete central scheme of order 3 or 5.
 *
 * Face means come from the polynomial through 3 or 5 cell means of the conserved variables. Each
 * primitive variable keeps that value where it is smooth, and is held within the bounds of the
 * generalised minmod where it is not. In 2D, Gauss quadrature along each face then adds what the
 * flux of the mean state misses.
 *
 * See "Orders 3 and 5" and "Quadrature along faces" in docs/methods.md.
 */
#ifndef CENTRA_KERNELS_HIGH_ORDER_H
#define CENTRA_KERNELS_HIGH_ORDER_H

#include "minmod.h"
#include "update.h"

/* Each row's comment gives the column of its entry 0, counted from the strip's first. */
typedef struct {
  CentraStrip strip;
  CentraRow primitive[5];                      /* -3 */
  CentraRow west, east, south, north[2];       /* -2 */
  CentraRow mean_x[5];                         /* 0: conserved states on the faces */
  CentraRow mean_y;                            /* -2 */
  CentraRow correction;                        /* 0 */
  CentraFluxes flux_x[3], flux_y[3];           /* 0 */
  CentraRow inner_gain[1 + 2 * CENTRA_FORCED]; /* 0 */
  double pressure[2][CENTRA_ROW_LENGTH];       /* 0 */
} CentraHighOrder;

/* For `count` cells from column `first` of the strip on. */
CENTRA_INLINE void centra_polynomial_as(bool fifth, const CentraStrip *strip, int axis, int j, int first,
                                        int count, CentraRow *lower, CentraRow *upper) {
  const CentraSweep *sweep = strip->sweep;
  const double *u = centra_cell(sweep->in, strip->first + first, j);
  const double *x = (axis ? sweep->centres[0] : sweep->faces[0]) + strip->first + first, *next_x = x + !axis;
  const double *y = (axis ? sweep->faces[1] : sweep->centres[1]) + j;
  const CentraPoint below = centra_at_y(sweep->at, y[0]), above = centra_at_y(sweep->at, y[axis]);
  const ptrdiff_t stride = sweep->in.var_stride, step = axis ? sweep->in.row_stride : 1;
  CENTRA_ALONG(i, count) {
    CentraState low = centra_load(u + i, stride), high = low;
    CENTRA_UNROLLED(k, CENTRA_SLOPED) {
      const double *v = u + i + k * stride;
      double a = v[-step] - v[-2 * step], b = v[0] - v[-step], c = v[step] - v[0], d = v[2 * step] - v[step];
      low.c[k] -= centra_rise(fifth, d, c, b, a);
      high.c[k] += centra_rise(fifth, a, b, c, d);
    }
    centra_put(lower, i, model_primitive(centra_at_x(below, x[i]), low));
    centra_put(upper, i, model_primitive(centra_at_x(above, next_x[i]), high));
  }
}

CENTRA_PASS centra_polynomial(const CentraStrip *strip, int axis, int j, int first, int count,
                              CentraRow *restrict lower, CentraRow *restrict upper) {
  if (strip->sweep->order == 5) {
    centra_polynomial_as(true, strip, axis, j, first, count, lower, upper);
  } else {
    centra_polynomial_as(false, strip, axis, j, first, count, lower, upper);
  }
}

/* `line` holds the cells' values, and those of two neighbours on each side. */
CENTRA_PASS centra_limit_faces(double theta, int count, const CentraRow *const line[5],
                               CentraRow *restrict lower, CentraRow *restrict upper) {
  const double reach = 0.5 * theta, zero = centra_opaque(0);
  for (int k = 0; k < CENTRA_SLOPED; k++) {
    const double *a = line[0]->c[k], *b = line[1]->c[k], *c = line[2]->c[k], *d = line[3]->c[k],
                 *e = line[4]->c[k];
    CENTRA_ALONG(i, count) {
      const CentraProfile limited =
          centra_limit_profile((const double[]){a[i], b[i], c[i], d[i], e[i]},
                               (CentraProfile){lower->c[k][i], upper->c[k][i]}, reach, zero);
      lower->c[k][i] = limited.lower;
      upper->c[k][i] = limited.upper;
    }
  }
}

/* Cells that the model takes for a shore get the slopes of second order: see "Beds and shores". */
CENTRA_PASS centra_slope_shore(int count, const CentraRow *const line[5], CentraRow *restrict lower,
                               CentraRow *restrict upper) {
#ifdef CENTRA_HAS_BED
  const CentraLimiter limiter = centra_limiter(1.5, 0.5);
  for (int i = 0; i < count; i++) {
    CentraState w[5];
    CENTRA_UNROLLED(n, 5) w[n] = centra_get(line[n], i);
    if (!model_is_shore(w)) continue;
    const CentraState half = centra_slope(limiter, w[1], w[2], w[3]);
    centra_put(lower, i, centra_subtract(w[2], half));
    centra_put(upper, i, centra_add(w[2], half));
  }
#else
  (void)count, (void)line, (void)lower, (void)upper;
#endif
}

/* Along x, a cell before and after the strip; along y, the two that its faces' quadrature reads. */
static inline void centra_high_order_faces(CentraHighOrder *rows, int axis, int j, CentraFaceValues sides) {
  const int reach = 1 + axis, count = centra_padded(rows->strip.width + 2 * reach);
  const CentraRow *line[5];
  for (int n = 0; n < 5; n++)
    line[n] = centra_from(CENTRA_IN_RING(rows->primitive, axis ? j + n - 2 : j), axis ? 1 : n);
  CentraRow *lower = centra_from(sides.lower[axis], 2 - reach),
            *upper = centra_from(sides.upper[axis], 2 - reach);
  centra_polynomial(&rows->strip, axis, j, -reach, count, lower, upper);
  centra_limit_faces(rows->strip.sweep->theta, count, line, lower, upper);
  if (CENTRA_BED) centra_slope_shore(count, line, lower, upper);
  if (centra_has_gravity(rows->strip.sweep, axis))
    centra_balance_polynomials(rows->strip.sweep, axis, count, line + 1, lower, upper);
}

/* The mean of the conserved states on the two sides of faces, from column `first` on. */
CENTRA_PASS centra_face_means(const CentraStrip *strip, int axis, int j, int first,
                              const CentraRow *restrict below, const CentraRow *restrict above,
                              CentraRow *restrict mean) {
  const CentraSites sites = centra_lower_faces(strip, axis, j);
  const int count = centra_padded(strip->width + (axis ? 4 : 1));
  CENTRA_ALONG(i, count) {
    CentraPoint at = centra_site(sites, first + i);
    centra_put(mean, i,
               centra_scale(0.5, centra_add(model_conserved(at, centra_get(below, i)),
                                            model_conserved(at, centra_get(above, i)))));
  }
}

/* The limited slope and second difference at entry i of line[2]. */
CENTRA_INLINE void centra_profile_along(bool fifth, const CentraRow *const line[5], int i, double zero,
                                        CentraState *slope, CentraState *curvature) {
  CENTRA_EACH(k) {
    double a = line[1]->c[k][i] - line[0]->c[k][i], b = line[2]->c[k][i] - line[1]->c[k][i];
    double c = line[3]->c[k][i] - line[2]->c[k][i], d = line[4]->c[k][i] - line[3]->c[k][i];
    /* Half of the slope that meets the quartic at the outer Gauss points; or of the central one. */
    double half = fifth ? 71.0 / 240 * (b + c) - 11.0 / 240 * (a + d) : 0.25 * (b + c);
    double limited = centra_minmod(centra_minmod(b, c, zero), half, zero);
    if (fifth) { /* clipping a smooth extremum would cost two orders */
      const double here = line[2]->c[k][i];
      limited +=
          (half - limited) * centra_smoothness(centra_variation(line[0]->c[k][i], line[1]->c[k][i], here,
                                                                line[3]->c[k][i], line[4]->c[k][i]),
                                               fabs(here));
    }
    slope->c[k] = 2 * limited;
    curvature->c[k] = fifth ? centra_minmod(centra_minmod(b - a, d - c, zero), c - b, zero) : 0;
  }
}

/* The mean of the flux along each face, less the flux of the mean state. At order 5, Gauss's outer points
 * have the weight 5/9 and the middle one 4/9, and a parabola there exceeds its mean by 1/30 and -1/24 of its
 * second difference. */
CENTRA_INLINE void centra_correction_as(bool fifth, int axis, const CentraStrip *strip, int j,
                                        const CentraRow *const shared[5], CentraRow *correction) {
  const CentraRow *const line[5] = {shared[0], shared[1], shared[2], shared[3], shared[4]};
  const double point = fifth ? sqrt(0.15) : sqrt(1.0 / 12), zero = centra_opaque(0);
  const double dx = axis ? point * strip->sweep->spacing[0] : 0,
               dy = axis ? 0 : point * strip->sweep->spacing[1];
  const CentraSites sites = centra_lower_faces(strip, axis, j);
  const int count = centra_padded(strip->width + (axis == 0));
  CENTRA_ALONG(i, count) {
    CentraPoint at = centra_site(sites, i);
    CentraState mean = centra_get(line[2], i), slope, curvature;
    centra_profile_along(fifth, line, i, zero, &slope, &curvature);
    CentraState plain = centra_flux_of(at, axis, mean),
                outer = fifth ? centra_axpy(mean, 1.0 / 30, curvature) : mean;
    CentraState ahead = centra_flux_of(centra_at_y(centra_at_x(at, at.x + dx), at.y + dy), axis,
                                       centra_axpy(outer, point, slope));
    CentraState behind = centra_flux_of(centra_at_y(centra_at_x(at, at.x - dx), at.y - dy), axis,
                                        centra_axpy(outer, -point, slope));
    CentraState excess = centra_subtract(centra_scale(0.5, centra_add(ahead, behind)), plain);
    if (fifth) {
      CentraState middle = centra_flux_of(at, axis, centra_axpy(mean, -1.0 / 24, curvature));
      excess = centra_axpy(centra_scale(5.0 / 9, excess), 4.0 / 9, centra_subtract(middle, plain));
    }
    centra_put(correction, i, excess);
  }
}

CENTRA_PASS centra_correction(int axis, const CentraStrip *strip, int j, const CentraRow *const line[5],
                              CentraRow *restrict correction) {
  const bool fifth = strip->sweep->order == 5;
  if (CENTRA_DIM == 1) return;
  if (axis == 0 && fifth) centra_correction_as(true, 0, strip, j, line, correction);
  if (axis == 1 && fifth) centra_correction_as(true, CENTRA_DIM - 1, strip, j, line, correction);
  if (axis == 0 && !fifth) centra_correction_as(false, 0, strip, j, line, correction);
  if (axis == 1 && !fifth) centra_correction_as(false, CENTRA_DIM - 1, strip, j, line, correction);
}

CENTRA_PASS centra_correct(CentraHighOrder *rows, int axis, int j, const CentraRow *const line[5],
                           CentraRow *fluxes) {
  const CentraStrip *strip = &rows->strip;
  const CentraView troubled = strip->sweep->troubled;
  const int count = strip->width + (axis == 0);
  centra_correction(axis, strip, j, line, &rows->correction);
  for (int i = 0; troubled.origin && i < count; i++) {
    const double *flag = centra_cell(troubled, strip->first + i, j);
    if (*flag + flag[axis ? -troubled.row_stride : -1] != 0)
      centra_put(&rows->correction, i, (CentraState){{0}});
  }
  CENTRA_EACH_TRACER(k) {
    const double *more = rows->correction.c[0];
    for (int i = 0; i < count; i++)
      rows->correction.c[k][i] =
          more[i] * centra_upwind_concentration(strip, axis, i, j, k, fluxes->c[0][i] + more[i]);
  }
  for (int k = 0; k < CENTRA_EVOLVED * (1 + CENTRA_FORCED); k++) {
    double *flux = fluxes[k / CENTRA_EVOLVED].c[k % CENTRA_EVOLVED];
    CENTRA_ALONG(i, count) flux[i] += rows->correction.c[k % CENTRA_EVOLVED][i];
  }
  if (!CENTRA_SOLENOIDAL) return;
  double *induction = centra_induction(strip, axis, j);
  CENTRA_ALONG(i, count)
    induction[i] += rows->correction.c[CENTRA_SOLENOIDAL ? CENTRA_SOLENOIDAL + 1 - axis : 0][i];
}

/* At these orders a shock also buckles unless the faces along it keep their dissipation, so the flanks are
 * the extremes round each face. */
static inline CentraFlanks centra_high_order_flanks(CentraHighOrder *rows, int axis, int j) {
  const CentraFlanks around = centra_flanks(axis, j, 2, rows->primitive, 5, 3);
  const double *a = around.pressure[0][0], *b = around.pressure[0][1], *c = around.pressure[1][0],
               *d = around.pressure[1][1];
  const bool needed =
      CENTRA_DIM == 2 && CENTRA_PRESSURE != 0 && CENTRA_FLUX_OF(rows->strip.sweep) == CENTRA_FLUX_LDCU;
  const int count = needed ? centra_padded(rows->strip.width + 1) : 0;
  double *lowest = rows->pressure[0], *highest = rows->pressure[1];
  CENTRA_ALONG(i, count) {
    lowest[i] = centra_min(centra_min(a[i], b[i]), centra_min(c[i], d[i]));
    highest[i] = centra_max(centra_max(a[i], b[i]), centra_max(c[i], d[i]));
  }
  return (CentraFlanks){{{lowest, lowest}, {highest, highest}}};
}

static inline void centra_high_order_y_fluxes(CentraHighOrder *rows, int j) {
  const CentraRow *below = CENTRA_IN_RING(rows->north, j - 1), *line[5];
  CentraRow *fluxes = *CENTRA_IN_RING(rows->flux_y, j);
  centra_fluxes_y(&rows->strip, j, centra_from(below, 2), centra_from(&rows->south, 2),
                  centra_high_order_flanks(rows, 1, j), fluxes);
  centra_carry_tracers(&rows->strip, 1, j, centra_from(below, 2), centra_from(&rows->south, 2), fluxes);
  if (!rows->strip.sweep->along_faces) return;
  centra_face_means(&rows->strip, 1, j, -2, below, &rows->south, &rows->mean_y);
  for (int n = 0; n < 5; n++) line[n] = centra_from(&rows->mean_y, n);
  centra_correct(rows, 1, j, line, fluxes);
}

/* The face values of row j, and all that needs no later row. */
static inline void centra_high_order_row(CentraHighOrder *rows, int j) {
  CentraStrip *strip = &rows->strip;
  const CentraSweep *sweep = strip->sweep;
  const CentraFaceValues sides = {{&rows->west, &rows->south}, {&rows->east, CENTRA_IN_RING(rows->north, j)}};
  const CentraRow *left = centra_from(&rows->east, 1), *right = centra_from(&rows->west, 2);
  const bool inside = j >= sweep->from[1] && j < sweep->to[1];
  centra_high_order_faces(rows, 0, j, sides);
  if (CENTRA_DIM == 2 && j >= sweep->from[1] - 1 && j <= sweep->to[1])
    centra_high_order_faces(rows, 1, j, sides);
  if (sweep->troubled.origin)
    centra_flatten_troubled(strip, j, 2, centra_from(CENTRA_IN_RING(rows->primitive, j), 1), sides);
  if (CENTRA_FORCED && inside) centra_inner_gain(strip, j, 2, sides, CENTRA_IN_RING(rows->inner_gain, j));
  if (inside) {
    CentraRow *fluxes = *CENTRA_IN_RING(rows->flux_x, j);
    centra_fluxes_x(strip, j, left, right, centra_high_order_flanks(rows, 0, j), fluxes);
    centra_carry_tracers(strip, 0, j, left, right, fluxes);
  }
  if (CENTRA_DIM == 1) return;
  if (sweep->along_faces) centra_face_means(strip, 0, j, 0, left, right, CENTRA_IN_RING(rows->mean_x, j));
  if (inside || j == sweep->to[1]) centra_high_order_y_fluxes(rows, j);
}

static inline void centra_high_order_update(CentraHighOrder *rows, int j) {
  CentraRow *flux_x = *CENTRA_IN_RING(rows->flux_x, j);
  const CentraRow *line[5];
  for (int n = 0; n < 5; n++) line[n] = CENTRA_IN_RING(rows->mean_x, j + n - 2);
  if (CENTRA_DIM == 2 && rows->strip.sweep->along_faces) centra_correct(rows, 0, j, line, flux_x);
  centra_finish_row(
      &rows->strip, j,
      (CentraBalance){flux_x, *CENTRA_IN_RING(rows->flux_y, j), *CENTRA_IN_RING(rows->flux_y, j + 1),
                      CENTRA_IN_RING(rows->inner_gain, j)});
}

static void centra_high_order(const CentraSweep *sweep, CentraSweepResult *result) {
  CentraHighOrder *rows = (CentraHighOrder *)centra_begin_sweep(sweep);
  const int from = sweep->from[1], to = sweep->to[1], lag = 2 * (CENTRA_DIM - 1);
  const int ghosts =
      3 *
      (CENTRA_DIM - 1); /* turn j loads row j + lag, from the lowest ghost row on, and updates row j - lag */
  while (centra_next_strip(&rows->strip)) {
    for (int j = from - ghosts - lag; j < to + lag; j++) {
      if (j <= to) centra_load_primitives(&rows->strip, j + lag, 3, CENTRA_IN_RING(rows->primitive, j + lag));
      if (j >= from - lag) centra_high_order_row(rows, j);
      if (j >= from + lag) centra_high_order_update(rows, j - lag);
    }
    centra_collect(&rows->strip, (int[]){rows->strip.width + 1, rows->strip.width}, result);
  }
}

#endif
