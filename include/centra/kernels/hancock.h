/* Hancock's predictor: half a step from a cell's own slopes, with no numerical flux.
 *
 * See "Hancock predictor" in docs/methods.md.
 */
#ifndef CENTRA_KERNELS_HANCOCK_H
#define CENTRA_KERNELS_HANCOCK_H

#include "minmod.h"

/* What the flux along one axis takes from a cell whose face values are w - half and w + half. */
CENTRA_INLINE CentraState centra_half_loss(CentraPoint at, int axis, CentraState w, CentraState half,
                                           double ratio, double spacing) {
#ifdef CENTRA_HAS_QUASILINEAR
  return (void)spacing, centra_scale(ratio, model_quasilinear(at, axis, w, half));
#else
  CentraPoint lower = axis ? centra_at_y(at, at.y - 0.5 * spacing) : centra_at_x(at, at.x - 0.5 * spacing);
  CentraPoint upper = axis ? centra_at_y(at, at.y + 0.5 * spacing) : centra_at_x(at, at.x + 0.5 * spacing);
  CentraState rise = centra_subtract(model_flux(upper, axis, centra_add(w, half)),
                                     model_flux(lower, axis, centra_subtract(w, half)));
#if CENTRA_PRODUCTS
  rise = centra_axpy(rise, -2, model_product(at, axis, w, half));
#endif
  return centra_scale(0.5 * ratio, rise);
#endif
}

CENTRA_INLINE CentraState centra_after_loss(CentraPoint at, CentraState w, CentraState loss) {
#ifdef CENTRA_HAS_QUASILINEAR
  return (void)at, centra_subtract(w, loss);
#else
  return model_primitive(at, centra_subtract(model_conserved(at, w), loss));
#endif
}

#if CENTRA_NONCONVEX && CENTRA_VARS == 1 && !defined(CENTRA_TWO_MEDIA)
#define CENTRA_KEEPS_ORDER 1
#else
#define CENTRA_KEEPS_ORDER 0
#endif

/* Where waves spread, the predictor can carry a face's two values past each other. The flux would then
 * sharpen the jump, and if it is not convex, into a shock that violates entropy. So such values are
 * exchanged. `cells` are those below and above the strip's lower faces along the axis. */
CENTRA_PASS centra_keep_order(const CentraStrip *strip, int axis, const double *const cells[2],
                              CentraRow *restrict below, CentraRow *restrict above) {
  const double *restrict lower = cells[0], *restrict upper = cells[1];
  const int count = centra_padded(strip->width + !axis);
  CENTRA_ALONG(i, count) {
    const double left = below->c[0][i], right = above->c[0][i];
    const bool crossed = (right - left) * (upper[i] - lower[i]) < 0;
    below->c[0][i] = crossed ? right : left;
    above->c[0][i] = crossed ? left : right;
  }
}

#endif
