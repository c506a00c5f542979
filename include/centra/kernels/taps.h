/* What an ordinary sweep does for the band round solids: see band.h. */
#ifndef CENTRA_KERNELS_TAPS_H
#define CENTRA_KERNELS_TAPS_H

#include "curved.h"
#include "two_media.h"

#ifdef CENTRA_HAS_BED
#define centra_force_between model_bed_force
#else
#define centra_force_between centra_along_path
#endif

/* By cell of the band. */
typedef struct {
  CentraState w, slope[2];        /* the primitive variables, and their gradient */
  CentraState start, least, most; /* those before the predictor, and how far they may fall and rise */
  CentraState shared[2];          /* the gradient of its neighbourhood */
  /* By face: the flux that the cell feels; with a bed or a product, then the one that both cells book. */
  CentraState flux[2][2][1 + CENTRA_FORCED];
  CentraState before, result;
  double draining;          /* see band_slopes.h */
  double stratification[2]; /* of a gas: see band_slopes.h */
  bool flat;
} CentraWork;

static inline bool centra_has_band(const CentraSweep *sweep) { return CENTRA_CUT && sweep->band; }

/* A sweep's speeds and faults mean nothing in the band, or in a solid. So they are put aside there, and back.
 */
static inline void centra_copy_holes(const CentraStrip *strip, int j, const double *from, double *to) {
  if (!centra_has_band(strip->sweep)) return;
  const CentraBand *band = strip->sweep->band;
  for (int n = band->first_hole[j]; n < band->first_hole[j + 1]; n++) {
    const int left = band->holes[n].from - strip->first, right = band->holes[n].to - strip->first;
    for (int i = left > 0 ? left : 0; i < right && i <= strip->width; i++) to[i] = from[i];
  }
}

/* The next of the patch's own cells of the band, after number *n, that lies in the strip and in row j; or
 * NULL. Start with *n = -1. */
static inline const CentraBandCell *centra_next_tap(const CentraStrip *strip, int j, int *n) {
  if (!centra_has_band(strip->sweep)) return NULL;
  const CentraBand *band = strip->sweep->band;
  for (*n = *n < 0 ? band->first_cell[j] : *n + 1; *n < band->first_cell[j + 1]; ++*n) {
    const CentraBandCell *cell = &band->cells[*n];
    if (cell->own && cell->index[0] >= strip->first && cell->index[0] < strip->first + strip->width)
      return cell;
  }
  return NULL;
}

static inline CentraWork *centra_work(const CentraSweep *sweep, int n) {
  return (CentraWork *)sweep->band->work + n;
}

/* A tapped flux takes in the force of the bed, or the product, between the cell's centre and that face. */
static inline void centra_tap_forces(const CentraStrip *strip, int j, int reach, CentraRow *const lower[2],
                                     CentraRow *const upper[2]) {
#if CENTRA_FORCED
  const CentraBandCell *cell;
  for (int n = -1; (cell = centra_next_tap(strip, j, &n));) {
    const CentraPoint at = centra_site(centra_when_predicted(strip->sweep, centra_centres(strip, 0, j)),
                                       cell->index[0] - strip->first);
    for (int axis = 0, i = cell->index[0] - strip->first + reach; axis < CENTRA_DIM; axis++) {
      const CentraState from = centra_get(lower[axis], i), to = centra_get(upper[axis], i),
                        centre = centra_scale(0.5, centra_add(from, to));
      for (int end = 0; end < 2; end++)
        *centra_work(strip->sweep, n)->flux[axis][end] =
            centra_force_between(at, axis, end ? to : from, centre);
    }
  }
#else
  (void)strip, (void)j, (void)reach, (void)lower, (void)upper;
#endif
}

/* If they are `forced`, those that enter are the second of a pair of rows: see CentraFluxes. */
static inline void centra_tap_fluxes(const CentraStrip *strip, int j, CentraFelt felt, bool forced) {
  const CentraBandCell *cell;
  for (int n = -1; (cell = centra_next_tap(strip, j, &n));) {
    for (int face = 0; face < 4; face++) {
      if (!cell->faces[face / 2][face % 2].tapped) continue;
      CentraState *tapped = centra_work(strip->sweep, n)->flux[face / 2][face % 2];
      const CentraRow *row = (face % 2 ? felt.leaving : felt.entering)[face / 2];
      const int i = cell->index[0] - strip->first;
      *tapped = forced ? centra_add(*tapped, centra_get(row, i)) : centra_get(row, i);
      if (forced) tapped[CENTRA_FORCED] = centra_get(face % 2 ? row : row - 1, i);
    }
  }
}

/* Puts the band's cells of `out` aside, or back. */
static inline void centra_keep_band(const CentraStrip *strip, int j, bool back) {
  const CentraView out = strip->sweep->out;
  const CentraBandCell *cell;
  for (int n = -1; (cell = centra_next_tap(strip, j, &n));) {
    if (!back)
      centra_work(strip->sweep, n)->result = centra_load(centra_cell(out, cell->index[0], j), out.var_stride);
    if (back)
      centra_store(centra_cell(out, cell->index[0], j), out.var_stride, centra_work(strip->sweep, n)->result);
  }
}

#endif
