/* The error function and its complement. */
#ifndef CENTRA_KERNELS_ELEMENTARY_ERROR_FUNCTION_H
#define CENTRA_KERNELS_ELEMENTARY_ERROR_FUNCTION_H

#include "exponential.h"

/* For |x| <= 1/2. */
CENTRA_INLINE double centra_central_erf(double x) {
  /* erf(x) / x - 1, in x^2 */
  static const double c[] = {0.1283791670955126,     -0.3761263890318375,     0.1128379167095487,
                             -0.02686617064499972,   0.0052239776220169365,   -0.0008548326510724796,
                             0.00012055286202005714, -1.4923003368152099e-05, 1.637123442577e-06,
                             -1.462091340945175e-07};
  return x + x * CENTRA_SERIES(x * x, c);
}

/* erfc |x|, for |x| >= 1/2. The square is taken as a pair, as exp() magnifies its error. */
CENTRA_INLINE double centra_tail_erfc(double x) {
  /* (1 + 2 x) exp(x^2) erfc(x) - 1, in (x - 3) / (x + 3), for x from 1/2 to 28, where erfc underflows */
  static const double c[] = {
      0.25300805826972966,    -0.1356211061245812,     -0.0475622943534507,     0.12964515870276203,
      -0.11927366341531179,   0.06830802734394434,     -0.02377051491853638,    0.002529391816335117,
      0.0018886903564002055,  -0.0007798322714918795,  -0.00010515976008945177, 0.00012509932758636072,
      4.9491714476033325e-06, -2.0100376113106087e-05, -7.300550882569987e-07,  3.471616676593574e-06,
      3.52693258412998e-07,   -6.146346341425417e-07,  -1.3432312409451292e-07, 9.877438074940672e-08,
      3.4232990797822606e-08, -1.0659628807393201e-08, -4.3253707191072804e-09};
  x = fabs(centra_limit_size(x, 28));
  const double top = centra_leading(x, 26), excess = CENTRA_SERIES((x - 3) / (x + 3), c);
  const CentraExponent e = centra_exponent(-top * top, (top - x) * (top + x));
  const double growth = e.r + (e.even + (e.odd + e.lost));
  const CentraPair above = centra_pair_sum(1, growth + excess * (1 + growth)),
                   below = centra_pair_sum(2 * x, 1);
  const double ratio = above.high / below.high;
  return centra_times_two_to(ratio + (above.low - ratio * below.low) / below.high, e.n);
}

CENTRA_INLINE double centra_erf(double x) {
  return centra_pick(fabs(x) < 0.5, centra_central_erf(x), copysign(1 - centra_tail_erfc(x), x));
}

CENTRA_INLINE double centra_erfc(double x) {
  const double tail = centra_tail_erfc(x);
  return centra_pick(fabs(x) < 0.5, 1 - centra_central_erf(x), centra_pick(x < 0, 2 - tail, tail));
}

#endif
