/* Cylindrical and spherical geometry, where the last axis is the radius. A radial flux F of a cell counts as
 * H + a (F - H): a is the face's area over the cell's mean area, and H the hoop flux at the cell's own face
 * value. That conserves every variable with H = 0, and at rest, where F = H, it is the flux of a flat
 * geometry.
 *
 * See "Curved geometry" in docs/methods.md.
 */
#ifndef CENTRA_KERNELS_CURVED_H
#define CENTRA_KERNELS_CURVED_H

#include "defaults.h"
#include "sites.h"

#ifndef CENTRA_LAYERED
#define CENTRA_LAYERED 0
#endif

enum { CENTRA_RADIAL = CENTRA_DIM - 1 };

static inline bool centra_is_curved(const CentraSweep *sweep) { return CENTRA_CURVED && sweep->curvature; }

/* Of a row of cells: their lower faces along the radius, and their upper ones. */
typedef struct {
  CentraRow lower, upper;
} CentraRadialFaces;

/* What the spreading of the radial flux takes from a primitive state. `share` is the time times the curvature
 * over the radius. */
CENTRA_INLINE CentraState centra_spreading(CentraPoint at, CentraState w, double share) {
#if defined(CENTRA_HAS_QUASILINEAR) && defined(CENTRA_HAS_VELOCITY)
  CentraState stretch = {{0}}; /* as a velocity gradient would, which leaves the velocity itself alone */
  stretch.c[1 + CENTRA_RADIAL] = share * w.c[1 + CENTRA_RADIAL];
  CentraState loss = model_quasilinear(at, CENTRA_RADIAL, w, stretch);
  CENTRA_EACH(k) loss.c[k] = k == 0 || k == CENTRA_PRESSURE || k >= CENTRA_EVOLVED ? loss.c[k] : 0;
  return loss;
#else
  const CentraState u = model_conserved(at, w),
                    spread = centra_subtract(model_flux(at, CENTRA_RADIAL, w), model_hoop(at, w));
  return centra_subtract(model_primitive(at, u), model_primitive(at, centra_axpy(u, -share, spread)));
#endif
}

/* For half a step. A ghost cell may straddle the axis. */
CENTRA_INLINE double centra_spreading_share(const CentraSweep *sweep, double radius) {
  return 0.5 * sweep->dt * sweep->curvature * radius /
         centra_max(radius * radius, 0.25 * sweep->spacing[CENTRA_RADIAL] * sweep->spacing[CENTRA_RADIAL]);
}

/* Hancock's predictor for that, on `count` rows of face values. They start `reach` columns early, as `cells`
 * does. */
CENTRA_INLINE void centra_spread_as(int count, const CentraStrip *strip, int j, int reach,
                                    const double *cells, ptrdiff_t stride, CentraRow *const *faces) {
  const CentraSweep sweep = *strip->sweep;
  const CentraSites sites = centra_centres(strip, reach, j);
  const int width = centra_padded(strip->width + 2 * reach);
  CentraRow *rows[4];
  CENTRA_UNROLLED(n, count) rows[n] = faces[n];
  CENTRA_ALONG(i, width) {
    const CentraPoint at = centra_site(sites, i);
    const CentraState loss = centra_spreading(at, centra_load(cells + i, stride),
                                              centra_spreading_share(&sweep, CENTRA_RADIAL ? at.y : at.x));
    CENTRA_UNROLLED(n, count) centra_put(rows[n], i, centra_subtract(centra_get(rows[n], i), loss));
  }
}

CENTRA_PASS centra_spread_all(const CentraStrip *strip, int j, const double *cells, ptrdiff_t stride,
                              CentraRow *const faces[4]) {
  if (CENTRA_CURVED) centra_spread_as(2 * CENTRA_DIM, strip, j, 1, cells, stride, faces);
}

CENTRA_PASS centra_spread_radial(const CentraStrip *strip, int j, const CentraRow *cells,
                                 CentraRow *const faces[2]) {
  if (CENTRA_CURVED) centra_spread_as(2, strip, j, 0, cells->c[0], CENTRA_ROW_LENGTH, faces);
}

/* From the face values of the strip's cells in row j. In layers, with the coefficients of the cell itself. */
CENTRA_PASS centra_find_hoops(const CentraStrip *strip, int j, const CentraRow *restrict lower,
                              const CentraRow *restrict upper, CentraRadialFaces *restrict hoops) {
  const CentraSweep *sweep = strip->sweep;
  const int site = CENTRA_LAYERED ? 0 : CENTRA_DIM, next = !CENTRA_LAYERED;
  const CentraSites below = centra_when_predicted(sweep, centra_sites(sweep, site, strip->first, j)),
                    above = centra_when_predicted(
                        sweep, centra_sites(sweep, site, strip->first + next * !CENTRA_RADIAL,
                                            j + next * CENTRA_RADIAL));
  const int count = CENTRA_CURVED * centra_padded(strip->width);
  CENTRA_ALONG(i, count) {
    centra_put(&hoops->lower, i, model_hoop(centra_site(below, i), centra_get(lower, i)));
    centra_put(&hoops->upper, i, model_hoop(centra_site(above, i), centra_get(upper, i)));
  }
}

/* Turns the hoop fluxes into what the cells of row j feel of the fluxes through their two radial faces. */
CENTRA_PASS centra_bend_fluxes(const CentraStrip *strip, int j, const CentraRow *restrict entering,
                               const CentraRow *restrict leaving, CentraRadialFaces *restrict hoops) {
  const double *radii = CENTRA_RADIAL ? strip->sweep->faces[1] + j : strip->sweep->faces[0] + strip->first;
  const int count = CENTRA_CURVED * centra_padded(strip->width),
            curvature = CENTRA_RADIAL ? 1 : strip->sweep->curvature;
  const double row[2] = {radii[0], radii[1]};
  CENTRA_ALONG(i, count) {
    const double inner = CENTRA_RADIAL ? row[0] : radii[i], outer = CENTRA_RADIAL ? row[1] : radii[i + 1],
                 scale = 1 / centra_shell_volume(curvature, inner, outer);
    const CentraState lower = centra_get(&hoops->lower, i), upper = centra_get(&hoops->upper, i);
    centra_put(&hoops->lower, i,
               centra_axpy(lower, scale * centra_shell_area(curvature, inner),
                           centra_subtract(centra_get(entering, i), lower)));
    centra_put(&hoops->upper, i,
               centra_axpy(upper, scale * centra_shell_area(curvature, outer),
                           centra_subtract(centra_get(leaving, i), upper)));
  }
}

/* The area of a face of cell i in row j of the strip, over the cell's mean area. */
CENTRA_INLINE double centra_face_share(const CentraStrip *strip, int axis, int end, int i, int j) {
  if (axis != CENTRA_RADIAL || !centra_is_curved(strip->sweep)) return 1;
  const double *radii =
      CENTRA_RADIAL ? strip->sweep->faces[1] + j : strip->sweep->faces[0] + strip->first + i;
  const int curvature = strip->sweep->curvature;
  return centra_shell_area(curvature, radii[end]) / centra_shell_volume(curvature, radii[0], radii[1]);
}

/* The fluxes that a row of cells feels through its faces, by axis. */
typedef struct {
  const CentraRow *entering[2], *leaving[2];
} CentraFelt;

/* In a curved geometry, `hoops` holds the row's hoop fluxes, and is used up. */
static inline CentraFelt centra_bend(const CentraStrip *strip, int j, CentraFelt felt,
                                     CentraRadialFaces *hoops) {
  if (!centra_is_curved(strip->sweep)) return felt;
  centra_bend_fluxes(strip, j, felt.entering[CENTRA_RADIAL], felt.leaving[CENTRA_RADIAL], hoops);
  felt.entering[CENTRA_RADIAL] = &hoops->lower, felt.leaving[CENTRA_RADIAL] = &hoops->upper;
  return felt;
}

#endif
