/* Powers: any, and the cheaper ones whose exponent is a constant number of thirds or quarters. */
#ifndef CENTRA_KERNELS_ELEMENTARY_POWER_H
#define CENTRA_KERNELS_ELEMENTARY_POWER_H

#include "exponential.h"

/* For x >= 0. */
CENTRA_INLINE bool centra_is_whole(double x) { return (x >= 0x1p52) | ((x + 0x1p52) - 0x1p52 == x); }

/* For a positive, finite x. It rounds once, in effect, so that a power such as 10^3 is exact. */
CENTRA_INLINE double centra_positive_power(double x, double y) {
  const CentraPair logarithm = centra_long_log(x);
  const double top = centra_leading(y, 26), high = top * logarithm.high,
               low = (y - top) * logarithm.high + y * logarithm.low;
  const CentraExponent e = centra_exponent(high, centra_pick(fabs(high) > 800, 0, low));
  const CentraPair first = centra_pair_sum(1, e.r);
  return centra_times_two_to(first.high + (e.even + (e.odd + (first.low + e.lost * first.high))), e.n);
}

CENTRA_INLINE double centra_pow(double x, double y) {
  y = centra_limit_size(y, 0x1p80); /* an even number that does all that infinity does */
  const double size = fabs(x);
  const bool whole = centra_is_whole(fabs(y)), odd = whole & !centra_is_whole(0.5 * fabs(y)),
             ordinary = (size > 0) & (size < (double)INFINITY);
  const double limit = centra_pick(y > 0, size, centra_pick(size == 0, (double)INFINITY, 0));
  const double power = centra_flip(centra_pick(ordinary, centra_positive_power(size, y), limit),
                                   centra_bits(centra_pick(odd, x, 0)));
  const bool undefined = (x != x) | (y != y) | (ordinary & (x < 0) & !whole);
  return centra_pick((y == 0) | (x == 1), 1, centra_pick(undefined, (double)NAN, power));
}

/* x^(1/3), which is NaN below 0. A guess of 17 bits has an exact cube, and the binomial series mends it. */
CENTRA_INLINE double centra_cube_root(double x) {
  /* m^(1/3), in m, from sqrt(1/2) to sqrt(2) */
  static const double c[] = {0.45368850939437955, 0.8967392149830209, -0.5237666939876867, 0.2093460512115113,
                             -0.03600019208330247};
  static const double binomial[] = {1.0 / 3, -1.0 / 9, 5.0 / 81, -10.0 / 243};
  const CentraOctave octave = centra_octave(x);
  const double n = centra_nearest(octave.k * (1.0 / 3)), rest = octave.k - 3 * n, m = 1 + octave.f;
  const double factor = 1 + rest * (0.23311026 + 0.02681079 * rest), /* 2^(rest / 3) at -1, 0 and 1 */
      guess = centra_leading(CENTRA_SERIES(m, c) * factor, 17);
  const double cube = guess * guess * guess, miss = (m * centra_two_to(rest) - cube) / cube;
  const double root = (guess + guess * miss * CENTRA_SERIES(miss, binomial)) * centra_two_to(n);
  return centra_pick((x > 0) & (x < (double)INFINITY), root, centra_pick(x < 0, (double)NAN, fabs(x)));
}

/* x^(count / parts), for 3 or 4 constant parts, a fraction in lowest terms, and an exponent below 4 in size.
 */
CENTRA_INLINE double centra_fractional_power(double x, int count, int parts) {
  const int size = count < 0 ? -count : count, rest = size % parts;
  const double root = parts == 3 ? centra_cube_root(x) : fabs(sqrt(sqrt(x)));
  double power = rest == 1 ? root : rest == 2 ? root * root : root * fabs(sqrt(x));
  if (size / parts & 1) power *= fabs(x);
  if (size / parts & 2) power *= x * x;
  return count < 0 ? 1 / power : power;
}

#endif
