/* Long waves across a bed that steps by much of the depth. The hydrostatic reconstruction carries the
 * velocity over a step, where it is the discharge that goes on. On any grid, a shelf would then let through
 * as little as half of a wave. So there the flux goes over to that of the linear Riemann problem between the
 * two depths.
 *
 * See "Beds and shores" in docs/methods.md.
 */
#ifndef CENTRA_KERNELS_BED_STEPS_H
#define CENTRA_KERNELS_BED_STEPS_H

#include "defaults.h"

/* Amends the two sets of fluxes through the lower faces of row j. `below` and `above` hold the face values.
 */
CENTRA_INLINE void centra_cross_bed_steps(const CentraStrip *strip, int axis, int j, const CentraRow *below,
                                          const CentraRow *above, CentraRow *fluxes) {
#ifdef CENTRA_HAS_BED
  const CentraSweep *sweep = strip->sweep;
  const double *upper = centra_cell(sweep->in, strip->first, j),
               *lower = upper - (axis ? sweep->in.row_stride : 1);
  const ptrdiff_t stride = sweep->in.var_stride;
  const int faces = sweep->forced * (strip->width + !axis), count = centra_padded(faces);
  const CentraPoint at = sweep->at;
  double steep[CENTRA_ROW_LENGTH];
  CENTRA_ALONG(i, count)
    steep[i] = model_step_share(centra_load(lower + i, stride), centra_load(upper + i, stride));
  if (centra_greatest(steep, faces, 0) == 0) return;
  CENTRA_ALONG(i, count) {
    const CentraState cells[2] = {centra_load(lower + i, stride), centra_load(upper + i, stride)};
    CentraState pair[2] = {centra_get(&fluxes[0], i), centra_get(&fluxes[1], i)};
    model_cross_step(at, axis, steep[i], cells, centra_get(below, i), centra_get(above, i), pair);
    CENTRA_UNROLLED(set, 2) centra_put(&fluxes[set], i, pair[set]);
  }
#else
  (void)strip, (void)axis, (void)j, (void)below, (void)above, (void)fluxes;
#endif
}

#endif
