/* What an ordinary sweep does for the band round solids: see band.h. */
#ifndef CENTRA_KERNELS_TAPS_H
#define CENTRA_KERNELS_TAPS_H

#include "curved.h"

/* By cell of the band. */
typedef struct {
  CentraState tapped[2][2]; /* by face */
  CentraState w, slope[2];  /* the primitive variables, and their gradient */
  CentraState flux[2][2];
  CentraState before, result;
  double throttle;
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

/* A tapped flux takes in the force of the bed between the cell's centre and that face. */
static inline void centra_tap_forces(const CentraStrip *strip, int j, int reach, CentraRow *const lower[2],
                                     CentraRow *const upper[2]) {
#ifdef CENTRA_HAS_BED
  const CentraBandCell *cell;
  for (int n = -1; (cell = centra_next_tap(strip, j, &n));) {
    for (int axis = 0, i = cell->index[0] - strip->first + reach; axis < CENTRA_DIM; axis++) {
      const CentraState from = centra_get(lower[axis], i), to = centra_get(upper[axis], i),
                        centre = centra_scale(0.5, centra_add(from, to));
      centra_work(strip->sweep, n)->tapped[axis][0] = model_bed_force(strip->sweep->at, axis, from, centre);
      centra_work(strip->sweep, n)->tapped[axis][1] = model_bed_force(strip->sweep->at, axis, to, centre);
    }
  }
#else
  (void)strip, (void)j, (void)reach, (void)lower, (void)upper;
#endif
}

static inline void centra_tap_fluxes(const CentraStrip *strip, int j, CentraFelt felt, bool adds) {
  const CentraBandCell *cell;
  for (int n = -1; (cell = centra_next_tap(strip, j, &n));) {
    for (int face = 0; face < 4; face++) {
      if (!cell->faces[face / 2][face % 2].tapped) continue;
      CentraState *tapped = &centra_work(strip->sweep, n)->tapped[face / 2][face % 2];
      const CentraState flux =
          centra_get((face % 2 ? felt.leaving : felt.entering)[face / 2], cell->index[0] - strip->first);
      *tapped = adds ? centra_add(*tapped, flux) : flux;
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
