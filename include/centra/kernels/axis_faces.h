/* The face values of Hancock's step along one axis of a 2D grid, which `split` and `ctu` are made of.
 *
 * See "Hancock predictor" in docs/methods.md.
 */
#ifndef CENTRA_KERNELS_AXIS_FACES_H
#define CENTRA_KERNELS_AXIS_FACES_H

#include "faces.h"
#include "friction.h"
#include "hancock.h"

#define CENTRA_LINE_OF_CELLS                                                                      \
  const CentraStrip *restrict strip, int j, const CentraRow *restrict before,                     \
      const CentraRow *restrict here, const CentraRow *restrict after, CentraRow *restrict lower, \
      CentraRow *restrict upper

CENTRA_INLINE void centra_predict_along(int axis, bool preliminary, CENTRA_LINE_OF_CELLS) {
  const CentraSweep *sweep = strip->sweep;
  const CentraLimiter limiter = centra_limiter(sweep->theta, 0.5);
  const int count = centra_padded(strip->width + (axis ? 0 : 2));
  const CentraAxisSites sites = centra_axis_sites(strip, axis, !axis, j);
  const double dt = sweep->dt;
  CENTRA_ALONG(i, count) {
    const CentraPoint at = centra_site(sites.centres, i);
    const CentraState line[3] = {centra_get(before, i), centra_get(here, i), centra_get(after, i)},
                      half = centra_slope_to_predict(limiter, axis, line[0], line[1], line[2]),
                      pushed =
                          centra_after_loss(at, line[1], centra_half_loss(sites, i, axis, line[1], half));
    CentraState faces[2];
    centra_predicted_faces(sites, i, axis, line,
                           centra_predict_friction(preliminary, at, dt, line[1], pushed), half, faces);
    centra_hold_tracers(line, half, faces);
    centra_put(lower, i, faces[0]);
    centra_put(upper, i, faces[1]);
  }
}

CENTRA_PASS centra_predict_x(CENTRA_LINE_OF_CELLS) {
  if (CENTRA_SLOWED && strip->preliminary) {
    centra_predict_along(0, true, strip, j, before, here, after, lower, upper);
  } else {
    centra_predict_along(0, false, strip, j, before, here, after, lower, upper);
  }
}
CENTRA_PASS centra_predict_y(CENTRA_LINE_OF_CELLS) {
  if (CENTRA_SLOWED && strip->preliminary) {
    centra_predict_along(1, true, strip, j, before, here, after, lower, upper);
  } else {
    centra_predict_along(1, false, strip, j, before, here, after, lower, upper);
  }
}

/* Of the strip's cells in row j, and along x of one more at each end. `line` holds their primitive variables
 * between those of their neighbours along the axis. */
static inline void centra_faces_along(int axis, const CentraStrip *strip, int j,
                                      const CentraRow *const line[3], CentraBalancing *balancing,
                                      CentraRow *lower, CentraRow *upper) {
  (axis ? centra_predict_y : centra_predict_x)(strip, j, line[0], line[1], line[2], lower, upper);
  if (!centra_has_gravity(strip->sweep, axis)) return;
  const int count = centra_padded(strip->width + (axis ? 0 : 2));
  centra_balance(strip->sweep, axis, count, line, balancing, lower, upper);
  centra_kick(axis, count, balancing, lower);
  centra_kick(axis, count, balancing, upper);
}

#endif
