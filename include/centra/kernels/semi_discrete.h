/* One stage of a semi-discrete central scheme with linear reconstruction, row by row.
 *
 * See "Numerical fluxes" and "Rolling rows" in docs/methods.md.
 */
#ifndef CENTRA_KERNELS_SEMI_DISCRETE_H
#define CENTRA_KERNELS_SEMI_DISCRETE_H

#include "hancock.h"
#include "update.h"

/* Each row's comment gives the column of its entry 0, counted from the strip's first. */
typedef struct {
  CentraStrip strip;
  CentraRow primitive[3];                  /* -2 */
  CentraRow west, east, south, north[2];   /* -1 */
  CentraFluxes flux_x[2], flux_y[2];       /* 0 */
  CentraRow inner_gain[1 + CENTRA_FORCED]; /* 0 */
  CentraRadialFaces hoops[2];              /* 0 */
  CentraBalancing balancing;
} CentraLinear;

#ifdef CENTRA_HAS_PRIMITIVE
#define CENTRA_CONVERTS 1
#else
#define CENTRA_CONVERTS 0 /* the state is read where it lies, with no copy */
#endif

/* Entry i of a row of primitives, which was made from the cells at `u`. */
CENTRA_INLINE CentraState centra_primitive_at(const CentraRow *row, const double *u, ptrdiff_t stride,
                                              int i) {
  return CENTRA_CONVERTS ? centra_get(row, i) : centra_load(u + i, stride);
}

CENTRA_INLINE CentraState centra_linear_slope(bool predict, CentraLimiter limiter, int axis,
                                              CentraState before, CentraState w, CentraState after) {
  return predict ? centra_slope_to_predict(limiter, axis, before, w, after)
                 : centra_admitted_slope(limiter, axis, before, w, after);
}

/* Clang vectorises this only if it is told that no two of the rows overlap. */
#define CENTRA_RECONSTRUCTION                                                                               \
  const CentraStrip *restrict strip, int j, const CentraRow *restrict below, const CentraRow *restrict row, \
      const CentraRow *restrict above, CentraRow *restrict west, CentraRow *restrict east,                  \
      CentraRow *restrict south, CentraRow *restrict north

CENTRA_INLINE void centra_reconstruct_as(bool predict, CENTRA_RECONSTRUCTION) {
  const CentraSweep *sweep = strip->sweep;
  const CentraLimiter limiter = centra_limiter(sweep->theta, 0.5);
  const int count = centra_padded(strip->width + 2);
  const CentraAxisSites sites[2] = {centra_axis_sites(strip, 0, 1, j),
                                    centra_axis_sites(strip, CENTRA_DIM - 1, 1, j)};
  const double *u = centra_cell(sweep->in, strip->first - 2, j);
  const ptrdiff_t stride = sweep->in.var_stride, up = sweep->in.row_stride;
  const double dt = sweep->dt;
  CENTRA_ALONG(i, count) {
    const CentraState line[3] = {centra_primitive_at(row, u, stride, i),
                                 centra_primitive_at(row, u, stride, i + 1),
                                 centra_primitive_at(row, u, stride, i + 2)};
    CentraState w = line[1], half[2];
    half[0] = half[1] = centra_linear_slope(predict, limiter, 0, line[0], w, line[2]);
    if (CENTRA_DIM == 2)
      half[1] = centra_linear_slope(predict, limiter, CENTRA_DIM - 1,
                                    centra_primitive_at(below, u - up, stride, i + 1), w,
                                    centra_primitive_at(above, u + up, stride, i + 1));
    if (predict) {
      const CentraPoint at = centra_site(sites[0].centres, i);
      CentraState loss = centra_half_loss(sites[0], i, 0, w, half[0]);
      if (CENTRA_DIM == 2) loss = centra_add(loss, centra_half_loss(sites[1], i, CENTRA_DIM - 1, w, half[1]));
      w = centra_predict_friction(false, at, dt, w, centra_after_loss(at, w, loss));
    }
    CentraState faces[2] = {centra_subtract(w, half[0]), centra_add(w, half[0])};
    if (CENTRA_DIM == 1 && predict) centra_predicted_faces(sites[0], i, 0, line, w, half[0], faces);
    centra_put(west, i, faces[0]);
    centra_put(east, i, faces[1]);
    if (CENTRA_DIM == 2) {
      centra_put(south, i, centra_subtract(w, half[1]));
      centra_put(north, i, centra_add(w, half[1]));
    }
  }
}

CENTRA_PASS centra_reconstruct(CENTRA_RECONSTRUCTION) {
  centra_reconstruct_as(false, strip, j, below, row, above, west, east, south, north);
}
CENTRA_PASS centra_reconstruct_predicted(CENTRA_RECONSTRUCTION) {
  centra_reconstruct_as(true, strip, j, below, row, above, west, east, south, north);
}

static inline void centra_linear_gravity(CentraLinear *rows, int axis, int j, CentraFaceValues sides) {
  const int count = centra_padded(rows->strip.width + 2);
  const CentraRow *line[3];
  for (int n = 0; n < 3; n++)
    line[n] = centra_from(CENTRA_IN_RING(rows->primitive, axis ? j + n - 1 : j), axis ? 1 : n);
  centra_balance(rows->strip.sweep, axis, count, line, &rows->balancing, sides.lower[axis],
                 sides.upper[axis]);
  for (int n = 0; rows->strip.sweep->predict && n < 2 * CENTRA_DIM; n++)
    centra_kick(axis, count, &rows->balancing, (n % 2 ? sides.upper : sides.lower)[n / 2]);
}

/* The first variable of the primitives in row j, from the strip's column i on. */
static inline const double *centra_linear_cells(const CentraLinear *rows, int i, int j) {
  return CENTRA_CONVERTS ? CENTRA_IN_RING(rows->primitive, j)->c[0] + 2 + i
                         : centra_cell(rows->strip.sweep->in, rows->strip.first + i, j);
}

static inline void centra_linear_faces(CentraLinear *rows, int j) {
  const CentraFaceValues sides = {{&rows->west, &rows->south}, {&rows->east, CENTRA_IN_RING(rows->north, j)}};
  (rows->strip.sweep->predict ? centra_reconstruct_predicted : centra_reconstruct)(
      &rows->strip, j, CENTRA_IN_RING(rows->primitive, j - 1), CENTRA_IN_RING(rows->primitive, j),
      CENTRA_IN_RING(rows->primitive, j + 1), sides.lower[0], sides.upper[0], sides.lower[1], sides.upper[1]);
  for (int axis = 0; axis < CENTRA_DIM; axis++) {
    if (centra_has_gravity(rows->strip.sweep, axis)) centra_linear_gravity(rows, axis, j, sides);
  }
  if (centra_is_curved(rows->strip.sweep) && rows->strip.sweep->predict)
    centra_spread_all(&rows->strip, j, centra_linear_cells(rows, -1, j),
                      CENTRA_CONVERTS ? CENTRA_ROW_LENGTH : rows->strip.sweep->in.var_stride,
                      (CentraRow *[]){sides.lower[0], sides.upper[0], sides.lower[1], sides.upper[1]});
  if (rows->strip.sweep->troubled.origin)
    centra_flatten_troubled(&rows->strip, j, 1, centra_from(CENTRA_IN_RING(rows->primitive, j), 1), sides);
  if (j >= rows->strip.sweep->from[1] && j < rows->strip.sweep->to[1])
    centra_note_faces(&rows->strip, j, 1, sides, CENTRA_IN_RING(rows->inner_gain, j),
                      CENTRA_IN_RING(rows->hoops, j));
}

static inline void centra_linear_fluxes(CentraLinear *rows, int axis, int j, CentraRow *below,
                                        CentraRow *above) {
  const CentraFlanks flanks = centra_flanks(axis, j, 1, rows->primitive, 3, 2);
  centra_prefetch(rows->strip.sweep, j, axis);
  if (CENTRA_KEEPS_ORDER && rows->strip.sweep->predict)
    centra_keep_order(
        &rows->strip, axis,
        (const double *[]){centra_linear_cells(rows, -!axis, j - axis), centra_linear_cells(rows, 0, j)},
        below, above);
  if (rows->strip.sweep->predict) centra_mirror_walls(&rows->strip, axis, j, below, above);
  CentraRow *fluxes = axis ? *CENTRA_IN_RING(rows->flux_y, j) : *CENTRA_IN_RING(rows->flux_x, j);
  (axis ? centra_fluxes_y : centra_fluxes_x)(&rows->strip, j, below, above, flanks, fluxes);
  if (CENTRA_TRACERS) centra_carry_tracers(&rows->strip, axis, j, below, above, fluxes);
}

/* Turn j loads row j + 1, finds the faces and lower fluxes of row j, and updates row j - 1. */
static inline void centra_linear_strip(CentraLinear *rows) {
  CentraStrip *strip = &rows->strip;
  const int from = strip->sweep->from[1], to = strip->sweep->to[1], lag = CENTRA_DIM - 1;
  for (int j = from - 3 * lag; j < to + lag; j++) {
    if (CENTRA_CONVERTS || strip->sweep->troubled.origin)
      centra_load_primitives(strip, j + lag, 2, CENTRA_IN_RING(rows->primitive, j + lag));
    if (j >= from - 1) centra_linear_faces(rows, j);
    if (j < from) continue;
    if (j < to) centra_linear_fluxes(rows, 0, j, &rows->east, centra_from(&rows->west, 1));
    if (CENTRA_DIM == 2)
      centra_linear_fluxes(rows, 1, j, centra_from(CENTRA_IN_RING(rows->north, j - 1), 1),
                           centra_from(&rows->south, 1));
    if (j < from + lag) continue;
    centra_finish_row(
        strip, j - lag,
        (CentraBalance){*CENTRA_IN_RING(rows->flux_x, j - lag), *CENTRA_IN_RING(rows->flux_y, j - 1),
                        *CENTRA_IN_RING(rows->flux_y, j), CENTRA_IN_RING(rows->inner_gain, j - lag),
                        CENTRA_IN_RING(rows->hoops, j - lag)});
  }
}

static void centra_semi_discrete(const CentraSweep *sweep, CentraSweepResult *result) {
  CentraLinear *rows = (CentraLinear *)centra_begin_sweep(sweep);
  while (centra_next_strip(&rows->strip)) {
    centra_linear_strip(rows);
    centra_collect(&rows->strip, (int[]){rows->strip.width + 1, rows->strip.width}, result);
  }
}

#endif
