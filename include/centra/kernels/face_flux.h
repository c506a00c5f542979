/* Numerical fluxes from the primitive values on the two sides of a face. Each is written so that
 * mirrored arguments give exactly the mirrored flux.
 *
 * See "Numerical fluxes" in docs/methods.md.
 */
#ifndef CENTRA_KERNELS_FACE_FLUX_H
#define CENTRA_KERNELS_FACE_FLUX_H

#include "defaults.h"

/* Widening the fan to at least this keeps its width from being zero, without a branch. */
#define CENTRA_NARROWEST_FAN 1e-150

/* What a flux loop needs at every face, kept from the compiler by centra_opaque(). */
typedef struct {
  double narrowest, zero;
  double drop; /* of the potential of gravity over a cell */
} CentraFluxConstants;

#ifndef CENTRA_HAS_ANTIDIFFUSION
/* What to add to the central-upwind flux. Waves at the speeds -down and up enclose the mean state
 * `star`; `rise` is the jump of the primitive variables, and `scale` is 1 / (up + down). By default, that
 * state gets a slope: Kurganov and Lin (2007). */
CENTRA_INLINE CentraState model_antidiffusion(int axis, CentraState left, CentraState star, CentraState right,
                                              CentraState rise, double down, double up, double scale,
                                              double drop, double zero) {
  (void)axis, (void)rise, (void)drop;
  CentraState behind = centra_subtract(star, left), ahead = centra_subtract(right, star);
  ahead.c[0] =
      centra_minmod(ahead.c[0], behind.c[0], zero); /* apart, as GCC does not unroll a loop of one here */
  CENTRA_UNROLLED(k, CENTRA_VARS - 1) ahead.c[k + 1] = centra_minmod(ahead.c[k + 1], behind.c[k + 1], zero);
  return centra_scale(up * down * scale, ahead);
}
#endif

/* The two sides of a face, and the fastest waves that leave it downwards and upwards; both speeds are
 * positive. */
typedef struct {
  CentraState u_left, u_right, f_left, f_right;
  double down, up;
} CentraFan;

/* Kurganov and Tadmor (2000), which is Rusanov's flux. 0 * up keeps a NaN that the maximum drops. */
CENTRA_INLINE CentraState centra_kt_flux(CentraFan fan) {
  return centra_scale(
      0.5, centra_axpy(centra_add(fan.f_left, fan.f_right), 0 * fan.up - centra_max(fan.up, fan.down),
                       centra_subtract(fan.u_right, fan.u_left)));
}

/* Kurganov, Noelle and Petrova (2001), which is the HLL flux. */
CENTRA_INLINE CentraState centra_knp_flux(CentraFan fan) {
  const double scale = 1 / (fan.up + fan.down);
  return centra_subtract(centra_axpy(centra_scale(fan.up * scale, fan.f_left), fan.down * scale, fan.f_right),
                         centra_scale(fan.up * fan.down * scale, centra_subtract(fan.u_right, fan.u_left)));
}

/* That, with the model's anti-diffusion. `rise` is the jump of the primitive variables. */
CENTRA_INLINE CentraState centra_ldcu_flux(CentraFan fan, int axis, CentraState rise, bool sharpen,
                                           CentraFluxConstants constants) {
  const double scale = 1 / (fan.up + fan.down);
  const CentraState star = centra_axpy(
                        centra_axpy(centra_scale(fan.down * scale, fan.u_left), fan.up * scale, fan.u_right),
                        scale, centra_subtract(fan.f_left, fan.f_right)),
                    sharper = model_antidiffusion(axis, fan.u_left, star, fan.u_right, rise, fan.down, fan.up,
                                                  scale, constants.drop, constants.zero);
  CentraState flux = centra_knp_flux(fan);
  CENTRA_EACH(k) flux.c[k] += sharpen ? sharper.c[k] : 0;
  return flux;
}

/* A cheap stand-in for ldcu, where a flux only predicts. It must hold a contact as ldcu does: if it smeared
 * dense gas into a light cell, that cell would be stepped with an impedance far too high for its mass. */
CENTRA_INLINE CentraState centra_predictor_flux(CentraFan fan, int axis, CentraState rise,
                                                CentraFluxConstants constants) {
#ifdef CENTRA_HAS_ANTIDIFFUSION
  return centra_add(centra_knp_flux(fan),
                    model_contact(axis, fan.u_left, fan.u_right, rise, fan.down, fan.up,
                                  1 / (fan.up + fan.down), constants.drop, constants.zero));
#else
  return (void)axis, (void)rise, (void)constants, centra_knp_flux(fan);
#endif
}

/* The exact flux of a scalar is that of some state. So where the flux is bounded, dissipation that takes it
 * past a bound is needless, and without it the scheme is still monotone. A NaN is kept. */
CENTRA_INLINE CentraState centra_within_range(int axis, CentraState flux) {
#ifdef CENTRA_FLUX_RANGE
  flux.c[0] = centra_max(CENTRA_FLUX_RANGE[axis][0], centra_min(CENTRA_FLUX_RANGE[axis][1], flux.c[0]));
#endif
  return (void)axis, flux;
}

/* Raises *speed to the fastest wave at the face. `sharpen` is false where it must go without anti-diffusion.
 */
CENTRA_INLINE CentraState centra_face_flux(CentraFluxKind kind, CentraPoint at, int axis, CentraState left,
                                           CentraState right, CentraFluxConstants constants, bool sharpen,
                                           double *speed) {
  const CentraSpeeds speeds = model_speeds_between(at, axis, left, right);
  const CentraFan fan = {model_conserved(at, left),
                         model_conserved(at, right),
                         model_flux(at, axis, left),
                         model_flux(at, axis, right),
                         centra_max(constants.narrowest, -speeds.slowest),
                         centra_max(constants.narrowest, speeds.fastest)};
  *speed = centra_max(centra_max(fan.up, fan.down), *speed);
  switch (kind) {
    case CENTRA_FLUX_KT: return centra_kt_flux(fan);
    case CENTRA_FLUX_KNP: return centra_within_range(axis, centra_knp_flux(fan));
    case CENTRA_FLUX_LDCU:
      return centra_ldcu_flux(fan, axis, centra_subtract(right, left), sharpen, constants);
    case CENTRA_FLUX_PREDICTOR:
      return centra_predictor_flux(fan, axis, centra_subtract(right, left), constants);
  }
  __builtin_unreachable();
}

#endif
