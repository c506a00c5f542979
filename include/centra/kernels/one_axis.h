/* A Hancock step along one axis of a 2D grid. Taking the axes in turn is stable up to a Courant number
 * of 1, twice that of the other steppers, but does not keep a diagonal symmetry.
 *
 * See "Splitting by axes" in docs/methods.md.
 */
#ifndef CENTRA_KERNELS_ONE_AXIS_H
#define CENTRA_KERNELS_ONE_AXIS_H

#include "axis_faces.h"

/* Each row's comment gives the column of its entry 0, counted from the strip's first. */
typedef struct {
  CentraStrip strip;
  CentraRow primitive[3];    /* -2 along x, 0 along y */
  CentraRow lower, upper[2]; /* -1 along x, 0 along y */
  CentraFluxes flux[2];      /* 0 */
  CentraBalancing balancing;
} CentraOneAxis;

CENTRA_INLINE void centra_update_along_as(bool weigh, CentraStrip *strip, int j, const CentraRow *entering,
                                          const CentraRow *leaving) {
  const CentraSweep *sweep = strip->sweep;
  const double *in = centra_cell(sweep->in, strip->first, j), ratio = sweep->ratio[sweep->axis];
  const ptrdiff_t stride = sweep->in.var_stride;
  const CentraSites sites = centra_centres(strip, 0, j);
  const int count = strip->width;
  double *out = centra_cell(sweep->out, strip->first, j),
         *force = weigh ? centra_cell(sweep->body_force, strip->first, j) : NULL;
  const double *troubled = centra_troubled_row(strip, j);
  const CentraView cells = sweep->in;
  CentraImpulse pull = {.late = 0.5};
  pull.along[sweep->axis] = sweep->dt * sweep->gravity[sweep->axis];
  CENTRA_ALONG(i, count) {
    CentraState u = centra_axpy(centra_load(in + i, stride), ratio,
                                centra_subtract(centra_get(entering, i), centra_get(leaving, i)));
    u = centra_bound_tracers(in + i, cells, troubled[i], u);
    if (weigh) {
      const CentraState gain = centra_weight(pull, centra_load(in + i, stride), u);
      centra_store(force + i, stride, gain);
      u = centra_add(u, gain);
    }
    centra_store(out + i, stride, u);
    strip->fault[i] += centra_fault(centra_site(sites, i), u);
  }
}

CENTRA_PASS centra_update_along(CentraStrip *restrict strip, int j, const CentraRow *restrict entering,
                                const CentraRow *restrict leaving) {
  if (centra_has_gravity(strip->sweep, 0) || centra_has_gravity(strip->sweep, 1)) {
    centra_update_along_as(true, strip, j, entering, leaving);
  } else {
    centra_update_along_as(false, strip, j, entering, leaving);
  }
}

static inline void centra_split_faces(int axis, CentraOneAxis *rows, int j, const CentraRow *const line[3],
                                      CentraRow *upper) {
  const CentraStrip *strip = &rows->strip;
  CentraRow *lower = &rows->lower;
  centra_faces_along(axis, strip, j, line, &rows->balancing, lower, upper);
  if (strip->sweep->troubled.origin)
    centra_flatten_troubled(strip, j, !axis, line[1], (CentraFaceValues){{lower, lower}, {upper, upper}});
}

static inline void centra_fluxes_along(int axis, CentraStrip *strip, int j, const CentraRow *const cells[2],
                                       CentraRow *below, CentraRow *above, CentraRow *flux) {
  centra_mirror_walls(strip, axis, j, below, above);
  /* One axis at a time, shocks stay plane by themselves. */
  (axis ? centra_fluxes_y : centra_fluxes_x)(strip, j, below, above, centra_level_flanks(), flux);
  if (CENTRA_TRACERS)
    centra_remap_tracers(strip, axis, j, (CentraFaceSides){{cells[0], cells[1]}, {below, above}}, flux);
  centra_cross_sides(strip, axis, j, flux, 1, true);
}

static inline void centra_row_along_x(CentraOneAxis *rows, int j) {
  CentraStrip *strip = &rows->strip;
  CentraRow *cells = rows->primitive, *lower = &rows->lower, *upper = rows->upper, *flux = *rows->flux;
  centra_load_primitives(strip, j, 2, cells);
  centra_split_faces(0, rows, j, (const CentraRow *[]){cells, centra_from(cells, 1), centra_from(cells, 2)},
                     upper);
  if (CENTRA_KEEPS_ORDER)
    centra_keep_order(strip, 0, (const double *[]){cells->c[0] + 1, cells->c[0] + 2}, upper,
                      centra_from(lower, 1));
  centra_fluxes_along(0, strip, j, (const CentraRow *[]){centra_from(cells, 1), centra_from(cells, 2)}, upper,
                      centra_from(lower, 1), flux);
  centra_update_along(strip, j, flux, centra_from(flux, 1));
}

/* Ends with the update of row j - 1. */
static inline void centra_row_along_y(CentraOneAxis *rows, int j) {
  CentraStrip *strip = &rows->strip;
  CentraRow *cells = CENTRA_IN_RING(rows->primitive, j), *lower = &rows->lower,
            *upper = CENTRA_IN_RING(rows->upper, j);
  const int from = strip->sweep->from[1];
  centra_load_primitives(strip, j + 1, 0, CENTRA_IN_RING(rows->primitive, j + 1));
  if (j < from - 1) return;
  centra_split_faces(1, rows, j,
                     (const CentraRow *[]){CENTRA_IN_RING(rows->primitive, j - 1), cells,
                                           CENTRA_IN_RING(rows->primitive, j + 1)},
                     upper);
  if (CENTRA_KEEPS_ORDER && j >= from)
    centra_keep_order(strip, 1, (const double *[]){CENTRA_IN_RING(rows->primitive, j - 1)->c[0], cells->c[0]},
                      CENTRA_IN_RING(rows->upper, j - 1), lower);
  if (j >= from)
    centra_fluxes_along(1, strip, j, (const CentraRow *[]){CENTRA_IN_RING(rows->primitive, j - 1), cells},
                        CENTRA_IN_RING(rows->upper, j - 1), lower, *CENTRA_IN_RING(rows->flux, j));
  if (j > from)
    centra_update_along(strip, j - 1, *CENTRA_IN_RING(rows->flux, j - 1), *CENTRA_IN_RING(rows->flux, j));
}

static void centra_one_axis(const CentraSweep *sweep, CentraSweepResult *result) {
  CentraOneAxis *rows = (CentraOneAxis *)centra_begin_sweep(sweep);
  while (centra_next_strip(&rows->strip)) {
    for (int j = sweep->from[1]; sweep->axis == 0 && j < sweep->to[1]; j++) centra_row_along_x(rows, j);
    for (int j = sweep->from[1] - 3; sweep->axis == 1 && j <= sweep->to[1]; j++) centra_row_along_y(rows, j);
    centra_collect(&rows->strip, (int[]){rows->strip.width + 1, rows->strip.width}, result);
  }
}

#endif
