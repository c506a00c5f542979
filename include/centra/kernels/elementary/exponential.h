/* The exponential and the logarithm. */
#ifndef CENTRA_KERNELS_ELEMENTARY_EXPONENTIAL_H
#define CENTRA_KERNELS_ELEMENTARY_EXPONENTIAL_H

#include "bits.h"

/* 40 bits, whose product with an exponent is exact, and the rest. */
#define CENTRA_LN2 ((CentraPair){0x1.62e42fefa2p-1, 0x1.9ef35793c7673p-41})

/* An argument as n log(2) + r, with |r| <= log(2) / 2. */
typedef struct {
  double n, r;
  double lost;      /* what r lacks by rounding */
  double even, odd; /* cosh(r) - 1 and sinh(r) - r */
} CentraExponent;

/* Of x + low, where `low` is below 0.001. */
CENTRA_INLINE CentraExponent centra_exponent(double x, double low) {
  /* (cosh(r) - 1 - r^2/2) / r^4 and (sinh(r) - r) / r^3, in r^2 */
  static const double even[] = {0.041666666666666664, 0.0013888888888886537, 2.4801587317228724e-05,
                                2.7557282838800484e-07, 2.09112987659402e-09};
  static const double odd[] = {0.16666666666666669, 0.008333333333330039, 0.00019841269863171557,
                               2.7557268276905696e-06, 2.5100472505694996e-08};
  x = centra_limit_size(x, 800);
  const double n = centra_nearest(x * 1.4426950408889634);
  const CentraPair r = centra_pair_sum(x - n * CENTRA_LN2.high, low - n * CENTRA_LN2.low);
  const double z = r.high * r.high;
  return (CentraExponent){n, r.high, r.low, z * (0.5 + z * CENTRA_SERIES(z, even)),
                          r.high * z * CENTRA_SERIES(z, odd)};
}

/* -0 is the number whose addition costs nothing. */
CENTRA_INLINE CentraExponent centra_exponent_of(double x) { return centra_exponent(x, -0.0); }

CENTRA_INLINE double centra_exp(double x) {
  const CentraExponent e = centra_exponent_of(x);
  return centra_times_two_to(1 + (e.r + (e.even + e.odd)), e.n);
}

/* A positive, finite number as 2^k (1 + f), with 1 + f between sqrt(1/2) and sqrt(2). */
typedef struct {
  double k, f;
} CentraOctave;

CENTRA_INLINE CentraOctave centra_octave(double x) {
  const uint64_t root_half = 0x3fe6a09e667f3bcd, fraction = 0x000fffffffffffff;
  const bool subnormal = x < 0x1p-1022;
  const uint64_t moved = centra_bits(centra_pick(subnormal, x * 0x1p54, x)) + (centra_bits(1) - root_half);
  const double biased = centra_from_bits(moved >> 52 | centra_bits(0x1p52));
  return (CentraOctave){biased - centra_pick(subnormal, 0x1p52 + 1077, 0x1p52 + 1023),
                        centra_from_bits((moved & fraction) + root_half) - 1};
}

/* A logarithm of x, given its value if x is positive and finite. */
CENTRA_INLINE double centra_log_or_limit(double x, double value) {
  const double limit = centra_pick(x == 0, -(double)INFINITY, centra_pick(x < 0, (double)NAN, x));
  return centra_pick((x > 0) & (x < (double)INFINITY), value, limit);
}

/* The logarithm plus a `small` number. log(1 + f) = 2 atanh(s) for s = f / (2 + f), and 2 s = f - s f. */
CENTRA_INLINE double centra_log_plus(CentraOctave x, double small) {
  /* (2 atanh(s) - 2 s) / s^3, in s^2, for |s| <= 3 - sqrt(8) */
  static const double c[] = {0.666666666666667,   0.3999999999989827, 0.2857142862653362, 0.22222211043776857,
                             0.18182895750119193, 0.1533150161114533, 0.1461916613488797};
  const double s = x.f / (2 + x.f), z = s * s;
  return x.k * CENTRA_LN2.high +
         (x.f - (s * (x.f - z * CENTRA_SERIES(z, c)) - (x.k * CENTRA_LN2.low + small)));
}

CENTRA_INLINE double centra_log(double x) {
  return centra_log_or_limit(x, centra_log_plus(centra_octave(x), -0.0));
}

/* To about 64 bits, of which `high` has 26. With s cut to 15 bits, the first two terms of 2 atanh(s) are
 * exact; the addition theorem gives the rest as 2 atanh(d). */
CENTRA_INLINE CentraPair centra_long_log(double x) {
  /* (2 atanh(s) - 2 s - 2 s^3/3) / s^5, in s^2, for |s| <= 3 - sqrt(8) */
  static const double c[] = {0.4,
                             0.28571428571429375,
                             0.22222222221649277,
                             0.18181818336889324,
                             0.15384594802772,
                             0.13334813373687013,
                             0.11706004128016817,
                             0.11725604536475413};
  const CentraPair two_thirds = {0x1.54p-1, 0x1.5555555555555p-9};
  const CentraOctave octave = centra_octave(x);
  const double f = octave.f, top = centra_leading(f, 26), s = centra_leading(f / (2 + f), 15), z = s * s,
               cube = s * z;
  const double d = (((f - 2 * s) - s * top) - s * (f - top)) / ((2 + f) - s * f);
  const CentraPair near = centra_pair_sum(2 * s, two_thirds.high * cube),
                   sum = centra_pair_sum(octave.k * CENTRA_LN2.high, near.high);
  const double low = cube * (two_thirds.low + z * CENTRA_SERIES(z, c)) +
                     (d * (2 + 2.0 / 3 * (d * d)) + ((near.low + sum.low) + octave.k * CENTRA_LN2.low)),
               high = centra_leading(sum.high + low, 26);
  return (CentraPair){high, (sum.high - high) + low};
}

/* From the long logarithm, so that powers of ten give whole numbers. */
CENTRA_INLINE double centra_log10(double x) {
  const CentraPair natural = centra_long_log(x), factor = {0x1.bcb7b1p-2, 0x1.49b9438ca9aaep-28};
  return centra_log_or_limit(x, natural.high * factor.high +
                                    (natural.low * factor.high + (natural.high + natural.low) * factor.low));
}

#endif
