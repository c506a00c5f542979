/* The central-upwind flux of a typed model whose coefficients jump, or that has non-conservative products.
 *
 * Each side of a face is a medium: the coefficients of its cell, and the variables that never change. The fan
 * has a middle state in each, and the two share their primitive variables w. With capacities J = du/dw, the
 * fan's balance then fixes the flux. In one medium, and with no product, that is knp.
 *
 * The model defines model_is_static[], model_product(at, axis, w, dw), model_row_sizes(at, axis, w) and
 * model_tilt(): see src/typed/media.c.
 *
 * See "Two media" in docs/methods.md.
 */
#ifndef CENTRA_KERNELS_TWO_MEDIA_H
#define CENTRA_KERNELS_TWO_MEDIA_H

#include "face_flux.h"

#ifdef CENTRA_TWO_MEDIA
CENTRA_INLINE CentraState centra_in_medium_of(CentraState medium, CentraState w) {
  CENTRA_EACH(k) w.c[k] = model_is_static[k] ? medium.c[k] : w.c[k];
  return w;
}

/* The integral of the product along the straight path between two primitive states, by two Gauss points. */
CENTRA_INLINE CentraState centra_along_path(CentraPoint at, int axis, CentraState from, CentraState to) {
  const CentraState middle = centra_scale(0.5, centra_add(from, to)), rise = centra_subtract(to, from);
  const double point = 0.28867513459481288;
  return centra_scale(0.5, centra_add(model_product(at, axis, centra_axpy(middle, -point, rise), rise),
                                      model_product(at, axis, centra_axpy(middle, point, rise), rise)));
}

/* One side of a face. An equation with no flux is divided by the size of its product, as p_t + K u_x = 0 is
 * by K, which makes it one with a capacity. */
typedef struct {
  CentraState mean, jump; /* of the primitive variables, and of the conserved ones, in this medium */
  CentraState path, size;
  double speed; /* of the fastest wave into it */
} CentraMedium;

CENTRA_INLINE CentraMedium centra_medium(CentraPoint at, int axis, int side, CentraState left,
                                         CentraState right) {
  const CentraState own = side ? right : left, other = centra_in_medium_of(own, side ? left : right);
  const CentraState rise = centra_subtract(model_conserved(at, other), model_conserved(at, own)),
                    mean = centra_scale(0.5, centra_add(own, other));
  /* In these orders, `other` is passed over if this medium cannot hold it. */
  const double speed = side ? model_speeds_between(at, axis, own, other).fastest
                            : -model_speeds_between(at, axis, other, own).slowest;
  return (CentraMedium){mean, centra_scale(side ? -1 : 1, rise), centra_along_path(at, axis, left, right),
                        model_row_sizes(at, axis, mean), speed};
}

/* fluxes[0] leaves the cell below, and fluxes[1] enters the one above. */
CENTRA_INLINE void centra_media_flux(CentraFluxKind kind, const CentraPoint at[2], int axis, CentraState left,
                                     CentraState right, double narrowest, double *speed,
                                     CentraState fluxes[2]) {
  const CentraMedium l = centra_medium(at[0], axis, 0, left, right),
                     r = centra_medium(at[1], axis, 1, left, right);
  double down = centra_max(narrowest, l.speed), up = centra_max(narrowest, r.speed);
  const double fastest = centra_max(up, down);
  *speed = centra_max(fastest, *speed);
  if (kind == CENTRA_FLUX_KT) down = up = fastest + 0 * up;

  const CentraState f_left = model_flux(at[0], axis, left), f_right = model_flux(at[1], axis, right);
  CentraState share[2], weight[2], path, residual, spread;
  CENTRA_EACH(k) {
    const double scale = 2 / (l.size.c[k] + r.size.c[k]);
    share[0].c[k] = r.size.c[k] * scale, share[1].c[k] = l.size.c[k] * scale;
    weight[0].c[k] = down * share[0].c[k], weight[1].c[k] = up * share[1].c[k];
    const double behind = weight[0].c[k] * l.jump.c[k], ahead = weight[1].c[k] * r.jump.c[k];
    path.c[k] = CENTRA_PRODUCTS ? 0.5 * (share[0].c[k] * l.path.c[k] + share[1].c[k] * r.path.c[k]) : 0;
    residual.c[k] = 2 * ((f_right.c[k] - f_left.c[k]) - path.c[k]) + (behind - ahead);
    spread.c[k] = behind + ahead;
  }
  const CentraState tilt =
      model_tilt(at[0], at[1], (CentraState[]){l.mean, r.mean, weight[0], weight[1], residual});
  CENTRA_EACH(k) {
    const double flux = 0.5 * (f_left.c[k] + f_right.c[k]) + 0.25 * (tilt.c[k] - spread.c[k]);
    fluxes[0].c[k] = (flux - 0.5 * path.c[k]) / share[0].c[k];
    fluxes[1].c[k] = (flux + 0.5 * path.c[k]) / share[1].c[k];
  }
}
#endif

#endif
