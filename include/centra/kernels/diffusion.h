/* The diffusion, as a pass that adds to the result of a sweep.
 *
 * See "Diffusion" in docs/methods.md.
 */
#ifndef CENTRA_KERNELS_DIFFUSION_H
#define CENTRA_KERNELS_DIFFUSION_H

#include "curved.h"
#include "pointwise.h"
#include "sides.h"
#include "taps.h"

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

/* In a curved geometry. The hoop flux of a radial component is its radial flux with w / r for its radial
 * gradient. `radial` is 1 for those, and 0 for the other variables. */
CENTRA_INLINE CentraState centra_curved_diffusion_of(CentraPoint at, int axis, CentraAxis line, int curvature,
                                                     CentraState radial, CentraState w,
                                                     const CentraState gradient[2], CentraState *hoop) {
  const double radius = CENTRA_RADIAL ? at.y : at.x, inverse = 1 / centra_max(radius, 1e-300);
  CentraState flux = centra_diffusion_of(at, axis, line, w, gradient), round[2] = {gradient[0], gradient[1]};
  CENTRA_EACH(k)
    round[CENTRA_RADIAL].c[k] =
        ((radial.c[k] != 0) & (radius > 0)) ? inverse * w.c[k] : gradient[CENTRA_RADIAL].c[k];
  *hoop = centra_diffusion_of(at, CENTRA_RADIAL, line, w, round);
  CENTRA_EACH(k) hoop->c[k] = radial.c[k] != 0 ? hoop->c[k] : 0;
#ifdef CENTRA_HAS_CURVED_STRESS
  model_curved_stress(at, axis, w, curvature, round[CENTRA_RADIAL].c[CENTRA_DIM],
                      gradient[CENTRA_RADIAL].c[CENTRA_DIM], &flux, hoop);
#endif
  return (void)curvature, flux;
}

CENTRA_INLINE CentraState centra_radial_marks(const CentraSweep *sweep) {
  CentraState marks;
  CENTRA_EACH(k) marks.c[k] = sweep->radial[k];
  return marks;
}

CENTRA_INLINE CentraAxis centra_axis_of(const CentraSweep *sweep, int axis) {
  return (CentraAxis){sweep->lower[axis], sweep->upper[axis], sweep->spacing[axis], sweep->periodic[axis]};
}

typedef struct {
  CentraRow flux, hoop;
} CentraDiffusiveFaces;

/* Adds `share` of the flux through the lower faces of row j, at the state `offset` of the way from
 * the mean of the two cells to the upper one. */
CENTRA_INLINE void centra_diffusive_flux(int axis, bool curved, const CentraStrip *strip, int j,
                                         double offset, double share, CentraDiffusiveFaces *faces) {
  const CentraSweep *sweep = strip->sweep;
  const double *w = centra_cell(sweep->in, strip->first, j),
               *state = centra_cell(sweep->base, strip->first, j);
  const double *x = (axis ? sweep->centres[0] : sweep->faces[0]) + strip->first;
  const ptrdiff_t stride = sweep->in.var_stride, back = axis ? sweep->in.row_stride : 1,
                  side = axis ? 1 : sweep->in.row_stride;
  const double across = 1 / sweep->spacing[axis], along = 0.25 / sweep->spacing[1 - axis];
  const CentraPoint on_row = centra_at_y(sweep->at, (axis ? sweep->faces[1] : sweep->centres[1])[j]);
  const CentraAxis line = centra_axis_of(sweep, axis);
  const CentraState radial = curved ? centra_radial_marks(sweep) : (CentraState){{0}};
  const int count = centra_padded(strip->width + 1), curvature = sweep->curvature;
  CENTRA_ALONG(i, count) {
    CentraState gradient[2], face;
    CENTRA_EACH(k) {
      const double *upper = w + i + k * stride, *lower = upper - back, *frozen = state + i + k * stride;
      gradient[axis].c[k] = across * (*upper - *lower);
      gradient[1 - axis].c[k] =
          CENTRA_DIM == 2 ? along * ((upper[side] - upper[-side]) + (lower[side] - lower[-side])) : 0;
      face.c[k] = 0.5 * (frozen[0] + frozen[-back]) + offset * (frozen[0] - frozen[-back]);
    }
    const CentraPoint at = centra_at_x(on_row, x[i]);
    CentraState hoop;
    const CentraState flux =
        curved ? centra_curved_diffusion_of(at, axis, line, curvature, radial, face, gradient, &hoop)
               : centra_diffusion_of(at, axis, line, face, gradient);
    centra_put(&faces->flux, i, centra_axpy(centra_get(&faces->flux, i), share, flux));
    if (curved && axis == CENTRA_RADIAL)
      centra_put(&faces->hoop, i, centra_axpy(centra_get(&faces->hoop, i), share, hoop));
  }
}

/* At the mean state, a coefficient with a jump could switch off between two cells that both feel it. */
CENTRA_PASS centra_diffusive_fluxes(int axis, const CentraStrip *strip, int j, CentraDiffusiveFaces *faces) {
  const bool simpson = strip->sweep->across_jumps, curved = centra_is_curved(strip->sweep);
  memset(faces, 0, curved ? sizeof *faces : sizeof faces->flux);
  for (int n = -simpson; n <= simpson; n++) {
    double share = !simpson ? 1 : n ? 1.0 / 6 : 4.0 / 6;
    CENTRA_UNROLLED(known, CENTRA_DIM) {
      if (axis == known && !curved) centra_diffusive_flux(known, false, strip, j, 0.5 * n, share, faces);
      if (axis == known && curved) centra_diffusive_flux(known, true, strip, j, 0.5 * n, share, faces);
    }
  }
  centra_cross_sides(strip, axis, j, &faces->flux, 1, false);
}

CENTRA_PASS centra_add_divergence(const CentraStrip *strip, int j, CentraFelt felt) {
  const double ratio[2] = {strip->sweep->ratio[0], strip->sweep->ratio[1]};
  const ptrdiff_t stride = strip->sweep->out.var_stride;
  const int count = strip->width;
  double *out = centra_cell(strip->sweep->out, strip->first, j);
  CENTRA_ALONG(i, count) {
    CentraState gain = centra_scale(
        ratio[0], centra_subtract(centra_get(felt.leaving[0], i), centra_get(felt.entering[0], i)));
    if (CENTRA_DIM == 2)
      gain = centra_axpy(gain, ratio[1],
                         centra_subtract(centra_get(felt.leaving[1], i), centra_get(felt.entering[1], i)));
    centra_store(out + i, stride, centra_add(centra_load(out + i, stride), gain));
  }
}

typedef struct {
  CentraStrip strip;
  CentraDiffusiveFaces x, y[2];
  CentraRadialFaces hoops;
} CentraDiffusive;

/* The cells of a band keep what they held, for band_diffusion.h to add to. */
static inline void centra_diffuse_row(CentraDiffusive *rows, int j) {
  const CentraStrip *strip = &rows->strip;
  const CentraDiffusiveFaces *bottom = CENTRA_IN_RING(rows->y, j), *top = CENTRA_IN_RING(rows->y, j + 1);
  const CentraFelt felt = {{&rows->x.flux, &bottom->flux}, {centra_from(&rows->x.flux, 1), &top->flux}};
  for (int k = 0; centra_is_curved(strip->sweep) && k < CENTRA_VARS; k++) {
    const size_t bytes = (size_t)centra_padded(strip->width) * sizeof(double);
    memcpy(rows->hoops.lower.c[k], CENTRA_RADIAL ? bottom->hoop.c[k] : rows->x.hoop.c[k], bytes);
    memcpy(rows->hoops.upper.c[k], CENTRA_RADIAL ? top->hoop.c[k] : rows->x.hoop.c[k] + 1, bytes);
  }
  centra_tap_fluxes(strip, j, felt, false);
  centra_keep_band(strip, j, false);
  centra_add_divergence(strip, j, centra_bend(strip, j, felt, &rows->hoops));
  centra_keep_band(strip, j, true);
}

static void centra_add_diffusion(const CentraSweep *sweep, CentraSweepResult *result) {
  (void)result;
  CentraDiffusive *rows = (CentraDiffusive *)centra_begin_sweep(sweep);
  while (centra_next_strip(&rows->strip)) {
    for (int j = sweep->from[1] - (CENTRA_DIM == 2); j < sweep->to[1]; j++) {
      if (CENTRA_DIM == 2) centra_diffusive_fluxes(1, &rows->strip, j + 1, CENTRA_IN_RING(rows->y, j + 1));
      if (j < sweep->from[1]) continue;
      centra_diffusive_fluxes(0, &rows->strip, j, &rows->x);
      centra_diffuse_row(rows, j);
    }
  }
}
#endif

#endif
