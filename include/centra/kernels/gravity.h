/* Well-balanced gravity in the semi-discrete schemes, such that an isothermal atmosphere stays at rest.
 *
 * The weight of a cell of such an atmosphere is exactly the difference of the pressures on its faces. So each
 * face's density and pressure are scaled by what the reconstruction would miss of the isothermal profile
 * through the cell. That is of the order of its truncation error.
 *
 * See "Gravity" in docs/methods.md.
 */
#ifndef CENTRA_KERNELS_GRAVITY_H
#define CENTRA_KERNELS_GRAVITY_H

#include "minmod.h"
#include "polynomial.h"

static inline bool centra_has_gravity(const CentraSweep *sweep, int axis) {
  return CENTRA_PRESSURE && sweep->gravity[axis] != 0;
}

/* By cell: the factors for its two faces, and what gravity adds to their velocity in half a step. */
typedef struct {
  double lower[CENTRA_ROW_LENGTH], upper[CENTRA_ROW_LENGTH], kick[CENTRA_ROW_LENGTH];
} CentraBalancing;

/* The face values that the scheme would give a cell of value 1, whose neighbours grow by `ratio`. */
CENTRA_INLINE CentraProfile centra_reconstruct_profile(int order, CentraLimiter limiter, double theta,
                                                       double ratio, double inverse) {
  if (order < 3) {
    const double half = centra_limit(limiter, inverse, 1, ratio);
    return (CentraProfile){1 - half, 1 + half};
  }
  const double v[5] = {inverse * inverse, inverse, 1, ratio, ratio * ratio};
  const double a = v[1] - v[0], b = 1 - v[1], c = v[3] - 1, d = v[4] - v[3];
  return centra_limit_profile(
      v, (CentraProfile){1 - centra_rise(order == 5, d, c, b, a), 1 + centra_rise(order == 5, a, b, c, d)},
      0.5 * theta, limiter.zero);
}

CENTRA_INLINE void centra_balancing_as(int order, const CentraSweep *sweep, int axis, int count,
                                       const CentraRow *const line[3], CentraBalancing *restrict out) {
  const CentraLimiter limiter = centra_limiter(sweep->theta, 0.5);
  const double *density = line[1]->c[0], *before = line[0]->c[CENTRA_PRESSURE],
               *here = line[1]->c[CENTRA_PRESSURE], *after = line[2]->c[CENTRA_PRESSURE];
  const double pull = sweep->gravity[axis] * sweep->spacing[axis], theta = sweep->theta,
               half_step = 0.5 * sweep->ratio[axis];
  CENTRA_ALONG(i, count) {
    const double inverse = 1 / here[i];
    const CentraProfile exact = centra_isothermal(
        pull * density[i] * inverse,
        inverse * centra_minmod(here[i] - before[i], after[i] - here[i], limiter.zero), limiter.zero);
    const double scale = 1 / (exact.lower * exact.upper);
    const CentraProfile found = centra_reconstruct_profile(
        order, limiter, theta, exact.upper * exact.upper * scale, exact.lower * exact.lower * scale);
    out->lower[i] = exact.lower / found.lower;
    out->upper[i] = exact.upper / found.upper;
    /* The predictor has pushed with the reconstruction's slope, which at rest must be undone to the last bit.
     */
    if (order < 3)
      out->kick[i] = half_step * (pull + ((found.upper - found.lower) - (exact.upper - exact.lower)) *
                                             here[i] / density[i]);
  }
}

/* For `count` cells; `line` holds their primitive variables between those of their neighbours along the axis.
 */
CENTRA_PASS centra_balance(const CentraSweep *sweep, int axis, int count, const CentraRow *const line[3],
                           CentraBalancing *restrict balancing, CentraRow *restrict lower,
                           CentraRow *restrict upper) {
  if (!CENTRA_PRESSURE) return;
  if (sweep->order < 3) centra_balancing_as(2, sweep, axis, count, line, balancing);
  if (sweep->order == 3) centra_balancing_as(3, sweep, axis, count, line, balancing);
  if (sweep->order == 5) centra_balancing_as(5, sweep, axis, count, line, balancing);
  CENTRA_ALONG(i, count) {
    lower->c[0][i] *= balancing->lower[i], lower->c[CENTRA_PRESSURE][i] *= balancing->lower[i];
    upper->c[0][i] *= balancing->upper[i], upper->c[CENTRA_PRESSURE][i] *= balancing->upper[i];
  }
}

CENTRA_PASS centra_kick(int axis, int count, const CentraBalancing *restrict balancing,
                        CentraRow *restrict faces) {
  double *velocity = faces->c[CENTRA_PRESSURE ? 1 + axis : 0];
  CENTRA_ALONG(i, count) velocity[i] += balancing->kick[i];
}

/* Gravity times dt along each axis, and how far into the step it takes the state that it pulls on. */
typedef struct {
  double along[2], late;
} CentraImpulse;

CENTRA_INLINE CentraState centra_weight(CentraImpulse pull, CentraState before, CentraState after) {
#if CENTRA_PRESSURE
  return model_weight(pull.along, pull.late, before, after);
#else
  return (void)pull, (void)before, (void)after, (CentraState){{0}};
#endif
}

#endif
