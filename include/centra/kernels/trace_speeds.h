/* The derived wave speeds of a large typed model: the bounds of src/typed/equation.c, in loops.
 * Written out, they would take code of the square of the model's size. typed_column(axis, in, out) gives A(w)
 * dw.
 *
 * See "Wave speeds" in docs/methods.md.
 */
#ifndef CENTRA_KERNELS_TRACE_SPEEDS_H
#define CENTRA_KERNELS_TRACE_SPEEDS_H

#include "rows.h"

typedef double CentraMatrix[CENTRA_VARS][CENTRA_VARS];

/* The loop over the columns vectorises, and what they share is computed once. */
CENTRA_INLINE void centra_jacobian(CentraPoint at, int axis, CentraState w, CentraMatrix matrix) {
  static const double unit[2 * CENTRA_VARS] = {[CENTRA_VARS] = 1};
  _Pragma("GCC unroll 1") CENTRA_ALONG(l, CENTRA_VARS) {
    double in[3 + 3 * CENTRA_VARS] = {at.x, at.y, at.t}, out[CENTRA_VARS];
    CENTRA_EACH(k) in[3 + k] = w.c[k], in[3 + CENTRA_VARS + k] = unit[CENTRA_VARS - k + l];
    typed_column(axis, in, out);
    CENTRA_EACH(k) matrix[k][l] = out[k];
  }
}

static __attribute__((noinline)) CentraSpeeds centra_trace_speeds(double x, double y, double t, int axis,
                                                                  const CentraState *w) {
  const CentraPoint at = {x, y, t};
  CentraMatrix matrix;
  if (axis == 0) centra_jacobian(at, 0, *w, matrix);
  if (axis == 1) centra_jacobian(at, CENTRA_DIM - 1, *w, matrix);
  double mean = 0, diagonal = 0, coupling = 0;
  for (int k = 0; k < CENTRA_VARS; k++) mean += matrix[k][k] / CENTRA_VARS;
  _Pragma("GCC unroll 1") for (int k = 0; k < CENTRA_VARS; k++) {
    double row = 0;
    _Pragma("GCC unroll 1") for (int l = 0; l < k; l++) row += matrix[k][l] * matrix[l][k];
    diagonal += (matrix[k][k] - mean) * (matrix[k][k] - mean);
    coupling += row;
  }
  const double spread =
      sqrt((CENTRA_VARS - 1.0) / CENTRA_VARS * (diagonal + 2 * coupling) + 1e-12 * (mean * mean + diagonal));
  return (CentraSpeeds){mean - spread, mean + spread};
}

#endif
