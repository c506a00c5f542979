/* The reconstruction of orders 3 and 5, on plain numbers. */
#ifndef CENTRA_KERNELS_POLYNOMIAL_H
#define CENTRA_KERNELS_POLYNOMIAL_H

#include "scalar.h"

/* From a cell's mean to its face. The differences run from behind the cell to beyond the face. */
CENTRA_INLINE double centra_rise(bool fifth, double far_back, double back, double ahead, double far_ahead) {
  if (!fifth) return (back + (ahead + ahead)) * (1.0 / 6);
  return (11.0 / 60 * back + 24.0 / 60 * ahead) - (2.0 / 60 * far_back + 3.0 / 60 * far_ahead);
}

/* The face values of cell v[2], held within `reach` of the smaller difference as far as they are not trusted.
 */
CENTRA_INLINE CentraProfile centra_hold(const double v[5], CentraProfile faces, double reach, double zero) {
  double trust = centra_trust(centra_variation(v[0], v[1], v[2], v[3], v[4]), fabs(v[2]));
  double bound = reach * centra_minmod(v[2] - v[1], v[3] - v[2], zero);
  double fall = v[2] - faces.lower, rise = faces.upper - v[2];
  double held_fall = centra_minmod(fall, bound, zero), held_rise = centra_minmod(rise, bound, zero);
  return (CentraProfile){v[2] - (held_fall + trust * (fall - held_fall)),
                         v[2] + (held_rise + trust * (rise - held_rise))};
}

#endif
