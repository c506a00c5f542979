/* The central-upwind flux of a typed model whose coefficients jump, or that has non-conservative products.
 *
 * Each side of a face is a medium: the coefficients of its cell, and the variables that never change. The fan
 * has a middle state in each, and the two share their primitive variables w. With capacities J = du/dw, the
 * fan's balance then fixes the flux. In one medium, and with no product, that is knp.
 *
 * The model defines model_is_static[], model_product(at, axis, w, dw), model_row_sizes(at, axis, w) and
 * model_tilt(): see src/typed/media.c.
 *
 * See "Two media" in docs/methods.md.
 */
#ifndef CENTRA_KERNELS_TWO_MEDIA_H
#define CENTRA_KERNELS_TWO_MEDIA_H

#include "curved.h"
#include "face_flux.h"
#include "sides.h"

#ifdef CENTRA_TWO_MEDIA
CENTRA_INLINE CentraState centra_in_medium_of(CentraState medium, CentraState w) {
  CENTRA_EACH(k) w.c[k] = model_is_static[k] ? medium.c[k] : w.c[k];
  return w;
}

/* The integral of the product along the straight path between two primitive states, by two Gauss points. */
CENTRA_INLINE CentraState centra_along_path(CentraPoint at, int axis, CentraState from, CentraState to) {
  const CentraState middle = centra_scale(0.5, centra_add(from, to)), rise = centra_subtract(to, from);
  const double point = 0.28867513459481288;
  return centra_scale(0.5, centra_add(model_product(at, axis, centra_axpy(middle, -point, rise), rise),
                                      model_product(at, axis, centra_axpy(middle, point, rise), rise)));
}

/* One side of a face. An equation with no flux is divided by the size of its product, as p_t + K u_x = 0 is
 * by K, which makes it one with a capacity. */
typedef struct {
  CentraState mean, jump; /* of the primitive variables, and of the conserved ones, in this medium */
  CentraState path, size;
  double speed; /* of the fastest wave into it */
} CentraMedium;

CENTRA_INLINE CentraMedium centra_medium(CentraPoint at, int axis, int side, CentraState left,
                                         CentraState right) {
  const CentraState own = side ? right : left, other = centra_in_medium_of(own, side ? left : right);
  const CentraState rise = centra_subtract(model_conserved(at, other), model_conserved(at, own)),
                    mean = centra_scale(0.5, centra_add(own, other));
  /* In these orders, `other` is passed over if this medium cannot hold it. */
  const double speed = side ? model_speeds_between(at, axis, own, other).fastest
                            : -model_speeds_between(at, axis, other, own).slowest;
  return (CentraMedium){mean, centra_scale(side ? -1 : 1, rise), centra_along_path(at, axis, left, right),
                        model_row_sizes(at, axis, mean), speed};
}

/* fluxes[0] leaves the cell below, and fluxes[1] enters the one above. */
CENTRA_INLINE void centra_media_flux(CentraFluxKind kind, const CentraPoint at[2], int axis, CentraState left,
                                     CentraState right, double narrowest, double *speed,
                                     CentraState fluxes[2]) {
  const CentraMedium l = centra_medium(at[0], axis, 0, left, right),
                     r = centra_medium(at[1], axis, 1, left, right);
  double down = centra_max(narrowest, l.speed), up = centra_max(narrowest, r.speed);
  const double fastest = centra_max(up, down);
  *speed = centra_max(fastest, *speed);
  if (kind == CENTRA_FLUX_KT) down = up = fastest + 0 * up;

  const CentraState f_left = model_flux(at[0], axis, left), f_right = model_flux(at[1], axis, right);
  CentraState share[2], weight[2], path, residual, spread;
  CENTRA_EACH(k) {
    const double scale = 2 / (l.size.c[k] + r.size.c[k]);
    share[0].c[k] = r.size.c[k] * scale, share[1].c[k] = l.size.c[k] * scale;
    weight[0].c[k] = down * share[0].c[k], weight[1].c[k] = up * share[1].c[k];
    const double behind = weight[0].c[k] * l.jump.c[k], ahead = weight[1].c[k] * r.jump.c[k];
    path.c[k] = CENTRA_PRODUCTS ? 0.5 * (share[0].c[k] * l.path.c[k] + share[1].c[k] * r.path.c[k]) : 0;
    residual.c[k] = 2 * ((f_right.c[k] - f_left.c[k]) - path.c[k]) + (behind - ahead);
    spread.c[k] = behind + ahead;
  }
  const CentraState tilt =
      model_tilt(at[0], at[1], (CentraState[]){l.mean, r.mean, weight[0], weight[1], residual});
  CENTRA_EACH(k) {
    const double flux = 0.5 * (f_left.c[k] + f_right.c[k]) + 0.25 * (tilt.c[k] - spread.c[k]);
    fluxes[0].c[k] = (flux - 0.5 * path.c[k]) / share[0].c[k];
    fluxes[1].c[k] = (flux + 0.5 * path.c[k]) / share[1].c[k];
  }
}

/* The coarse cell at face n of a coarse-fine interface. A fine patch has it as the mean of four ghost cells.
 */
static inline CentraState centra_coarse_cell(const CentraSweep *sweep, int axis, int end, int n) {
  const bool own = sweep->joint[axis][end] > 0;
  int cell[2];
  cell[axis] = sweep->sides[axis][end].face - (own ? end : 2 * !end), cell[!axis] = own ? n : n - n % 2;
  const CentraView in = sweep->in;
  const double *u = centra_cell(in, cell[0], cell[1]);
  if (own)
    return model_primitive(centra_site(centra_sites(sweep, 0, cell[0], cell[1]), 0),
                           centra_load(u, in.var_stride));
  CentraState four[4];
  for (int m = 0; m < 4; m++) four[m] = centra_load(u + m % 2 + m / 2 * in.row_stride, in.var_stride);
  CentraState mean =
      centra_scale(0.25, centra_add(centra_add(four[0], four[3]), centra_add(four[1], four[2])));
  if (centra_is_curved(sweep))
    mean = centra_axpy(mean, 0.125 * sweep->spacing[1] / sweep->faces[1][cell[1] + 1],
                       centra_subtract(centra_add(four[2], four[3]), centra_add(four[0], four[1])));
  /* The maps may vary with place, so each corner's is taken. */
  for (int m = 0; m < 4; m++)
    four[m] = model_primitive(centra_site(centra_sites(sweep, 0, cell[0], cell[1] + m / 2), m % 2), mean);
  return centra_scale(0.25, centra_add(centra_add(four[0], four[3]), centra_add(four[1], four[2])));
}

/* Refluxing with a product. The two levels have different values on the coarse side of a face, and the path
 * between those counts too. So each reports the flux that the coarse cell feels, and with it the product from
 * that value to the cell's mean. For the lower faces of row j, whose two sides are `values`. */
static inline void centra_report_joints(const CentraStrip *strip, int axis, int j,
                                        const CentraRow *const values[2], const CentraRow *fluxes) {
  const CentraSweep *sweep = strip->sweep;
  for (int end = 0; CENTRA_PRODUCTS && CENTRA_DIM == 2 && end < 2; end++) {
    if (!sweep->joint[axis][end]) continue;
    const CentraSide *side = &sweep->sides[axis][end];
    const CentraSpan span = centra_span_on(strip, side, axis, j, 0);
    const int coarse = (sweep->joint[axis][end] < 0) == end; /* 1 if it lies above */
    for (int i = span.from; i < span.to; i++) {
      const int n = span.along + span.step * i;
      const CentraState path =
          centra_along_path(centra_site(centra_lower_faces(strip, axis, j), i), axis,
                            centra_get(values[coarse], i), centra_coarse_cell(sweep, axis, end, n));
      for (int k = 0; k < CENTRA_EVOLVED; k++)
        side->flux[k * side->stride + n] = fluxes[coarse].c[k][i] + path.c[k];
    }
  }
}
#endif

/* What such a report differs by from the flux that the sweep has booked is the product's doing too. `fluxes`
 * are those through the faces of the cells in row j, by axis and end. */
static inline void centra_book_joints(const CentraStrip *strip, int j, const CentraRow *const fluxes[2][2]) {
  const CentraSweep *sweep = strip->sweep;
  for (int face = 0; face < 4; face++) {
    const int axis = face / 2, end = face % 2;
    if (!sweep->joint[axis][end]) continue;
    const CentraSide *side = &sweep->sides[axis][end];
    const CentraSpan span = centra_span_on(strip, side, axis, j + axis * end, 0);
    for (int i = span.from; i < span.to; i++) {
      const int cell = i - !axis * end, n = span.along + span.step * i;
      if (cell < 0 || cell >= strip->width) continue;
      const double factor =
          (end ? -1 : 1) * sweep->ratio[axis] * centra_face_share(strip, axis, end, cell, j);
      double *force = centra_cell(sweep->body_force, strip->first + cell, j);
      for (int k = 0; k < CENTRA_EVOLVED; k++)
        force[k * sweep->body_force.var_stride] +=
            factor * (fluxes[axis][end]->c[k][i] - side->flux[k * side->stride + n]);
    }
  }
}

#endif
