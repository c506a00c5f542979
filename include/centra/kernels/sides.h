/* What a sweep does on the sides of the domain: it closes walls, imposes given fluxes, and reports what
 * crosses.
 *
 * Mirrored ghost cells close a wall only for a flux with that symmetry, which one that depends on place
 * need not have. So the flux of every even variable is set to zero there.
 *
 * See "Sides" in docs/methods.md.
 */
#ifndef CENTRA_KERNELS_SIDES_H
#define CENTRA_KERNELS_SIDES_H

#include "tracers.h"

/* Entries [from, to) of a row of faces; entry i is at `along + step * i` on the side. */
typedef struct {
  int from, to, along, step;
} CentraSpan;

/* Those of the lower faces of row j that lie on the side, within `reach` cells of this block. */
static inline CentraSpan centra_span_on(const CentraStrip *strip, const CentraSide *side, int axis, int j,
                                        int reach) {
  const int first = strip->first, entry = side->face - first, end = side->count + reach;
  if (!side->flux || (axis ? j != side->face : entry < 0 || entry > strip->width || j < -reach || j >= end))
    return (CentraSpan){0};
  if (axis == 0) return (CentraSpan){entry, entry + 1, j, 0};
  return (CentraSpan){first < -reach ? -reach - first : 0,
                      end - first < strip->width ? end - first : strip->width, first, 1};
}

/* A predictor moves the ghost cell's face value by the coefficients outside; the wall needs the image of
 * the one inside. */
static inline void centra_mirror_walls(const CentraStrip *strip, int axis, int j, CentraRow *below,
                                       CentraRow *above) {
  for (int end = 0; end < 2; end++) {
    const CentraSide *side = &strip->sweep->sides[axis][end];
    if (!side->wall) continue;
    const CentraSpan span = centra_span_on(strip, side, axis, j, CENTRA_SIDE_REACH);
    CentraRow *inner = end ? below : above, *ghost = end ? above : below;
    for (int i = span.from; i < span.to; i++) {
      for (int k = 0; side->wall[span.along + span.step * i] && k < CENTRA_VARS; k++)
        ghost->c[k][i] = side->odd[k] ? -inner->c[k][i] : inner->c[k][i];
    }
  }
}

static inline bool centra_is_imposed(const CentraSide *side, int k, int n) {
  return side->fed && side->fed[n] && side->imposes[k];
}

static inline bool centra_is_closed(const CentraSide *side, int k, int n) {
  return side->wall && side->wall[n] && !side->odd[k];
}

/* For fluxes that only serve to predict others, on this patch's cells and those beyond each end. They are not
 * reported. */
static inline void centra_close_walls(const CentraStrip *strip, int axis, int j, CentraRow *fluxes) {
  for (int end = 0; end < 2; end++) {
    const CentraSide *side = &strip->sweep->sides[axis][end];
    if (!side->wall) continue;
    const CentraSpan span = centra_span_on(strip, side, axis, j, CENTRA_SIDE_REACH);
    for (int i = span.from; i < span.to; i++) {
      for (int n = 0; n < CENTRA_EVOLVED * (1 + CENTRA_FORCED); n++) {
        if (centra_is_closed(side, n % CENTRA_EVOLVED, span.along + span.step * i))
          fluxes[n / CENTRA_EVOLVED].c[n % CENTRA_EVOLVED][i] = 0;
      }
    }
  }
}

/* For `sets` rows of fluxes through the lower faces of row j; the first is reported. With `carries`, a given
 * flux of mass takes the tracers along. */
static inline void centra_cross_sides(const CentraStrip *strip, int axis, int j, CentraRow *fluxes, int sets,
                                      bool carries) {
  for (int end = 0; end < 2; end++) {
    const CentraSide *side = &strip->sweep->sides[axis][end];
    if (CENTRA_PRODUCTS && carries && strip->sweep->joint[axis][end])
      continue; /* see centra_report_joints() */
    const CentraSpan span = centra_span_on(strip, side, axis, j, 0);
    for (int i = span.from; i < span.to; i++) {
      const int n = span.along + span.step * i;
      for (int k = 0; k < CENTRA_EVOLVED; k++) {
        const bool imposed = centra_is_imposed(side, k, n);
        for (int set = 0; (imposed || centra_is_closed(side, k, n)) && set < sets; set++)
          fluxes[set].c[k][i] = imposed ? side->imposed[k * side->stride + n] : 0;
        const bool carried =
            k >= CENTRA_EVOLVED - CENTRA_TRACERS && !imposed && centra_is_imposed(side, 0, n) && carries;
        for (int set = 0; carried && set < sets; set++)
          fluxes[set].c[k][i] =
              fluxes->c[0][i] * centra_upwind_concentration(strip, axis, i, j, k, fluxes->c[0][i]);
        side->flux[k * side->stride + n] = fluxes->c[k][i];
      }
    }
  }
}

#endif
