/* The trigonometric functions and their inverses. */
#ifndef CENTRA_KERNELS_ELEMENTARY_TRIGONOMETRIC_H
#define CENTRA_KERNELS_ELEMENTARY_TRIGONOMETRIC_H

#include "bits.h"

/* An angle as n pi/2 + r, with |r| <= pi/4. */
typedef struct {
  double sin, cos;   /* of r */
  uint64_t quadrant; /* n, in the low bits */
} CentraAngle;

/* The first four parts of pi/2 have 23 bits, so their products with n are exact while |x| < 1.6e9. Beyond,
 * the angle is off by up to the spacing of doubles at x. Past 1e14, r is merely kept small. */
CENTRA_INLINE CentraAngle centra_angle(double x) {
  static const double part[] = {0x1.921fb4p+0, 0x1.4442dp-24, 0x1.846988p-48, 0x1.8cc514p-72,
                                0x1.80dc1cd129025p-95};
  /* (sin(r) - r) / r^3 and (cos(r) - 1 + r^2/2) / r^4, in r^2 */
  static const double odd[] = {-0.16666666666666666,  0.008333333333330925,    -0.00019841269836722418,
                               2.755731608381636e-06, -2.5051127944014188e-08, 1.5917848524808262e-10};
  static const double even[] = {0.041666666666666664,    -0.0013888888888887382, 2.480158729874307e-05,
                                -2.7557317260008837e-07, 2.0876143827993133e-09, -1.1382456778061306e-11};
  const double rounded = x * 0.6366197723675814 + CENTRA_ROUNDER, n = rounded - CENTRA_ROUNDER;
  const double rest = x - n * part[0] - n * part[1] - n * part[2] - n * part[3] - n * part[4];
  const double r = centra_pick(fabs(rest) > 1, 0, rest), z = r * r;
  /* Adding 0 makes sin(-0) = -0. */
  return (CentraAngle){r + (r * z + 0) * CENTRA_SERIES(z, odd),
                       1 - (0.5 * z - z * z * CENTRA_SERIES(z, even)), centra_bits(rounded)};
}

CENTRA_INLINE double centra_sin(double x) {
  const CentraAngle a = centra_angle(x);
  return centra_flip(centra_by_mask(-(a.quadrant & 1), a.cos, a.sin), a.quadrant << 62);
}

CENTRA_INLINE double centra_cos(double x) {
  const CentraAngle a = centra_angle(x);
  return centra_flip(centra_by_mask(-(a.quadrant & 1), a.sin, a.cos), (a.quadrant + 1) << 62);
}

/* The cosine is 0 only where r was set to 0. */
CENTRA_INLINE double centra_tan(double x) {
  const double cosine = centra_cos(x);
  return centra_sin(x) / centra_pick(cosine == 0, 1, cosine);
}

/* n pi/4 + first + rest, for n from 0 to 4. */
CENTRA_INLINE double centra_past_eighths(double n, double first, double rest) {
  const CentraPair eighth = {0x1.921fb54442d18p-1, 0x1.1a62633145c07p-55};
  return (n * eighth.high + first) + (rest + n * eighth.low);
}

/* From the nearest axis or diagonal, the tangent t is at most 1/2. */
CENTRA_INLINE double centra_atan2(double y, double x) {
  /* (atan(t) - t) / t^3, in t^2 */
  static const double c[] = {-0.3333333333333333,  0.19999999999999488,  -0.14285714285599188,
                             0.11111111100917376,  -0.09090908620322523, 0.07692294712540285,
                             -0.06666435677235948, 0.05879578429582425,  -0.05240099507994713,
                             0.04628024868570153,  -0.03806653672057366, 0.025006503566489507,
                             -0.009215792047089858};
  const bool steep = fabs(y) > fabs(x);
  const double least = centra_pick(steep, fabs(x), fabs(y)), most = centra_pick(steep, fabs(y), fabs(x));
  const bool equal = least == most, diagonal = (2 * least > most) | (equal & (most > 0));
  const double scale = centra_pick(most > 1, 0.5, 1); /* so that the sum is finite */
  const double ratio = centra_pick(diagonal, scale * (least - most), least) /
                       centra_pick(diagonal, scale * least + scale * most, most);
  const double t = centra_flip(centra_pick(equal, 0, centra_pick(steep, -ratio, ratio)), centra_bits(x)),
               z = t * t;
  const double eighths = centra_pick(diagonal, 1, centra_pick(steep, 2, 0));
  return copysign(
      centra_past_eighths(2 + centra_flip(eighths - 2, centra_bits(x)), t, t * z * CENTRA_SERIES(z, c)), y);
}

CENTRA_INLINE double centra_atan(double x) { return centra_atan2(x, 1); }

/* asin(x) up to |x| = 1/2; past that, acos |x| = 2 asin(sqrt((1 - |x|) / 2)) with the sign of x. */
CENTRA_INLINE CentraPair centra_small_arc(double x) {
  /* (asin(s) - s) / s^3, in s^2, for |s| <= 1/2 */
  static const double c[] = {0.16666666666666669,  0.07499999999998433,  0.04464285714635543,
                             0.030381944138531247, 0.02237217294214989,  0.017352392720869973,
                             0.013971212973552933, 0.011479177415184906, 0.01032281435018578,
                             0.005457506718640358, 0.01740087944269402,  -0.014851887071247204,
                             0.028757851367421566};
  const bool far = fabs(x) > 0.5;
  const double z = centra_pick(far, 0.5 - 0.5 * fabs(x), x * x),
               first = centra_pick(far, copysign(2 * sqrt(z), x), x);
  return (CentraPair){first, first * z * CENTRA_SERIES(z, c)};
}

CENTRA_INLINE double centra_asin(double x) {
  const CentraPair arc = centra_small_arc(x);
  return copysign(
      centra_pick(fabs(x) > 0.5, centra_past_eighths(2, -fabs(arc.high), -fabs(arc.low)), arc.high + arc.low),
      x);
}

CENTRA_INLINE double centra_acos(double x) {
  const CentraPair arc = centra_small_arc(x);
  const bool far = fabs(x) > 0.5;
  return centra_past_eighths(centra_pick(far, 2 - copysign(2, x), 2), centra_pick(far, arc.high, -arc.high),
                             centra_pick(far, arc.low, -arc.low));
}

#endif
