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

#ifndef CENTRA_FRICTION
#define CENTRA_SLOWED 0
CENTRA_INLINE CentraState centra_predict_friction(bool one_axis, CentraPoint at, double dt,
                                                  CentraState before, CentraState w) {
  return (void)one_axis, (void)at, (void)dt, (void)before, w;
}
#else
#define CENTRA_SLOWED 1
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

/* Half a step of it, for Hancock's predictor, which has taken the primitive state `before` to `w`. If that is
 * by the push along `one_axis` alone, the old speed is the better guide to a balance. */
CENTRA_INLINE CentraState centra_predict_friction(bool one_axis, CentraPoint at, double dt,
                                                  CentraState before, CentraState w) {
  const double root = centra_inverse_cube_root(centra_max(before.c[0], 1e-30)), square = root * root;
  const double rate = 0.5 * dt * typed_friction(at) * (square * square),
               slowing = 0.5 + sqrt(0.25 + rate * centra_flow_size(w)),
               kept = 1 / (one_axis ? centra_max(1 + rate * centra_flow_size(before), slowing) : slowing);
  CENTRA_UNROLLED(d, CENTRA_DIM) w.c[1 + d] *= kept;
  return w;
}

/* dt g n^2 / h^(7/3) */
CENTRA_INLINE double centra_drag(CentraPoint at, double dt, double depth) {
  const double root = centra_inverse_cube_root(centra_max(depth, 1e-30)), cube = root * root * root;
  return dt * typed_friction(at) * (cube * cube * root);
}

/* The state after a step that, without friction, goes from `before` to `after`: the solution of Riccati's
 * equation for a steady push, with an algebraic stand-in for tanh. It is exact for friction alone, for a
 * balance, and in the stiff limit, and of second order between them. */
CENTRA_INLINE CentraState centra_slow_down(double drag, CentraState before, CentraState after) {
  const CentraState push = centra_subtract(after, before);
  const double size = centra_flow_size(before) + 1e-100, old = drag * size,
               pushed = drag * centra_flow_size(push), root = sqrt(1 + 0.25 * pushed),
               inverse = 1 / ((1 + 0.5 * pushed + old * root) * size), kept = inverse * size;
  /* Only the part of the push along the flow adds to the drag on that. */
  const double turned = 0.5 * (pushed * kept - drag * centra_flow_dot(before, push) * inverse);
  CENTRA_UNROLLED(d, CENTRA_DIM)
    after.c[1 + d] = kept * ((1 + turned) * before.c[1 + d] + (root + 0.5 * old) * push.c[1 + d]);
  return after;
}

/* A step or a stage with its friction, and how much of the discharge's change that has a hand in. */
typedef struct {
  CentraState u;
  double unresolved;
} CentraSlowed;

/* Without friction, it takes `in` to `after`. A Runge-Kutta stage counts `weight` of that, from `base` on. It
 * is explicit where friction is mild, as its order needs; else its own friction brings it to the balance. */
CENTRA_INLINE CentraSlowed centra_slow_stage(bool whole, CentraPoint at, double dt, double weight,
                                             CentraState base, CentraState in, CentraState after) {
  const double drag = centra_drag(at, dt, whole ? 0.5 * (in.c[0] + after.c[0]) : in.c[0]);
  const CentraState from = whole ? in : centra_towards(base, weight, in),
                    to = whole ? after : centra_towards(base, weight, after);
  CentraSlowed slowed = {centra_slow_down(whole ? drag : weight * drag, from, to)};
  if (!whole) {
    const double old = drag * centra_flow_size(in),
                 mild = 1 / (1 + centra_max(old * old, drag * centra_flow_size(centra_subtract(after, in))));
    CENTRA_UNROLLED(d, CENTRA_DIM)
      slowed.u.c[1 + d] += mild * mild * ((to.c[1 + d] - weight * old * in.c[1 + d]) - slowed.u.c[1 + d]);
  }
  /* A flow that friction forgets within the step is at its balance, however it came there. */
  const double memory = 1 / (1 + drag * drag * centra_flow_dot(slowed.u, slowed.u));
  CENTRA_UNROLLED(d, CENTRA_DIM) {
    const double q = slowed.u.c[1 + d];
    slowed.unresolved =
        centra_max(memory * centra_min(fabs(q - from.c[1 + d]), fabs(q - to.c[1 + d])), slowed.unresolved);
  }
  return slowed;
}

/* Friction may balance the other terms, and so must know of their `push` in the step. A predicted step has
 * half of that in `in` already, and the caller adds what is left to the result. */
CENTRA_INLINE CentraSlowed centra_apply_friction(bool whole, CentraPoint at, double dt, double weight,
                                                 CentraState push, CentraState base, CentraState in,
                                                 CentraState after) {
  const double early = whole ? 0.5 : 0;
  CENTRA_UNROLLED(d, CENTRA_DIM)
    in.c[1 + d] -= early * push.c[1 + d], after.c[1 + d] += (1 - early) * push.c[1 + d];
  CentraSlowed slowed = centra_slow_stage(whole, at, dt, weight, base, in, after);
  CENTRA_UNROLLED(d, CENTRA_DIM) slowed.u.c[1 + d] -= weight * (1 - early) * push.c[1 + d];
  return slowed;
}
#endif

#endif
