/* The source and the diffusion, as passes that add to the result of a sweep.
 *
 * See "Sources" and "Diffusion" in docs/methods.md.
 */
#ifndef CENTRA_KERNELS_TERMS_H
#define CENTRA_KERNELS_TERMS_H

#include "minmod.h"
#include "pointwise.h"
#include "sides.h"

#ifdef CENTRA_TYPED_TERMS
#include CENTRA_TYPED_TERMS
#endif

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

#if defined(CENTRA_HAS_DIFFUSION) || defined(CENTRA_TYPED_DIFFUSION)
#define CENTRA_ANY_DIFFUSION

/* The domain along the normal of a face. */
typedef struct {
  double lower, upper, spacing;
  bool periodic;
} CentraAxis;

#ifdef CENTRA_TYPED_DIFFUSION
/* The point `offset` cells from a face. Beyond a side, it is the image or the repeat of one inside. */
CENTRA_INLINE CentraPoint centra_in_layer(CentraPoint at, int axis, CentraAxis line, double offset) {
  const double place = (axis ? at.y : at.x) + offset * line.spacing,
               below = line.periodic ? place + (line.upper - line.lower) : 2 * line.lower - place,
               inside = place < line.lower   ? below
                        : place > line.upper ? 2 * line.upper - place
                                             : place;
  return axis ? centra_at_y(at, inside) : centra_at_x(at, inside);
}

/* Layers between two cell centres conduct in series, so each counts by its resistance. For k(x) u_x, that is
 * the harmonic mean of k, which is exact across a jump. Mirrored layers are added first, for symmetry. */
CENTRA_INLINE CentraState centra_through_layers(CentraPoint at, int axis, CentraAxis line, CentraState w,
                                                const CentraState gradient[2]) {
  const int layers = CENTRA_LAYERS(axis);
  if (layers == 1) return typed_diffusion(at, axis, w, gradient[0], gradient[1]);
  CentraState drop = {{0}}, resistance = {{0}};
  CENTRA_UNROLLED(n, layers / 2) {
    CentraState flux[2], weight[2];
    CENTRA_UNROLLED(side, 2) {
      const CentraPoint there = centra_in_layer(at, axis, line, (side ? 1 : -1) * (n + 0.5) / layers);
      flux[side] = typed_diffusion(there, axis, w, gradient[0], gradient[1]);
      weight[side] = typed_conductance(there, axis, w, gradient[0], gradient[1]);
      CENTRA_EACH(k) weight[side].c[k] = 1 / (fabs(weight[side].c[k]) + 1e-150);
    }
    CENTRA_EACH(k) drop.c[k] += weight[0].c[k] * flux[0].c[k] + weight[1].c[k] * flux[1].c[k];
    resistance = centra_add(resistance, centra_add(weight[0], weight[1]));
  }
  CENTRA_EACH(k) drop.c[k] /= resistance.c[k];
  return drop;
}
#endif

CENTRA_INLINE CentraState centra_diffusion_of(CentraPoint at, int axis, CentraAxis line, CentraState w,
                                              const CentraState gradient[2]) {
  CentraState flux = {{0}};
#ifdef CENTRA_HAS_DIFFUSION
  flux = model_diffusion(at, axis, w, gradient[0], gradient[1]);
#endif
#ifdef CENTRA_TYPED_DIFFUSION
  flux = centra_add(flux, centra_through_layers(at, axis, line, w, gradient));
#endif
  return (void)line, flux;
}

/* Adds `share` of the flux through the lower faces of row j, at the state `offset` of the way from
 * the mean of the two cells to the upper one. */
CENTRA_INLINE void centra_diffusive_flux(int axis, const CentraStrip *strip, int j, double offset,
                                         double share, CentraRow *flux) {
  const CentraSweep *sweep = strip->sweep;
  const double *w = centra_cell(sweep->in, strip->first, j),
               *state = centra_cell(sweep->base, strip->first, j);
  const double *x = (axis ? sweep->centres[0] : sweep->faces[0]) + strip->first;
  const ptrdiff_t stride = sweep->in.var_stride, back = axis ? sweep->in.row_stride : 1,
                  side = axis ? 1 : sweep->in.row_stride;
  const double across = 1 / sweep->spacing[axis], along = 0.25 / sweep->spacing[1 - axis];
  const CentraPoint on_row = centra_at_y(sweep->at, (axis ? sweep->faces[1] : sweep->centres[1])[j]);
  const CentraAxis line = {sweep->lower[axis], sweep->upper[axis], sweep->spacing[axis],
                           sweep->periodic[axis]};
  const int count = centra_padded(strip->width + 1);
  CENTRA_ALONG(i, count) {
    CentraState gradient[2], face;
    CENTRA_EACH(k) {
      const double *upper = w + i + k * stride, *lower = upper - back, *frozen = state + i + k * stride;
      gradient[axis].c[k] = across * (*upper - *lower);
      gradient[1 - axis].c[k] =
          CENTRA_DIM == 2 ? along * ((upper[side] - upper[-side]) + (lower[side] - lower[-side])) : 0;
      face.c[k] = 0.5 * (frozen[0] + frozen[-back]) + offset * (frozen[0] - frozen[-back]);
    }
    centra_put(flux, i,
               centra_axpy(centra_get(flux, i), share,
                           centra_diffusion_of(centra_at_x(on_row, x[i]), axis, line, face, gradient)));
  }
}

/* At the mean state, a coefficient with a jump could switch off between two cells that both feel it. */
CENTRA_PASS centra_diffusive_fluxes(int axis, const CentraStrip *strip, int j, CentraRow *flux) {
  const bool simpson = strip->sweep->across_jumps;
  memset(flux, 0, sizeof *flux);
  for (int n = -simpson; n <= simpson; n++) {
    double share = !simpson ? 1 : n ? 1.0 / 6 : 4.0 / 6;
    if (axis == 0) centra_diffusive_flux(0, strip, j, 0.5 * n, share, flux);
    if (axis == 1 && CENTRA_DIM == 2) centra_diffusive_flux(1, strip, j, 0.5 * n, share, flux);
  }
  centra_cross_sides(strip, axis, j, flux, 1, false);
}

CENTRA_PASS centra_add_divergence(const CentraStrip *strip, int j, const CentraRow *along_x,
                                  const CentraRow *bottom, const CentraRow *top) {
  const double ratio[2] = {strip->sweep->ratio[0], strip->sweep->ratio[1]};
  const ptrdiff_t stride = strip->sweep->out.var_stride;
  const int count = strip->width;
  double *out = centra_cell(strip->sweep->out, strip->first, j);
  CENTRA_ALONG(i, count) {
    CentraState gain =
        centra_scale(ratio[0], centra_subtract(centra_get(along_x, i + 1), centra_get(along_x, i)));
    if (CENTRA_DIM == 2)
      gain = centra_axpy(gain, ratio[1], centra_subtract(centra_get(top, i), centra_get(bottom, i)));
    centra_store(out + i, stride, centra_add(centra_load(out + i, stride), gain));
  }
}

typedef struct {
  CentraStrip strip;
  CentraRow x, y[2];
} CentraDiffusive;

static void centra_add_diffusion(const CentraSweep *sweep, CentraSweepResult *result) {
  (void)result;
  CentraDiffusive *fluxes = (CentraDiffusive *)centra_begin_sweep(sweep);
  while (centra_next_strip(&fluxes->strip)) {
    for (int j = sweep->from[1] - (CENTRA_DIM == 2); j < sweep->to[1]; j++) {
      if (CENTRA_DIM == 2)
        centra_diffusive_fluxes(1, &fluxes->strip, j + 1, CENTRA_IN_RING(fluxes->y, j + 1));
      if (j < sweep->from[1]) continue;
      centra_diffusive_fluxes(0, &fluxes->strip, j, &fluxes->x);
      centra_add_divergence(&fluxes->strip, j, &fluxes->x, CENTRA_IN_RING(fluxes->y, j),
                            CENTRA_IN_RING(fluxes->y, j + 1));
    }
  }
}
#endif

#endif
