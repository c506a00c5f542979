/* The source, as a pass that adds to the result of a sweep.
 *
 * See "Sources" in docs/methods.md.
 */
#ifndef CENTRA_KERNELS_SOURCE_H
#define CENTRA_KERNELS_SOURCE_H

#include "minmod.h"
#include "pointwise.h"

#if defined(CENTRA_HAS_SOURCE) || defined(CENTRA_TYPED_SOURCE)
#define CENTRA_ANY_SOURCE

CENTRA_INLINE CentraState centra_source_of(CentraPoint at, CentraState u) {
  CentraState w = model_primitive(at, u), source = {{0}};
#ifdef CENTRA_HAS_SOURCE
  source = model_source(at, w);
#endif
#ifdef CENTRA_TYPED_SOURCE
  source = centra_add(source, typed_source(at, model_fields(at, w)));
#endif
  return source;
}

static void centra_sources(const CentraLineMap *shared) {
  const CentraLineMap map = *shared;
  CENTRA_ALONG(i, map.line.count) {
    CentraState u = centra_load(map.in + i, map.in_stride);
    centra_store(map.out + i, map.out_stride, centra_source_of(centra_on_line(map.line, i), u));
  }
}

/* Adds `share` of the source at `offset` cells from the centres, along `axis`. */
CENTRA_INLINE void centra_source_as(bool sloped, const CentraSweep *sweep, int j, int axis, double offset,
                                    double share) {
  const CentraLimiter limiter = centra_limiter(sweep->theta, offset);
  const double *u = centra_cell(sweep->in, sweep->from[0], j), *x = sweep->centres[0] + sweep->from[0];
  const ptrdiff_t stride = sweep->in.var_stride, step = axis ? sweep->in.row_stride : 1;
  const double dx = axis ? 0 : offset * sweep->spacing[0], dt = share * sweep->dt;
  const CentraPoint on_row =
      centra_at_y(sweep->at, sweep->centres[1][j] + (axis ? offset * sweep->spacing[1] : 0));
  const int count = sweep->to[0] - sweep->from[0];
  double *out = centra_cell(sweep->out, sweep->from[0], j);
  CENTRA_ALONG(i, count) {
    CentraState here = centra_load(u + i, stride);
    if (sloped)
      here = centra_add(here, centra_slope(limiter, centra_load(u + i - step, stride), here,
                                           centra_load(u + i + step, stride)));
    centra_store(out + i, stride,
                 centra_axpy(centra_load(out + i, stride), dt,
                             centra_source_of(centra_at_x(on_row, x[i] + dx), here)));
  }
}

/* Above second order, two Gauss points along each axis make the cell's mean of fourth order. */
static void centra_add_source(const CentraSweep *sweep, CentraSweepResult *result) {
  (void)result;
  const int points = sweep->order > 2 ? 2 * CENTRA_DIM : 0;
  for (int j = sweep->from[1]; j < sweep->to[1]; j++) {
    if (points != 2) centra_source_as(false, sweep, j, 0, 0, 1 - 0.5 * points);
    for (int n = 0; n < points; n++)
      centra_source_as(true, sweep, j, n / 2, (n % 2 ? 1 : -1) / sqrt(12), 0.5);
  }
}
#endif

#endif
