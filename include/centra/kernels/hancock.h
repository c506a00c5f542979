/* Hancock's predictor: half a step from a cell's own slopes, with no numerical flux.
 *
 * See "Hancock predictor" in docs/methods.md.
 */
#ifndef CENTRA_KERNELS_HANCOCK_H
#define CENTRA_KERNELS_HANCOCK_H

#include "minmod.h"
#include "sites.h"

/* A row of cells, and their two faces along an axis. */
typedef struct {
  CentraSites centres, lower, upper;
  double ratio;
} CentraAxisSites;

CENTRA_INLINE CentraAxisSites centra_axis_sites(const CentraStrip *strip, int axis, int reach, int j) {
  const int i = strip->first - reach;
  return (CentraAxisSites){centra_centres(strip, reach, j), centra_sites(strip->sweep, 1 + axis, i, j),
                           centra_sites(strip->sweep, 1 + axis, i + !axis, j + axis),
                           strip->sweep->ratio[axis]};
}

/* Half the slope of a cell whose face values will be predicted. */
CENTRA_INLINE CentraState centra_slope_to_predict(CentraLimiter limiter, int axis, CentraState before,
                                                  CentraState w, CentraState after) {
  const CentraState half = centra_admitted_slope(limiter, axis, before, w, after);
#ifdef CENTRA_HAS_BED
  return model_level_at_bank(before, w, after, half);
#else
  return half;
#endif
}

/* What the flux along one axis takes from cell i, whose face values are w - half and w + half. */
CENTRA_INLINE CentraState centra_half_loss(CentraAxisSites sites, int i, int axis, CentraState w,
                                           CentraState half) {
#ifdef CENTRA_HAS_QUASILINEAR
  return centra_scale(sites.ratio, model_quasilinear(centra_site(sites.centres, i), axis, w, half));
#else
  CentraState rise = centra_subtract(model_flux(centra_site(sites.upper, i), axis, centra_add(w, half)),
                                     model_flux(centra_site(sites.lower, i), axis, centra_subtract(w, half)));
#if CENTRA_PRODUCTS
  rise = centra_axpy(rise, -2, model_product(centra_site(sites.centres, i), axis, w, half));
#endif
  return centra_scale(0.5 * sites.ratio, rise);
#endif
}

CENTRA_INLINE CentraState centra_after_loss(CentraPoint at, CentraState w, CentraState loss) {
#ifdef CENTRA_HAS_QUASILINEAR
  return (void)at, centra_subtract(w, loss);
#else
  return model_primitive(at, centra_subtract(model_conserved(at, w), loss));
#endif
}

/* The face values of a step along one axis, from the cell's predicted value. A scalar that steepens gets
 * those for which its step makes no new extremum (Harten's conditions): they lie between the neighbours, and
 * the one downwind is the nearer to `w` the more of the cell a neighbour's wave can cross. */
CENTRA_INLINE void centra_predicted_faces(CentraAxisSites sites, int i, int axis, const CentraState line[3],
                                          CentraState predicted, CentraState half, CentraState faces[2]) {
  faces[0] = centra_subtract(predicted, half), faces[1] = centra_add(predicted, half);
#ifdef CENTRA_STEEPENS
  double courant[3];
  CENTRA_UNROLLED(n, 3)
    courant[n] =
        model_quasilinear(centra_site(sites.centres, i), axis, line[n], (CentraState){{sites.ratio}}).c[0];
  const double most = centra_max(centra_max(fabs(courant[0]), fabs(courant[2])), fabs(courant[1])),
               room = centra_max(1 / (most + 1e-100) - 1, 0), w = line[1].c[0];
  CENTRA_UNROLLED(end, 2) {
    const double rise = centra_minmod(faces[end].c[0] - w, line[2 * end].c[0] - w, 0),
                 held = centra_minmod(rise, room * (w - line[2 - 2 * end].c[0]), 0);
    faces[end].c[0] = w + ((end ? courant[1] > 0 : courant[1] < 0) ? held : rise);
  }
#else
  (void)sites, (void)i, (void)axis, (void)line;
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
