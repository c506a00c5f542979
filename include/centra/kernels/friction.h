/* Manning's friction in shallow water: q_t = -g n^2 |q| q / h^(7/3). It grows without bound as the water
 * thins, so each sweep takes it implicitly, in closed form. A flow in which it balances the other forces
 * stays as it is.
 *
 * See "Friction" in docs/methods.md.
 */
#ifndef CENTRA_KERNELS_FRICTION_H
#define CENTRA_KERNELS_FRICTION_H

#include <stdint.h>

#include "defaults.h"

#ifdef CENTRA_FRICTION
/* In a form that vectorises. Minus a third of the bits is within 3.5%, the binomial series within 2e-5, and
 * Newton's step within 1e-9. */
CENTRA_INLINE double centra_inverse_cube_root(double x) {
  union {
    double value;
    uint64_t bits;
  } root = {x};
  root.bits = 0x553ef0ff00000000 - (uint64_t)(uint32_t)(root.bits >> 32) * 0x55555555;
  const double first = root.value, miss = 1 - (x * first) * (first * first),
               next = first + (first * miss) * (1.0 / 3 + miss * (2.0 / 9 + miss * (14.0 / 81)));
  return next * (4.0 / 3 - (1.0 / 3 * x * next) * (next * next));
}

/* Of the vector that follows the depth. */
CENTRA_INLINE double centra_flow_dot(CentraState a, CentraState b) {
  return CENTRA_DIM == 1 ? a.c[1] * b.c[1] : a.c[1] * b.c[1] + a.c[2] * b.c[2];
}

CENTRA_INLINE double centra_flow_size(CentraState a) {
  return CENTRA_DIM == 1 ? fabs(a.c[1]) : sqrt(centra_flow_dot(a, a));
}

/* Half a step of it, for Hancock's predictor, which has taken the primitive state `before` to `w`. */
CENTRA_INLINE CentraState centra_predict_friction(CentraPoint at, double dt, CentraState before,
                                                  CentraState w) {
  const double root = centra_inverse_cube_root(centra_max(before.c[0], 1e-30)), square = root * root;
  const double rate = 0.5 * dt * typed_friction(at) * (square * square),
               kept = 2 / (1 + sqrt(1 + 4 * rate * centra_flow_size(w)));
  CENTRA_UNROLLED(d, CENTRA_DIM) w.c[1 + d] *= kept;
  return w;
}

/* The state after a step that, without friction, goes from `before` to `after`.
 *
 * Dividing by 1 + r, with r = dt k |q| of the old flow, is exact for friction alone, and of second order
 * along the flow. Where r is large it would ring, so there r comes from the backward Euler step. Where r is
 * small, the result moves to what the stepper needs for its order: a `whole` step turns the flow, and a
 * Runge-Kutta stage is explicit. */
CENTRA_INLINE CentraState centra_apply_friction(bool whole, CentraPoint at, double dt, CentraState before,
                                                CentraState after) {
  const double depth = whole ? 0.5 * (before.c[0] + after.c[0]) : before.c[0],
               root = centra_inverse_cube_root(centra_max(depth, 1e-30)), cube = root * root * root;
  const double rate = dt * typed_friction(at) * (cube * cube * root), old = rate * centra_flow_size(before),
               backward = 0.5 * (sqrt(1 + 4 * rate * centra_flow_size(after)) - 1);
  const double stiff = backward * backward, divisor = (1 + stiff) + (old + stiff * backward),
               square = whole && CENTRA_DIM == 2 ? centra_flow_dot(before, before) + 1e-200 : 1,
               inverse = (1 + stiff) / (divisor * square), kept = inverse * square;
  CentraState slowed = after;
  CENTRA_UNROLLED(d, CENTRA_DIM) slowed.c[1 + d] = kept * after.c[1 + d];
  if (!whole) {
    const double most = centra_max(old, backward), mild = 1 / (1 + most * most);
    CENTRA_UNROLLED(d, CENTRA_DIM)
      slowed.c[1 + d] += mild * mild * ((after.c[1 + d] - old * before.c[1 + d]) - slowed.c[1 + d]);
  } else if (CENTRA_DIM == 2) {
    const double turn =
        0.5 * old * (kept * kept) * (inverse * (before.c[1] * after.c[2] - before.c[2] * after.c[1]));
    slowed.c[1] -= turn * before.c[2], slowed.c[2] += turn * before.c[1];
  }
  return slowed;
}
#endif

#endif
