/* The optional functions that a model left out, and what follows from a model's functions. */
#ifndef CENTRA_KERNELS_DEFAULTS_H
#define CENTRA_KERNELS_DEFAULTS_H

#include "rows.h"

#ifndef CENTRA_HAS_PRIMITIVE
CENTRA_INLINE CentraState model_primitive(CentraPoint at, CentraState u) { return (void)at, u; }
CENTRA_INLINE CentraState model_conserved(CentraPoint at, CentraState w) { return (void)at, w; }
#endif

#ifndef CENTRA_HAS_POSITIVE
CENTRA_INLINE double model_positive(CentraPoint at, int which, CentraState w) {
  return (void)at, (void)which, (void)w, 1;
}
#endif

#ifndef CENTRA_HAS_SPEEDS_BETWEEN
/* The order of the arguments lets a NaN through from either side, so that a face value with no real
 * wave speed spoils its flux and is caught, not passed over. */
CENTRA_INLINE CentraSpeeds model_speeds_between(CentraPoint at, int axis, CentraState left,
                                                CentraState right) {
  CentraSpeeds l = model_speeds(at, axis, left), r = model_speeds(at, axis, right);
  return (CentraSpeeds){centra_min(l.slowest, r.slowest), centra_max(r.fastest, l.fastest)};
}
#endif

/* u + dt * s(w) */
CENTRA_INLINE CentraState centra_add_source(CentraPoint at, CentraState u, double dt, CentraState w) {
#ifdef CENTRA_HAS_SOURCE
  return centra_axpy(u, dt, model_source(at, w));
#else
  return (void)at, (void)dt, (void)w, u;
#endif
}

CENTRA_INLINE double centra_magnitude(CentraSpeeds s) { return centra_max(s.fastest, -s.slowest); }

/* 0 for an admissible state; NaN for one that is not finite or not positive where it must be.
 * A sum of these keeps the NaN, and vectorises where a flag would not. */
CENTRA_INLINE double centra_fault(CentraPoint at, CentraState u) {
  CentraState w = model_primitive(at, u);
  double sum = u.c[0];
  CENTRA_UNROLLED(k, CENTRA_VARS - 1) sum += u.c[k + 1];
  CENTRA_UNROLLED(which, CENTRA_MAX_POSITIVE) {
    if (model_info.positive[which]) sum = model_positive(at, which, w) > 0 ? sum : (double)NAN;
  }
  return 0 * sum;
}

#endif
