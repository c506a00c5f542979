/* The finite-volume step of the band round solids. It may overdraw a small cell by any amount, which
 * band_merge.h then mends.
 *
 * Each face counts by how far its flux departs from that of the cell at rest. So a fluid at rest stays so,
 * however small the cell, and that gives the terms of gravity and of an axis too.
 *
 * See "Solids" in docs/methods.md.
 */
#ifndef CENTRA_KERNELS_BAND_FLUXES_H
#define CENTRA_KERNELS_BAND_FLUXES_H

#include "band_slopes.h"

/* A face of a cell, or its wall. */
typedef struct {
  const CentraSweep *sweep;
  const CentraBandCell *cell;
  const CentraWork *work;
  CentraPoint at;
  CentraState w;
} CentraBorder;

CENTRA_INLINE CentraBorder centra_border(const CentraSweep *sweep, int n, const double place[2]) {
  const CentraBandCell *cell = &sweep->band->cells[n];
  const CentraPoint at = centra_band_point(sweep, cell, place, 0.5 * sweep->predict);
  return (CentraBorder){sweep, cell, centra_work(sweep, n), at,
                        centra_band_value(at, centra_work(sweep, n), place)};
}

/* What the bed adds to a flux between the cell's centroid and a state on its border. */
CENTRA_INLINE CentraState centra_with_bed(CentraBorder border, int axis, CentraState there,
                                          CentraState flux) {
#ifdef CENTRA_HAS_BED
  return centra_add(flux, centra_add(model_bed_force(border.at, axis, there, border.w),
                                     model_bed_force(border.at, axis, border.w, border.work->w)));
#else
  return (void)border, (void)axis, (void)there, flux;
#endif
}

/* Takes this many times their part along the normal from the state's vectors. */
static inline CentraState centra_reflect(const CentraBand *band, const double normal[2], double times,
                                         CentraState w) {
  for (int n = 0; n < band->vector_count; n++) {
    const int *k = band->vectors[n];
    const double across = times * (normal[0] * w.c[k[0]] + normal[1] * w.c[k[1]]);
    w.c[k[0]] -= across * normal[0], w.c[k[1]] -= across * normal[1];
  }
  return w;
}

static inline double centra_speed_across(CentraBorder border, const double normal[2]) {
  const CentraBand *band = border.sweep->band;
  CentraState turned = border.w;
  for (int n = 0; n < band->vector_count; n++) {
    const int *k = band->vectors[n];
    turned.c[k[0]] = normal[0] * border.w.c[k[0]] + normal[1] * border.w.c[k[1]];
    turned.c[k[1]] = normal[0] * border.w.c[k[1]] - normal[1] * border.w.c[k[0]];
  }
  return centra_magnitude(model_speeds(border.at, 0, turned));
}

/* Along each axis: the central-upwind flux between the state and its mirror image, which lets only vectors
 * through. */
static void centra_wall_fluxes(CentraBorder border, const double normal[2], CentraState fluxes[2]) {
  const CentraBand *band = border.sweep->band;
  const CentraState image = centra_reflect(band, normal, 2, border.w),
                    damping = centra_scale(0.5 * centra_speed_across(border, normal),
                                           centra_subtract(model_conserved(border.at, border.w),
                                                           model_conserved(border.at, image)));
  CENTRA_UNROLLED(axis, 2) {
    const CentraState mean = centra_scale(0.5, centra_add(model_flux(border.at, axis, border.w),
                                                          model_flux(border.at, axis, image))),
                      flux = centra_axpy(mean, normal[axis], damping);
    fluxes[axis] = (CentraState){{0}};
    for (int n = 0; n < 2 * band->vector_count; n++)
      fluxes[axis].c[band->vectors[n / 2][n % 2]] = flux.c[band->vectors[n / 2][n % 2]];
  }
}

/* The numerical flux through the lower face of cell n, as each of the two cells feels it. It has no
 * anti-diffusion, as a shock along a wall would buckle. */
CENTRA_INLINE void centra_open_flux(int axis, const CentraSweep *sweep, int n, double *speed) {
  const CentraCutFace *face = &sweep->band->cells[n].faces[axis][0];
  const CentraBorder below = centra_border(sweep, face->next,
                                           sweep->band->cells[face->next].faces[axis][1].place),
                     above = centra_border(sweep, n, face->place);
  const CentraFluxKind kind = CENTRA_FLUX_OF(sweep) == CENTRA_FLUX_KT ? CENTRA_FLUX_KT : CENTRA_FLUX_KNP;
  CentraState left = below.w, right = above.w;
#ifdef CENTRA_HAS_BED
  model_join_beds(below.work->before, above.work->before, &left, &right, 0);
#endif
#ifdef CENTRA_HAS_FACE
  model_face(above.at, axis, &left, &right);
#endif
  CentraState flux = centra_face_flux(kind, above.at, axis, left, right,
                                      (CentraFluxConstants){CENTRA_NARROWEST_FAN, 0}, false, speed);
  CENTRA_EACH_TRACER(k) flux.c[k] = flux.c[0] * (flux.c[0] > 0 ? left : right).c[k];
  centra_work(sweep, face->next)->flux[axis][1] = centra_with_bed(below, axis, left, flux);
  centra_work(sweep, n)->flux[axis][0] = centra_with_bed(above, axis, right, flux);
}

/* Whether the lower face of cell n lies within the band, and the patch needs its flux. */
static inline bool centra_is_open_face(const CentraBandCell *cells, int n, int axis) {
  const CentraCutFace *face = &cells[n].faces[axis][0];
  return face->next >= 0 && !face->tapped && (cells[n].own || cells[face->next].own);
}

static inline void centra_open_fluxes(const CentraSweep *sweep, CentraSweepResult *result) {
  const CentraBandCell *cells = sweep->band->cells;
  for (int n = 0; n < sweep->band->count; n++) {
    CENTRA_UNROLLED(axis, 2) {
      if (centra_is_open_face(cells, n, axis)) centra_open_flux(axis, sweep, n, &result->speed[axis]);
    }
  }
}

/* The share of a face that acts. Both of its cells find the same. */
static inline double centra_face_throttle(const CentraSweep *sweep, int n, const CentraCutFace *face) {
  if (face->tapped) return 1;
  if (face->on_side) return sweep->band->cells[n].throttle; /* a given flux must reach dry land too */
  return centra_min(centra_work(sweep, n)->throttle, centra_work(sweep, face->next)->throttle);
}

/* Sets the fluxes that the side imposes, and reports all. */
static inline CentraState centra_cross_band_side(const CentraSweep *sweep, int n, int axis, int end,
                                                 bool carries, CentraState flux) {
  const CentraBandCell *cell = &sweep->band->cells[n];
  const CentraCutFace *face = &cell->faces[axis][end];
  const CentraSide *side = &sweep->sides[axis][end];
  const int along = cell->index[!axis];
  const double mass = flux.c[0];
  for (int k = 0; k < CENTRA_EVOLVED; k++) {
    double *report = &side->flux[k * side->stride + along];
    if (centra_is_closed(side, k, along)) flux.c[k] = 0;
    if (carries && k >= CENTRA_EVOLVED - CENTRA_TRACERS && centra_is_imposed(side, 0, along))
      flux.c[k] = mass != 0 ? flux.c[k] / mass * flux.c[0] : 0;
    if (centra_is_imposed(side, k, along)) flux.c[k] = side->imposed[k * side->stride + along];
    *report = (sweep->part ? *report : 0) +
              face->open * centra_face_throttle(sweep, n, face) / sweep->parts * flux.c[k];
  }
  return flux;
}

static inline CentraState centra_side_flux(const CentraSweep *sweep, int n, int axis, int end) {
  const CentraBandCell *cell = &sweep->band->cells[n];
  const CentraSide *side = &sweep->sides[axis][end];
  CentraState flux = centra_work(sweep, n)->flux[axis][end];
  if (side->wall && side->wall[cell->index[!axis]]) {
    const CentraBorder border = centra_border(sweep, n, cell->faces[axis][end].place);
    double normal[2] = {0};
    CentraState fluxes[2];
    normal[axis] = 2 * end - 1;
    centra_wall_fluxes(border, normal, fluxes);
    flux = centra_with_bed(border, axis, border.w, fluxes[axis]);
  }
  return centra_cross_band_side(sweep, n, axis, end, true, flux);
}

/* The flux along an axis of the cell at rest, whose atmosphere is `factor` times as dense there. */
CENTRA_INLINE CentraState centra_rest_flux(const CentraSweep *sweep, CentraPoint at, int axis, CentraState w,
                                           double factor) {
  const CentraBand *band = sweep->band;
  CentraState flux = {{0}};
  if (CENTRA_PRESSURE) return flux.c[CENTRA_PRESSURE ? 1 + axis : 0] = factor * w.c[CENTRA_PRESSURE], flux;
  if (axis && centra_is_curved(sweep)) return model_hoop(at, w);
  for (int n = 0; n < 2 * band->vector_count; n++) w.c[band->vectors[n / 2][n % 2]] = 0;
  const CentraState still = model_flux(at, axis, w);
  for (int n = 0; n < band->vector_count; n++)
    flux.c[band->vectors[n][axis]] = still.c[band->vectors[n][axis]];
  return flux;
}

/* A sweep takes a cell's value for its mean, and so finds a slightly other atmosphere on its faces. */
static inline double centra_face_factor(const CentraSweep *sweep, const CentraWork *work,
                                        const CentraCutFace *face, int axis, int end) {
  const double z = work->stratification[axis] * sweep->spacing[axis];
  if (!face->tapped || z == 0) return centra_rest_factor(work, face->place);
  return end ? centra_isothermal(z).upper : centra_isothermal(z).lower;
}

/* What cell n loses in unit time, times its volume. */
static inline CentraState centra_band_outflow(const CentraSweep *sweep, int n) {
  const CentraBandCell *cell = &sweep->band->cells[n];
  const CentraWork *work = centra_work(sweep, n);
  const CentraPoint at = centra_band_point(sweep, cell, NULL, 0.5 * sweep->predict);
  CentraState losses[2] = {{{0}}}, walls[2];
  const bool walled = cell->wall.area[0] != 0 || cell->wall.area[1] != 0;
  double *force = sweep->band->forces[n];
  force[0] = force[1] = 0;
  if (walled) centra_wall_fluxes(centra_border(sweep, n, cell->wall.place), cell->wall.normal, walls);
  CENTRA_UNROLLED(axis, 2) {
    for (int end = 0; end < 2; end++) {
      const CentraCutFace *face = &cell->faces[axis][end];
      if (face->next < 0) continue;
      const CentraState flux = face->tapped    ? work->tapped[axis][end]
                               : face->on_side ? centra_side_flux(sweep, n, axis, end)
                                               : work->flux[axis][end],
                        rest = centra_rest_flux(sweep, at, axis, work->w,
                                                centra_face_factor(sweep, work, face, axis, end));
      losses[axis] =
          centra_axpy(losses[axis], (end ? face->area : -face->area) * centra_face_throttle(sweep, n, face),
                      centra_subtract(flux, rest));
    }
    if (!walled) continue;
    const CentraBorder border = centra_border(sweep, n, cell->wall.place);
    const CentraState rest =
        centra_rest_flux(sweep, at, axis, work->w, centra_rest_factor(work, cell->wall.place));
    losses[axis] = centra_axpy(losses[axis], work->throttle * cell->wall.area[axis],
                               centra_subtract(centra_with_bed(border, axis, border.w, walls[axis]), rest));
    for (int d = 0; d < 2 && sweep->band->vector_count; d++)
      force[d] += cell->wall.area[axis] / sweep->spacing[axis] * walls[axis].c[sweep->band->vectors[0][d]];
  }
  return centra_axpy(centra_scale(1 / sweep->spacing[0], losses[0]), 1 / sweep->spacing[1], losses[1]);
}

/* What gravity gives a cell in the step, beyond the weight that its atmosphere holds up. */
static inline CentraState centra_band_weight(const CentraSweep *sweep, const CentraWork *work) {
  CentraState gain = {{0}};
#if CENTRA_PRESSURE
  CENTRA_UNROLLED(axis, 2) {
    const double weight = sweep->gravity[axis] * work->w.c[0];
    gain.c[1 + axis] = sweep->dt * (weight - work->stratification[axis] * work->w.c[CENTRA_PRESSURE]);
    gain.c[CENTRA_PRESSURE] += sweep->dt * weight * work->w.c[1 + axis];
  }
#endif
  return (void)sweep, (void)work, gain;
}

/* Sets the band's own cells of `out`, from `in` and the fluxes that the last sweep has tapped. */
static void centra_band_advance(const CentraSweep *sweep, CentraSweepResult *result) {
  centra_band_reconstruct(sweep);
  centra_open_fluxes(sweep, result);
  for (int n = 0; n < sweep->band->count; n++) {
    const CentraBandCell *cell = &sweep->band->cells[n];
    if (!cell->own) continue;
    const CentraState gain = centra_band_weight(sweep, centra_work(sweep, n));
    CentraState change = centra_axpy(gain, -sweep->dt / cell->volume, centra_band_outflow(sweep, n));
    if (CENTRA_BED) change = centra_add(change, centra_dry_drag(sweep->at, centra_work(sweep, n)->before));
    CENTRA_UNROLLED(k, CENTRA_AUXILIARY) change.c[CENTRA_EVOLVED + k] = 0;
    centra_band_store(sweep->out, cell, centra_add(centra_work(sweep, n)->before, change));
    if (sweep->body_force.origin)
      centra_band_store(sweep->body_force, cell,
                        sweep->part ? centra_add(centra_band_load(sweep->body_force, cell), gain) : gain);
  }
}

#endif
