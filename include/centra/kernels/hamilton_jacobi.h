/* One stage of the semi-discrete central schemes for phi_t + H(phi_x, phi_y) = 0, on point values:
 * Kurganov, Noelle and Petrova (2001), or with equal speeds both ways Kurganov and Tadmor (2000).
 *
 * The model defines model_hamiltonian(at, w, p, q), and model_wave_speed(at, axis, w, p, q), its
 * derivative by p or q.
 *
 * See "Hamilton-Jacobi equations" in docs/methods.md.
 */
#ifndef CENTRA_KERNELS_HAMILTON_JACOBI_H
#define CENTRA_KERNELS_HAMILTON_JACOBI_H

#include "face_flux.h"
#include "minmod.h"

typedef struct {
  CentraStrip strip;
  double behind[2][CENTRA_ROW_LENGTH], ahead[2][CENTRA_ROW_LENGTH]; /* one-sided derivatives, by axis */
  double down[2][CENTRA_ROW_LENGTH], up[2][CENTRA_ROW_LENGTH];      /* one-sided speeds */
} CentraGradients;

CENTRA_PASS centra_one_sided(CentraGradients *rows, int axis, int j) {
  const CentraSweep *sweep = rows->strip.sweep;
  const CentraLimiter limiter = centra_limiter(sweep->theta, 0.5);
  const double *phi = centra_cell(sweep->in, rows->strip.first, j), scale = 1 / sweep->spacing[axis];
  const ptrdiff_t step = axis ? sweep->in.row_stride : 1;
  const int count = centra_padded(rows->strip.width);
  CENTRA_ALONG(i, count) {
    const double *v = phi + i;
    double a = v[-step] - v[-2 * step], b = v[0] - v[-step], c = v[step] - v[0], d = v[2 * step] - v[step];
    rows->behind[axis][i] = scale * (b + centra_limit(limiter, a, b, c));
    rows->ahead[axis][i] = scale * (c - centra_limit(limiter, b, c, d));
    if (CENTRA_DIM == 1) rows->behind[1][i] = rows->ahead[1][i] = 0;
    rows->down[axis][i] = rows->up[axis][i] = CENTRA_NARROWEST_FAN;
  }
}

/* Takes in the speeds at fractions s and r of the way from the derivatives behind to those ahead. */
CENTRA_INLINE void centra_widen_fan(CentraGradients *rows, int i, CentraPoint at, CentraState w, double s,
                                    double r) {
  double p = (1 - s) * rows->behind[0][i] + s * rows->ahead[0][i],
         q = (1 - r) * rows->behind[1][i] + r * rows->ahead[1][i];
  CENTRA_UNROLLED(axis, CENTRA_DIM) {
    double speed = model_wave_speed(at, axis, w, p, q);
    rows->up[axis][i] = centra_max(rows->up[axis][i], speed);
    rows->down[axis][i] = centra_max(rows->down[axis][i], -speed);
  }
}

CENTRA_INLINE bool centra_has_kink(const CentraGradients *rows, int i) {
  double gap = fabs(rows->ahead[0][i] - rows->behind[0][i]) + fabs(rows->ahead[1][i] - rows->behind[1][i]);
  return gap >
         0.02 * (fabs(rows->ahead[0][i] + rows->behind[0][i]) + fabs(rows->ahead[1][i] + rows->behind[1][i]));
}

/* At a kink, a Hamiltonian that is not convex can have its fastest waves between the two gradients. */
CENTRA_PASS centra_fans(CentraGradients *rows, int j) {
  enum { PARTS = 8 };
  const CentraSweep *sweep = rows->strip.sweep;
  const CentraPoint on_row = centra_on_row(sweep, j);
  const double *phi = centra_cell(sweep->in, rows->strip.first, j),
               *x = sweep->centres[0] + rows->strip.first;
  const int count = rows->strip.width;
  CENTRA_ALONG(i, count) {
    CENTRA_UNROLLED(corner, 2 * CENTRA_DIM)
      centra_widen_fan(rows, i, centra_at_x(on_row, x[i]), centra_load(phi + i, 0), corner & 1, corner >> 1);
  }
  for (int i = 0; CENTRA_NONCONVEX && i < count; i++) {
    if (!centra_has_kink(rows, i)) continue;
    for (int r = 0; r <= PARTS * (CENTRA_DIM - 1); r++) {
      for (int s = 0; s <= PARTS; s++)
        centra_widen_fan(rows, i, centra_at_x(on_row, x[i]), centra_load(phi + i, 0), 1.0 * s / PARTS,
                         1.0 * r / PARTS);
    }
  }
}

CENTRA_PASS centra_advance_points(CentraGradients *rows, int j) {
  const CentraSweep *sweep = rows->strip.sweep;
  const int first = rows->strip.first, count = rows->strip.width;
  const CentraPoint on_row = centra_on_row(sweep, j);
  const double *phi = centra_cell(sweep->in, first, j), *x = sweep->centres[0] + first, dt = sweep->dt,
               weight = sweep->weight;
  const double *base = weight == 1 ? phi : centra_cell(sweep->base, first, j),
               even = sweep->flux == CENTRA_FLUX_KT;
  double *out = centra_cell(sweep->out, first, j);
  CENTRA_ALONG(i, count) {
    double share[2][2] = {{1, 0}, {1, 0}}, viscosity = 0,
           term[4] = {0}; /* of the derivative behind, and ahead */
    CENTRA_UNROLLED(axis, CENTRA_DIM) {
      double fastest = centra_max(rows->up[axis][i], rows->down[axis][i]);
      double up = centra_max(even * fastest, rows->up[axis][i]),
             down = centra_max(even * fastest, rows->down[axis][i]);
      double scale = 1 / (up + down);
      share[axis][0] = up * scale;
      share[axis][1] = down * scale;
      viscosity += up * down * scale * (rows->ahead[axis][i] - rows->behind[axis][i]);
      rows->strip.speed[axis][i] = centra_max(fastest, rows->strip.speed[axis][i]);
    }
    CENTRA_UNROLLED(corner, 2 * CENTRA_DIM) {
      double p = (corner & 1 ? rows->ahead : rows->behind)[0][i],
             q = (corner >> 1 ? rows->ahead : rows->behind)[1][i];
      term[corner] = share[0][corner & 1] * share[1][corner >> 1] *
                     model_hamiltonian(centra_at_x(on_row, x[i]), centra_load(phi + i, 0), p, q);
    }
    double change = dt * (viscosity - ((term[0] + term[3]) + (term[1] + term[2])));
    out[i] = base[i] + weight * ((phi[i] - base[i]) + change);
    rows->strip.fault[i] += 0 * out[i];
  }
}

static void centra_semi_discrete(const CentraSweep *sweep, CentraSweepResult *result) {
  CentraGradients *rows = (CentraGradients *)centra_begin_sweep(sweep);
  while (centra_next_strip(&rows->strip)) {
    for (int j = sweep->from[1]; j < sweep->to[1]; j++) {
      for (int axis = 0; axis < CENTRA_DIM; axis++) centra_one_sided(rows, axis, j);
      centra_fans(rows, j);
      centra_advance_points(rows, j);
    }
    centra_collect(&rows->strip, (int[]){rows->strip.width, rows->strip.width}, result);
  }
}

#endif
