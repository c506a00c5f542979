/* Well-balanced gravity in the semi-discrete schemes.
 *
 * Each cell has an atmosphere of its own: the isothermal one with its mean state, whose pressures on the two
 * faces differ by exactly the cell's weight. The reconstruction works on the deviation from that, so any
 * column in which those pressures agree from cell to cell stays at rest (Kaeppeli and Mishra 2016).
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

/* By cell: what gravity adds to the velocity on its faces in half a step. */
typedef struct {
  double kick[CENTRA_ROW_LENGTH];
} CentraBalancing;

/* Gives the faces of `count` cells the slopes of their deviation from rest, in place of their own. `line`
 * holds their primitive variables between those of their neighbours along the axis. */
CENTRA_PASS centra_balance(const CentraSweep *sweep, int axis, int count, const CentraRow *const line[3],
                           CentraBalancing *restrict balancing, CentraRow *restrict lower,
                           CentraRow *restrict upper) {
  if (!CENTRA_PRESSURE) return;
  const CentraLimiter limiter = centra_limiter(sweep->theta, 0.5);
  const CentraRow *const rows[3] = {line[0], line[1], line[2]};
  const double pull = sweep->gravity[axis] * sweep->spacing[axis], ratio = sweep->ratio[axis];
  CENTRA_ALONG(i, count) {
    double density[3], pressure[3];
    CENTRA_UNROLLED(n, 3) density[n] = rows[n]->c[0][i], pressure[n] = rows[n]->c[CENTRA_PRESSURE][i];
    const double volume = 1 / density[1],
                 held = centra_held_weight(pull * density[1], pressure, limiter.zero);
    CentraProfile rest[3];
    CENTRA_UNROLLED(n, 3) rest[n] = centra_isothermal((held * volume) * density[n] / pressure[n]);
    /* With a scale height in a cell or two, full slopes would let sound grow. */
    const double steep = 0.5 * (rest[1].upper - rest[1].lower),
                 resolved = centra_max(1 - 4 * (steep * steep) * (steep * steep), 0);
    double half[2];
    CENTRA_UNROLLED(n, 2) {
      const int k = n * CENTRA_PRESSURE;
      const double *v = n ? pressure : density, predicted = 0.5 * (lower->c[k][i] + upper->c[k][i]);
      half[n] = resolved * centra_limit(limiter, v[0] * rest[0].upper - v[1] * rest[1].lower, 0,
                                        v[2] * rest[2].lower - v[1] * rest[1].upper);
      lower->c[k][i] = predicted * rest[1].lower - half[n];
      upper->c[k][i] = predicted * rest[1].upper + half[n];
    }
    /* The predictor has pushed with the plain slope of the pressure. */
    const double plain = centra_limit(limiter, pressure[0], pressure[1], pressure[2]);
    balancing->kick[i] = ratio * (0.5 * pull + volume * ((plain - half[1]) - 0.5 * held));
  }
}

/* The face values that order 3 or 5 would give a cell of value 1, whose neighbours grow by `ratio`. */
CENTRA_INLINE CentraProfile centra_reconstruct_profile(bool fifth, double theta, double ratio, double inverse,
                                                       double zero) {
  const double v[5] = {inverse * inverse, inverse, 1, ratio, ratio * ratio};
  const double a = v[1] - v[0], b = 1 - v[1], c = v[3] - 1, d = v[4] - v[3];
  return centra_limit_profile(
      v, (CentraProfile){1 - centra_rise(fifth, d, c, b, a), 1 + centra_rise(fifth, a, b, c, d)}, 0.5 * theta,
      zero);
}

CENTRA_INLINE void centra_balance_polynomials_as(bool fifth, const CentraSweep *sweep, int axis, int count,
                                                 const CentraRow *const line[3], CentraRow *restrict lower,
                                                 CentraRow *restrict upper) {
  const CentraRow *const rows[3] = {line[0], line[1], line[2]};
  const double pull = sweep->gravity[axis] * sweep->spacing[axis], theta = sweep->theta,
               zero = centra_opaque(0);
  CENTRA_ALONG(i, count) {
    double pressure[3];
    CENTRA_UNROLLED(n, 3) pressure[n] = rows[n]->c[CENTRA_PRESSURE][i];
    const CentraProfile exact =
        centra_isothermal(centra_held_weight(pull * rows[1]->c[0][i], pressure, zero) / pressure[1]);
    const double scale = 1 / (exact.lower * exact.upper);
    const CentraProfile found = centra_reconstruct_profile(fifth, theta, exact.upper * exact.upper * scale,
                                                           exact.lower * exact.lower * scale, zero);
    const double below = exact.lower / found.lower, above = exact.upper / found.upper;
    CENTRA_UNROLLED(n, 2)
      lower->c[n * CENTRA_PRESSURE][i] *= below, upper->c[n * CENTRA_PRESSURE][i] *= above;
  }
}

/* A profile that is isothermal cell by cell is only of second order. So above that, the faces are scaled by
 * what the polynomials would miss of one that is so throughout. */
CENTRA_PASS centra_balance_polynomials(const CentraSweep *sweep, int axis, int count,
                                       const CentraRow *const line[3], CentraRow *restrict lower,
                                       CentraRow *restrict upper) {
  if (CENTRA_PRESSURE && sweep->order == 3)
    centra_balance_polynomials_as(false, sweep, axis, count, line, lower, upper);
  if (CENTRA_PRESSURE && sweep->order == 5)
    centra_balance_polynomials_as(true, sweep, axis, count, line, lower, upper);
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
