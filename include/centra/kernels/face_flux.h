/* Numerical fluxes from the primitive values on the two sides of a face. Each is written so that
 * mirrored arguments give exactly the mirrored flux.
 */
#ifndef CENTRA_KERNELS_FACE_FLUX_H
#define CENTRA_KERNELS_FACE_FLUX_H

#include "defaults.h"

/* Widening the fan to at least this keeps its width from being zero, without a branch. */
#define CENTRA_NARROWEST_FAN 1e-150

/* What a flux loop needs at every face, kept from the compiler by centra_opaque(). */
typedef struct {
  double narrowest, zero;
} CentraFluxConstants;

#ifndef CENTRA_HAS_ANTIDIFFUSION
/* What to add to the central-upwind flux. Waves at the speeds -down and up enclose the mean state
 * `star`; `rise` is the jump of the primitive variables, and `scale` is 1 / (up + down). By default, that
 * state gets a slope: Kurganov and Lin (2007). */
CENTRA_INLINE CentraState model_antidiffusion(int axis, CentraState left, CentraState star, CentraState right,
                                              CentraState rise, double down, double up, double scale,
                                              double zero) {
  (void)axis, (void)rise;
  CentraState behind = centra_subtract(star, left), ahead = centra_subtract(right, star);
  ahead.c[0] =
      centra_minmod(ahead.c[0], behind.c[0], zero); /* apart, as GCC does not unroll a loop of one here */
  CENTRA_UNROLLED(k, CENTRA_VARS - 1) ahead.c[k + 1] = centra_minmod(ahead.c[k + 1], behind.c[k + 1], zero);
  return centra_scale(up * down * scale, ahead);
}
#endif

/* Raises *speed to the fastest wave at the face. `sharpen` is false where it must go without anti-diffusion.
 */
CENTRA_INLINE CentraState centra_face_flux(CentraFluxKind kind, CentraPoint at, int axis, CentraState left,
                                           CentraState right, CentraFluxConstants constants, bool sharpen,
                                           double *speed) {
  CentraSpeeds fan = model_speeds_between(at, axis, left, right);
  double up = centra_max(constants.narrowest, fan.fastest),
         down = centra_max(constants.narrowest, -fan.slowest);
  double fastest = centra_max(up, down);
  *speed = centra_max(fastest, *speed);

  CentraState f_left = model_flux(at, axis, left), f_right = model_flux(at, axis, right);
  CentraState u_left = model_conserved(at, left), u_right = model_conserved(at, right);
  CentraState jump = centra_subtract(u_right, u_left);
  if (kind == CENTRA_FLUX_KT) { /* Kurganov and Tadmor (2000); 0 * up keeps a NaN that the maximum drops */
    return centra_scale(0.5, centra_axpy(centra_add(f_left, f_right), 0 * up - fastest, jump));
  }
  /* Kurganov, Noelle and Petrova (2001) */
  double scale = 1 / (up + down);
  CentraState mean = centra_axpy(centra_scale(up * scale, f_left), down * scale, f_right);
  CentraState flux = centra_subtract(mean, centra_scale(up * down * scale, jump));
  if (kind == CENTRA_FLUX_KNP) return flux;
  CentraState star = centra_axpy(centra_axpy(centra_scale(down * scale, u_left), up * scale, u_right), scale,
                                 centra_subtract(f_left, f_right));
  CentraState sharper = model_antidiffusion(axis, u_left, star, u_right, centra_subtract(right, left), down,
                                            up, scale, constants.zero);
  CENTRA_EACH(k) flux.c[k] += sharpen ? sharper.c[k] : 0;
  return flux;
}

#endif
