/* Tracers: the last variables that evolve, each the first variable times a concentration.
 *
 * They cross a face with the mass, at the concentration upwind of it. A cell stays within the range of its
 * neighbours unless much of its mass leaves at once; then it is made to fall back to first order, which does.
 *
 * See "Tracers" in docs/methods.md.
 */
#ifndef CENTRA_KERNELS_TRACERS_H
#define CENTRA_KERNELS_TRACERS_H

#include "defaults.h"

/* Relative to its neighbours', a mass this small is round-off, and has no concentration. */
#define CENTRA_TRACE 1e-15

CENTRA_INLINE double centra_concentration(const double *cell, ptrdiff_t stride, int k) {
  return cell[k * stride] / centra_max(cell[0], 1e-300);
}

/* For the lower faces of row j, whose mass flux is known. `below` and `above` hold the face values. */
CENTRA_PASS centra_carry_tracers(const CentraStrip *strip, int axis, int j, const CentraRow *below,
                                 const CentraRow *above, CentraRow *fluxes) {
  const CentraView in = strip->sweep->in;
  const double *upper = centra_cell(in, strip->first, j), *lower = upper - (axis ? in.row_stride : 1);
  const int count = centra_padded(strip->width + (axis == 0));
  CENTRA_EACH_TRACER(k) {
    CENTRA_ALONG(i, count) {
      const double mass = fluxes->c[0][i], a = centra_concentration(lower + i, in.var_stride, k),
                   b = centra_concentration(upper + i, in.var_stride, k), from_below = below->c[k][i],
                   from_above = above->c[k][i];
      const bool wet = centra_min(lower[i], upper[i]) > CENTRA_TRACE * centra_max(lower[i], upper[i]);
      const double upwind = mass > 0 ? a : b, face = mass > 0 ? from_below : from_above,
                   limited = centra_max(centra_min(a, b), centra_min(face, centra_max(a, b)));
      CENTRA_UNROLLED(set, 1 + CENTRA_FORCED) fluxes[set].c[k][i] = mass * (wet ? limited : upwind);
    }
  }
}

/* For a step along one axis, which centra_remap_tracers() moves on in time: tracers keep their faces as they
 * were reconstructed, and have no slope beside a cell without mass. */
CENTRA_INLINE void centra_hold_tracers(const CentraState line[3], CentraState half, CentraState faces[2]) {
  const bool wet = centra_min(line[0].c[0], line[2].c[0]) > CENTRA_TRACE * line[1].c[0];
  CENTRA_EACH_TRACER(k) {
    faces[0].c[k] = line[1].c[k] - (wet ? half.c[k] : 0);
    faces[1].c[k] = line[1].c[k] + (wet ? half.c[k] : 0);
  }
  (void)wet, (void)half, (void)faces;
}

/* The two sides of a row of faces: the primitive variables of the cells, and their values on the faces. */
typedef struct {
  const CentraRow *cells[2], *faces[2];
} CentraFaceSides;

/* In a step along one axis, the mass that crosses a face takes the mean concentration of the part of its cell
 * that it leaves. That makes no new extremum up to a Courant number of 1.
 *
 * Corner transport is the mean of the two orders of such steps. In its `last` ones, the cells are half way
 * through the other axis's step, but for their tracers, which have taken it whole; and `first` holds the
 * fluxes of the order that starts with this axis. */
CENTRA_INLINE void centra_remap_tracers_as(bool last, const CentraStrip *strip, int axis, int j,
                                           CentraFaceSides sides, const CentraRow *first, CentraRow *fluxes) {
  const CentraSweep *sweep = strip->sweep;
  const double *upper = centra_cell(sweep->in, strip->first, j),
               *lower = upper - (axis ? sweep->in.row_stride : 1);
  const int count = centra_padded(strip->width + !axis);
  double ratio[2];
  (void)upper, (void)lower, (void)count, (void)ratio, (void)sides, (void)first, (void)fluxes;
  CENTRA_UNROLLED(side, 2)
    ratio[side] = sweep->ratio[axis] *
                  (axis && sweep->curvature ? fabs(sweep->faces[1][j] / sweep->centres[1][j - 1 + side]) : 1);
  CENTRA_EACH_TRACER(k) {
    CENTRA_ALONG(i, count) {
      const double mass = last ? 2 * fluxes->c[0][i] - first->c[0][i] : fluxes->c[0][i],
                   held[2] = {2 * sides.cells[0]->c[0][i] - lower[i], 2 * sides.cells[1]->c[0][i] - upper[i]},
                   c[2] = {sides.cells[0]->c[k][i], sides.cells[1]->c[k][i]},
                   rise[2] = {sides.faces[0]->c[k][i] - c[0], sides.faces[1]->c[k][i] - c[1]};
      const bool up = mass > 0;
      const double source = up ? held[0] : held[1],
                   staying = centra_max(1 - mass * (up ? ratio[0] : -ratio[1]) / source, 0),
                   carried = (up ? c[0] : c[1]) + staying * (up ? rise[0] : rise[1]),
                   flux = mass * (source > CENTRA_TRACE * (up ? held[1] : held[0]) ? carried
                                  : up                                             ? c[1]
                                                                                   : c[0]);
      CENTRA_UNROLLED(set, 1 + CENTRA_FORCED)
        fluxes[set].c[k][i] = last ? 0.5 * (first->c[k][i] + flux) : flux;
    }
  }
}

CENTRA_PASS centra_remap_tracers(const CentraStrip *strip, int axis, int j, CentraFaceSides sides,
                                 CentraRow *restrict fluxes) {
  centra_remap_tracers_as(false, strip, axis, j, sides, NULL, fluxes);
}

/* Of the cell that mass comes from, at entry i of the lower faces of row j. */
CENTRA_INLINE double centra_upwind_concentration(const CentraStrip *strip, int axis, int i, int j, int k,
                                                 double mass) {
  const CentraView in = strip->sweep->in;
  return centra_concentration(
      centra_cell(in, strip->first + i, j) - (mass > 0 ? (axis ? in.row_stride : 1) : 0), in.var_stride, k);
}

/* `u` is what a step has made of the cell at `cell`. Round-off beyond the bounds is taken off, and more than
 * that is a fault, unless the cell's `mark` excuses it. */
CENTRA_INLINE CentraState centra_bound_tracers(const double *cell, CentraView in, double mark,
                                               CentraState u) {
  const double excess = mark == CENTRA_EXCUSED ? 0 : (double)NAN;
  enum { NEAR = CENTRA_DIM == 1 ? 3 : 9 };
  const ptrdiff_t up = in.row_stride, around[] = {0, -1, 1, -up, up, -up - 1, -up + 1, up - 1, up + 1};
  double mass = 0;
  CENTRA_UNROLLED(n, NEAR) mass = centra_max(cell[around[n]], mass);
  CENTRA_EACH_TRACER(k) {
    double least = 1e300, most = -1e300, amount = 0;
    CENTRA_UNROLLED(n, NEAR) {
      const double c = centra_concentration(cell + around[n], in.var_stride, k);
      const bool counts = cell[around[n]] >= CENTRA_TRACE * mass;
      least = centra_min(counts ? c : least, least), most = centra_max(counts ? c : most, most);
      amount = centra_max(fabs(c), amount);
    }
    const double limited = centra_max(least * u.c[0], centra_min(most * u.c[0], u.c[k]));
    u.c[k] = fabs(limited - u.c[k]) <= 8 * CENTRA_TRACE * mass * amount + 1e-290 ? limited : u.c[k] + excess;
  }
  return u;
}

/* Nonzero on the cells of row j that have fallen back. */
CENTRA_INLINE const double *centra_troubled_row(const CentraStrip *strip, int j) {
  return strip->sweep->troubled.origin ? centra_cell(strip->sweep->troubled, strip->first, j)
                                       : centra_zeros();
}

#endif
