/* The hyperbolic functions and their inverses. */
#ifndef CENTRA_KERNELS_ELEMENTARY_HYPERBOLIC_H
#define CENTRA_KERNELS_ELEMENTARY_HYPERBOLIC_H

#include "exponential.h"

/* sinh |x| and cosh x, both over 2^n. */
typedef struct {
  CentraPair sinh, cosh;
  double n;
} CentraHyperbola;

/* By the addition theorems, from the parts of exp(x): no division, and no cancellation at 0. */
CENTRA_INLINE CentraHyperbola centra_hyperbola(double x) {
  const CentraExponent e = centra_exponent_of(x);
  const double n = fabs(e.n), r = centra_flip(e.r, centra_bits(x)),
               odd = centra_flip(e.odd + e.lost, centra_bits(x));
  const double small = centra_two_to(-2 * centra_pick(n > 40, 40, n)), minus = 0.5 - 0.5 * small,
               plus = 0.5 + 0.5 * small;
  const CentraPair s = centra_pair_sum(minus, plus * r), c = centra_pair_sum(plus, minus * r);
  return (CentraHyperbola){centra_pair_sum(s.high, s.low + (minus * e.even + plus * odd)),
                           centra_pair_sum(c.high, c.low + (plus * e.even + minus * odd)), n};
}

CENTRA_INLINE double centra_sinh(double x) {
  const CentraHyperbola h = centra_hyperbola(x);
  return copysign(centra_times_two_to(h.sinh.high, h.n), x);
}

CENTRA_INLINE double centra_cosh(double x) {
  const CentraHyperbola h = centra_hyperbola(x);
  return centra_times_two_to(h.cosh.high, h.n);
}

/* The low parts need only a rough reciprocal of the divisor, which lies between 0.35 and 1.07. */
CENTRA_INLINE double centra_tanh(double x) {
  const CentraHyperbola h = centra_hyperbola(x);
  const double ratio = h.sinh.high / h.cosh.high;
  return copysign(ratio + (h.sinh.low - ratio * h.cosh.low) * (3 - 2 * h.cosh.high), x);
}

/* log(1 + y) + doublings log(2), for y >= 0. */
CENTRA_INLINE double centra_log_of_one_plus(double y, double doublings) {
  const double sum = 1 + y;
  CentraOctave octave = centra_octave(sum);
  octave.k += doublings;
  return centra_log_or_limit(sum, centra_log_plus(octave, (y - (sum - 1)) / sum));
}

/* Past this, asinh and acosh are log(2 x), and the squares below could overflow. */
#define CENTRA_FAR 0x1p60

CENTRA_INLINE double centra_asinh(double x) {
  const double size = fabs(x), square = x * x, y = size + square / (1 + sqrt(1 + square));
  const bool far = size > CENTRA_FAR;
  return copysign(centra_log_of_one_plus(centra_pick(far, size, y), centra_pick(far, 1, 0)), x);
}

CENTRA_INLINE double centra_acosh(double x) {
  const double excess = centra_pick(x < 1, (double)NAN, x - 1),
               y = excess + sqrt(2 * excess + excess * excess);
  const bool far = x > CENTRA_FAR;
  return centra_log_of_one_plus(centra_pick(far, x, y), centra_pick(far, 1, 0));
}

CENTRA_INLINE double centra_atanh(double x) {
  const double size = centra_pick(fabs(x) > 1, (double)NAN, fabs(x)), twice = 2 * size;
  return copysign(0.5 * centra_log_of_one_plus(twice + twice * size / (1 - size), 0), x);
}

#endif
