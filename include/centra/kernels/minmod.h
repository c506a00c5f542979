/* The generalised minmod limiter of the MUSCL reconstruction: mm(theta D-, (D- + D+)/2, theta D+).
 *
 * See "Generalised minmod" in docs/methods.md.
 */
#ifndef CENTRA_KERNELS_MINMOD_H
#define CENTRA_KERNELS_MINMOD_H

#include "defaults.h"

typedef struct {
  double central; /* 1 / (2 theta): with theta factored out, a slope takes one product fewer */
  double scale, zero;
} CentraLimiter;

/* Its slopes come multiplied by `factor`. */
CENTRA_INLINE CentraLimiter centra_limiter(double theta, double factor) {
  return (CentraLimiter){theta > 0 ? 0.5 / theta : 0, theta * factor, centra_opaque(0)};
}

CENTRA_INLINE double centra_limit(CentraLimiter limiter, double before, double here, double after) {
  double back = here - before, ahead = after - here, central = limiter.central * (back + ahead);
  double least = centra_min(centra_min(back, ahead), central);
  double most = centra_max(centra_max(back, ahead), central);
  return limiter.scale * centra_max(least, centra_min(most, limiter.zero));
}

CENTRA_INLINE CentraState centra_slope(CentraLimiter limiter, CentraState before, CentraState here,
                                       CentraState after) {
  CENTRA_EACH(k)
    here.c[k] = k < CENTRA_SLOPED ? centra_limit(limiter, before.c[k], here.c[k], after.c[k]) : 0;
  return here;
}

/* The slope of the primitive variables, as far as the model admits it. */
CENTRA_INLINE CentraState centra_admitted_slope(CentraLimiter limiter, int axis, CentraState before,
                                                CentraState w, CentraState after) {
  const CentraState slope = centra_slope(limiter, before, w, after);
#ifdef CENTRA_HAS_BED
  return model_admit_slope(axis, before, w, after, slope);
#else
  return (void)axis, slope;
#endif
}

/* At entry i + 1 of a row. */
CENTRA_INLINE CentraState centra_slope_x(CentraLimiter limiter, const CentraRow *row, int i) {
  return centra_slope(limiter, centra_get(row, i), centra_get(row, i + 1), centra_get(row, i + 2));
}

#endif
