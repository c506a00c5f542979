/* Bounds on the wave speeds between two states, for a typed flux that is not convex. src/typed/fan.c chooses
 * among them. Each gives the same for swapped states, and keeps a NaN where centra_fan_of() put it.
 *
 * See "Wave speeds" in docs/methods.md.
 */
#ifndef CENTRA_KERNELS_NONCONVEX_H
#define CENTRA_KERNELS_NONCONVEX_H

#include "defaults.h"

/* Whether `state` lies between two others. Not if one is NaN. */
CENTRA_INLINE bool centra_is_between(double state, double left, double right) {
  return (left - state) * (right - state) <= 0;
}

/* A scalar's fastest speed has a local maximum of `speed` at `state`. */
CENTRA_INLINE CentraSpeeds centra_past_peak(CentraSpeeds fan, double left, double right, double state,
                                            double speed) {
  fan.fastest = centra_max(centra_is_between(state, left, right) ? speed : -(double)INFINITY, fan.fastest);
  return fan;
}

/* Its slowest speed has a local minimum. */
CENTRA_INLINE CentraSpeeds centra_past_trough(CentraSpeeds fan, double left, double right, double state,
                                              double speed) {
  fan.slowest = centra_min(centra_is_between(state, left, right) ? speed : (double)INFINITY, fan.slowest);
  return fan;
}

/* A scalar's speeds stay in `range`, and their second derivatives are at most `bend` in size. They then lie
 * within c s (1 - s) of their chord, at the fraction s of the jump, with c = bend jump^2 / 2. That parabola
 * passes the ends only if c exceeds the chord's rise, and by no more than a quarter of the excess. */
CENTRA_INLINE CentraSpeeds centra_bent_fan(CentraSpeeds left, CentraSpeeds right, double jump, double bend,
                                           CentraSpeeds range) {
  const CentraSpeeds fan = centra_fan_of(left, right);
  const double c = 0.5 * bend * (jump * jump), below = centra_max(c - fabs(right.slowest - left.slowest), 0),
               above = centra_max(c - fabs(right.fastest - left.fastest), 0);
  return (CentraSpeeds){centra_max(range.slowest, fan.slowest - 0.25 * below),
                        centra_min(range.fastest, fan.fastest + 0.25 * above)};
}

/* Where nothing is known of the speeds: those of seven states between the two. */
CENTRA_INLINE CentraSpeeds centra_sampled_fan(CentraSpeeds fan, CentraPoint at, int axis, CentraState left,
                                              CentraState right) {
  const CentraState middle = centra_scale(0.5, centra_add(left, right)), jump = centra_subtract(right, left);
  CENTRA_UNROLLED(n, 7) {
    const CentraSpeeds inner = model_speeds(at, axis, centra_axpy(middle, (n - 3) / 8.0, jump));
    fan = (CentraSpeeds){centra_min(inner.slowest, fan.slowest), centra_max(inner.fastest, fan.fastest)};
  }
  return fan;
}

#endif
