/* States, the rolling rows that hold them in cache, and the strips that a sweep is cut into. See "Rolling
 * rows" in docs/methods.md. */
#ifndef CENTRA_KERNELS_ROWS_H
#define CENTRA_KERNELS_ROWS_H

#include <string.h>

#include "../model.h"
#include "table.h"

/* A loop along a row whose iterations are independent. */
#ifdef __clang__
#define CENTRA_INDEPENDENT _Pragma("clang loop vectorize(assume_safety) interleave(disable)")
#else
#define CENTRA_INDEPENDENT _Pragma("GCC ivdep")
#endif
#define CENTRA_ALONG(i, count) CENTRA_INDEPENDENT for (int i = 0; (i) < (count); (i)++)

/* One loop of a sweep. Kept out of line, each has all the registers to itself. */
#define CENTRA_PASS static __attribute__((noinline, unused)) void

/* The most cells in a strip: so many that its rows fill about 200 kB of cache, and an odd number of lines. */
#ifndef CENTRA_STRIP
#define CENTRA_STRIP (CENTRA_VARS <= 4 ? 408 : CENTRA_VARS <= 8 ? 200 : 88)
#endif

enum {
#ifdef __AVX512F__
  CENTRA_VECTOR = 8,
#else
  CENTRA_VECTOR = 4,
#endif
  CENTRA_ROW_LENGTH = CENTRA_STRIP + 2 * CENTRA_LANES
};

/* With the stride fixed at compile time, one register addresses all variables. Rows follow a
 * CentraStrip, which aligns them. */
typedef struct {
  double c[CENTRA_VARS][CENTRA_ROW_LENGTH];
} CentraRow;

/* Columns [first, first + width) of a sweep, with results kept per column, because a running
 * maximum along the row would not vectorise. */
typedef struct {
  _Alignas(64) double speed[2][CENTRA_ROW_LENGTH];
  double fault[CENTRA_ROW_LENGTH];
  const CentraSweep *sweep;
  int first, width;
  bool preliminary;          /* its fluxes only serve to predict others */
  double slowing, discharge; /* as in CentraSweepResult */
} CentraStrip;

/* Whole vectors are quicker than a scalar remainder loop; the excess lands in padding. */
CENTRA_INLINE int centra_padded(int count) { return (count + CENTRA_VECTOR - 1) & -CENTRA_VECTOR; }

CENTRA_INLINE const double *centra_zeros(void) {
  static const double row[CENTRA_ROW_LENGTH];
  return row;
}

/* Hides a constant from GCC, which turns a minimum with a known one into a slower compare and blend. */
CENTRA_INLINE double centra_opaque(double value) {
  volatile double hidden = value;
  return hidden;
}

CENTRA_INLINE CentraState centra_load(const double *cell, ptrdiff_t stride) {
  CentraState state;
  CENTRA_EACH(k) state.c[k] = cell[k * stride];
  return state;
}

CENTRA_INLINE void centra_store(double *cell, ptrdiff_t stride, CentraState state) {
  CENTRA_EACH(k) cell[k * stride] = state.c[k];
}

CENTRA_INLINE CentraState centra_get(const CentraRow *row, int i) {
  CentraState state;
  CENTRA_EACH(k) state.c[k] = row->c[k][i];
  return state;
}

CENTRA_INLINE void centra_put(CentraRow *row, int i, CentraState state) {
  CENTRA_EACH(k) row->c[k][i] = state.c[k];
}

CENTRA_INLINE double *centra_cell(CentraView view, int i, int j) {
  return view.origin + j * view.row_stride + i;
}

/* Where row j lives in a ring of up to 5 rows. 60 is a multiple of each size, and lifts ghost rows above 0.
 */
CENTRA_INLINE int centra_ring(int j, int size) { return (j + 60) % size; }
#define CENTRA_IN_RING(rows, j) (&(rows)[centra_ring(j, (int)(sizeof(rows) / sizeof *(rows)))])

/* A row from its entry i on. */
CENTRA_INLINE CentraRow *centra_from(const CentraRow *row, int i) { return (CentraRow *)((double *)row + i); }

CENTRA_INLINE CentraState centra_add(CentraState a, CentraState b) {
  CENTRA_EACH(k) a.c[k] += b.c[k];
  return a;
}

CENTRA_INLINE CentraState centra_subtract(CentraState a, CentraState b) {
  CENTRA_EACH(k) a.c[k] -= b.c[k];
  return a;
}

CENTRA_INLINE CentraState centra_scale(double factor, CentraState a) {
  CENTRA_EACH(k) a.c[k] *= factor;
  return a;
}

/* a + factor * b */
CENTRA_INLINE CentraState centra_axpy(CentraState a, double factor, CentraState b) {
  return centra_add(a, centra_scale(factor, b));
}

/* start + weight * (u - start). As an increment: weights of 1/3 and 2/3 would not sum to exactly 1. */
CENTRA_INLINE CentraState centra_towards(CentraState start, double weight, CentraState u) {
  return centra_axpy(start, weight, centra_subtract(u, start));
}

/* A typed model may find coefficients from a point's place, for all its functions to share: see sites.h. */
#ifndef CENTRA_COEFFICIENTS
#define CENTRA_COEFFICIENTS 0
CENTRA_INLINE CentraPoint model_with_coefficients(CentraPoint at) { return at; }
#endif

CENTRA_INLINE CentraPoint centra_at_x(CentraPoint at, double x) {
  at.x = x;
  return model_with_coefficients(at);
}

CENTRA_INLINE CentraPoint centra_at_y(CentraPoint at, double y) {
  at.y = y;
  return model_with_coefficients(at);
}

/* The centre line of row j of the input. */
CENTRA_INLINE CentraPoint centra_on_row(const CentraSweep *sweep, int j) {
  return centra_at_y(sweep->at, sweep->centres[1][j]);
}

/* A small patch starts with its ghost cells, which come from all round it and defeat the processor's own
 * prefetching. So each row asks for a row of a later patch, in two halves that the arithmetic between them
 * hides. */
static inline void centra_prefetch(const CentraSweep *sweep, int j, int half) {
  if (!sweep->upcoming) return;
  const double *row = centra_cell(sweep->in, 0, j) + sweep->upcoming;
  for (ptrdiff_t n = half * CENTRA_LANES; n < sweep->in.row_stride; n += 2 * CENTRA_LANES)
    __builtin_prefetch(row + n, 0, 2);
}

/* Before the first strip. It starts the sweep's scratch, and the kernel's rows follow it. */
static inline CentraStrip *centra_begin_sweep(const CentraSweep *sweep) {
  CentraStrip *strip = sweep->scratch;
  strip->sweep = sweep;
  strip->width = 0;
  strip->preliminary = false;
  return strip;
}

static inline void centra_place_strip(CentraStrip *strip, const CentraSweep *sweep, int first, int width) {
  strip->sweep = sweep;
  strip->first = first;
  strip->width = width;
  strip->slowing = strip->discharge = 0;
  for (int i = 0; i < centra_padded(width + CENTRA_LANES); i++)
    strip->speed[0][i] = strip->speed[1][i] = strip->fault[i] = 0;
}

/* Moves to the next of the equal strips that cover the sweep; returns false after the last. */
static inline bool centra_next_strip(CentraStrip *strip) {
  int first = strip->width ? strip->first + strip->width : strip->sweep->from[0];
  int left = strip->sweep->to[0] - first;
  if (left <= 0) return false;
  int strips = (left + CENTRA_STRIP - 1) / CENTRA_STRIP;
  int width = centra_padded((left + strips - 1) / strips);
  centra_place_strip(strip, strip->sweep, first, width < left ? width : left);
  return true;
}

/* `columns` gives, per axis, how many entries of strip->speed are not padding. */
static inline void centra_collect(const CentraStrip *strip, const int columns[2], CentraSweepResult *result) {
  long faults = 0;
  for (int axis = 0; axis < CENTRA_DIM; axis++)
    result->speed[axis] = centra_greatest(strip->speed[axis], columns[axis], result->speed[axis]);
  for (int i = 0; i < strip->width; i++) faults += strip->fault[i] != 0;
  result->inadmissible |= faults != 0;
  result->slowing = centra_max(strip->slowing, result->slowing);
  result->discharge = centra_max(strip->discharge, result->discharge);
}

#endif
