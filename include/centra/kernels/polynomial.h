/* The reconstruction of orders 3 and 5, on plain numbers.
 *
 * See "Orders 3 and 5" in docs/methods.md.
 */
#ifndef CENTRA_KERNELS_POLYNOMIAL_H
#define CENTRA_KERNELS_POLYNOMIAL_H

#include "scalar.h"

/* From a cell's mean to its face. The differences run from behind the cell to beyond the face. */
CENTRA_INLINE double centra_rise(bool fifth, double far_back, double back, double ahead, double far_ahead) {
  if (!fifth) return (back + (ahead + ahead)) * (1.0 / 6);
  return (11.0 / 60 * back + 24.0 / 60 * ahead) - (2.0 / 60 * far_back + 3.0 / 60 * far_ahead);
}

/* The face values of cell v[2], limited to `reach` times the smaller difference as far as the data are not
 * smooth.
 */
CENTRA_INLINE CentraProfile centra_limit_profile(const double v[5], CentraProfile faces, double reach,
                                                 double zero) {
  double smoothness = centra_smoothness(centra_variation(v[0], v[1], v[2], v[3], v[4]), fabs(v[2]));
  double bound = reach * centra_minmod(v[2] - v[1], v[3] - v[2], zero);
  double fall = v[2] - faces.lower, rise = faces.upper - v[2];
  double limited_fall = centra_minmod(fall, bound, zero), limited_rise = centra_minmod(rise, bound, zero);
  return (CentraProfile){v[2] - (limited_fall + smoothness * (fall - limited_fall)),
                         v[2] + (limited_rise + smoothness * (rise - limited_rise))};
}

#endif
