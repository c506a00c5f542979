/* Diffusion in the band round solids. A wall lets nothing through, except the shear of a fluid that sticks to
 * it.
 *
 * See "Solids" in docs/methods.md.
 */
#ifndef CENTRA_KERNELS_BAND_DIFFUSION_H
#define CENTRA_KERNELS_BAND_DIFFUSION_H

#include "band_fluxes.h"
#include "band_merge.h"
#include "diffusion.h"

#ifdef CENTRA_ANY_DIFFUSION
/* In cells: centroids that are closer than this tell little by their difference, and would make it stiff. */
#define CENTRA_CLOSE 0.4

/* The ghost cells of the fields stand for values on the side, and take no part. */
static inline void centra_band_gradient(const CentraSweep *sweep, const CentraBandCell *cell,
                                        CentraWork *work) {
  const CentraLink *links = sweep->band->links + cell->first_link;
  work->slope[0] = work->slope[1] = (CentraState){{0}};
  for (int n = 0; !cell->beyond && n < cell->link_count; n++) {
    const CentraState rise = centra_subtract(centra_work(sweep, links[n].cell)->w, work->w);
    CENTRA_UNROLLED(axis, 2)
      work->slope[axis] = centra_axpy(work->slope[axis], links[n].inner_slope[axis], rise);
  }
}

CENTRA_INLINE CentraState centra_band_diffusion_of(const CentraSweep *sweep, CentraPoint at, int axis,
                                                   CentraState w, const CentraState gradient[2],
                                                   CentraState *hoop) {
  const CentraAxis line = centra_axis_of(sweep, axis);
  return centra_is_curved(sweep)
             ? centra_curved_diffusion_of(at, axis, line, 1, centra_radial_marks(sweep), w, gradient, hoop)
             : centra_diffusion_of(at, axis, line, w, gradient);
}

/* Through the lower face of cell n: the mean of the two gradients, corrected along the line between the
 * centroids. */
CENTRA_INLINE void centra_band_diffusive_flux(int axis, const CentraSweep *sweep, int n) {
  const CentraBandCell *above = &sweep->band->cells[n],
                       *below = &sweep->band->cells[above->faces[axis][0].next];
  CentraWork *upper = centra_work(sweep, n), *lower = centra_work(sweep, above->faces[axis][0].next);
  const double *up = below->faces[axis][1].place, *down = above->faces[axis][0].place;
  double apart[2] = {up[0] - down[0], up[1] - down[1]};
  CentraState gradient[2], hoop;
  if (above->beyond || below->beyond) apart[axis] = above->beyond ? 2 * up[axis] : -2 * down[axis];
  CENTRA_UNROLLED(d, 2)
    gradient[d] =
        centra_scale(above->beyond || below->beyond ? 1 : 0.5, centra_add(lower->slope[d], upper->slope[d]));
  const double cells[2] = {apart[0] / sweep->spacing[0], apart[1] / sweep->spacing[1]},
               scale = 1 / centra_max(cells[0] * cells[0] + cells[1] * cells[1], CENTRA_CLOSE * CENTRA_CLOSE);
  const CentraState miss =
      centra_subtract(centra_subtract(upper->w, lower->w), centra_along_gradient(gradient, apart));
  CENTRA_UNROLLED(d, 2) gradient[d] = centra_axpy(gradient[d], scale * cells[d] / sweep->spacing[d], miss);
  *upper->flux[axis][0] = *lower->flux[axis][1] =
      centra_band_diffusion_of(sweep, centra_band_point(sweep, above, down, 0), axis,
                               centra_scale(0.5, centra_add(lower->w, upper->w)), gradient, &hoop);
}

/* What enters through the walls that the fluid sticks to, in unit time. Along a wall, no velocity changes. */
static inline CentraState centra_wall_shear(const CentraSweep *sweep, int n) {
  const CentraBand *band = sweep->band;
  const CentraBandCell *cell = &band->cells[n];
  CentraState w = centra_work(sweep, n)->w, shear = centra_scale(cell->shear, w), gradient[2], gain = {{0}},
              hoop;
  for (int m = cell->first_link; m < cell->first_link + cell->link_count; m++)
    shear = centra_axpy(shear, band->links[m].shear, centra_work(sweep, band->links[m].cell)->w);
  CENTRA_EACH(k) *(band->reflected[k] ? &w.c[k] : &shear.c[k]) = 0;
  for (int m = cell->first_wall; m < cell->first_wall + cell->wall_count; m++) {
    const CentraWall *wall = &band->walls[m];
    const CentraPoint at = centra_band_point(sweep, cell, wall->place, 0);
    CENTRA_UNROLLED(d, 2) gradient[d] = centra_scale(-wall->normal[d], shear);
    CENTRA_UNROLLED(axis, 2)
      gain = centra_axpy(gain, wall->area[axis] / sweep->spacing[axis],
                         centra_band_diffusion_of(sweep, at, axis, w, gradient, &hoop));
  }
  CENTRA_EACH(k) gain.c[k] = band->reflected[k] ? gain.c[k] : 0;
  return gain;
}

/* What cell n gains in unit time, times its volume. A crack bears only some of the shear, and a sliver only
 * some of what a side conducts. */
static inline CentraState centra_band_inflow(const CentraSweep *sweep, int n) {
  const CentraBand *band = sweep->band;
  const CentraBandCell *cell = &band->cells[n];
  const CentraWork *work = centra_work(sweep, n);
  const bool sticks = band->sticks && cell->wall_count;
  const double borne = centra_min(1, 2 * cell->wall_firmness);
  CentraState gain = sticks ? centra_scale(borne * borne, centra_wall_shear(sweep, n)) : (CentraState){{0}},
              hoop = {{0}};
  for (int d = 0; d < 2; d++) band->forces[n][d] = sticks ? -gain.c[band->vectors[0][d]] : 0;
  centra_book_loss(sweep, n, false, gain);
  for (int side = 0; side < 4; side++) {
    const int axis = side / 2, end = side % 2;
    const CentraCutFace *face = &cell->faces[axis][end];
    if (face->next < 0) continue;
    CentraState flux = *work->flux[axis][end];
    if (face->on_side)
      flux = centra_cross_band_side(sweep, n, axis, end, false, centra_scale(cell->side_firmness, flux));
    gain = centra_axpy(gain, (end ? face->area : -face->area) / sweep->spacing[axis], flux);
  }
  if (!centra_is_curved(sweep)) return gain;
  centra_band_diffusion_of(sweep, centra_band_point(sweep, cell, NULL, 0), 1, work->w, work->slope, &hoop);
  return centra_axpy(gain, -cell->fraction, hoop);
}

/* Sets the band's own cells of `out` to dt times the diffusion of the fields in `in`. */
static void centra_band_diffuse(const CentraSweep *sweep, CentraSweepResult *result) {
  const CentraBandCell *cells = sweep->band->cells;
  const int count = sweep->band->count;
  (void)result;
  for (int n = 0; n < count; n++) centra_work(sweep, n)->w = centra_band_load(sweep->in, &cells[n]);
  for (int n = 0; n < count; n++) centra_band_gradient(sweep, &cells[n], centra_work(sweep, n));
  for (int n = 0; n < count; n++) {
    CENTRA_UNROLLED(axis, 2) {
      if (centra_is_open_face(cells, n, axis)) centra_band_diffusive_flux(axis, sweep, n);
    }
  }
  for (int n = 0; n < count; n++) {
    if (cells[n].own)
      centra_band_store(sweep->out, &cells[n],
                        centra_scale(sweep->dt / cells[n].volume, centra_band_inflow(sweep, n)));
  }
}

/* Once `out` has its ghost cells: redistributes that, and adds it to `base`. */
static void centra_band_spread(const CentraSweep *sweep, CentraSweepResult *result) {
  (void)result;
  centra_redistribute(sweep, false);
  for (int n = 0; n < sweep->band->count; n++) {
    const CentraBandCell *cell = &sweep->band->cells[n];
    if (cell->own)
      centra_band_store(sweep->base, cell,
                        centra_add(centra_band_load(sweep->base, cell), centra_work(sweep, n)->result));
  }
}
#endif

#endif
