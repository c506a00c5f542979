/* Numerical fluxes from the primitive values on the two sides of a face. Each is written so that
 * mirrored arguments give exactly the mirrored flux.
 */
#ifndef CENTRA_KERNELS_FACE_FLUX_H
#define CENTRA_KERNELS_FACE_FLUX_H

#include "defaults.h"

/* Widening the fan to at least this keeps its width from being zero, without a branch. */
#define CENTRA_NARROWEST_FAN 1e-150

/* `narrowest` is CENTRA_NARROWEST_FAN. Raises *speed to the fastest wave at the face. */
CENTRA_INLINE CentraState centra_face_flux(CentraFluxKind kind, CentraPoint at, int axis, CentraState left,
                                           CentraState right, double narrowest, double *speed) {
  CentraSpeeds fan = model_speeds_between(at, axis, left, right);
  double up = centra_max(narrowest, fan.fastest), down = centra_max(narrowest, -fan.slowest);
  double fastest = centra_max(up, down);
  *speed = centra_max(fastest, *speed);

  CentraState f_left = model_flux(at, axis, left), f_right = model_flux(at, axis, right);
  CentraState jump = centra_subtract(model_conserved(at, right), model_conserved(at, left));
  if (kind == CENTRA_FLUX_KT) { /* Kurganov and Tadmor (2000); 0 * up keeps a NaN that the maximum drops */
    return centra_scale(0.5, centra_axpy(centra_add(f_left, f_right), 0 * up - fastest, jump));
  }
  /* Kurganov, Noelle and Petrova (2001) */
  double scale = 1 / (up + down);
  CentraState mean = centra_axpy(centra_scale(up * scale, f_left), down * scale, f_right);
  return centra_subtract(mean, centra_scale(up * down * scale, jump));
}

#endif
