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
                        centra_band_value(at, centra_work(sweep, n), centra_work(sweep, n)->slope, place)};
}

/* A flux with what the bed or a product adds between the cell's centroid and a state on its border. */
CENTRA_INLINE CentraState centra_with_force(CentraBorder border, int axis, CentraState there,
                                            CentraState flux) {
#if CENTRA_FORCED
  return centra_add(flux, centra_add(centra_force_between(border.at, axis, there, border.w),
                                     centra_force_between(border.at, axis, border.w, border.work->w)));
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

CENTRA_INLINE double centra_speed_across(CentraPoint at, const CentraBand *band, const double normal[2],
                                         CentraState w) {
  CentraState turned = w;
  for (int n = 0; n < band->vector_count; n++) {
    const int *k = band->vectors[n];
    turned.c[k[0]] = normal[0] * w.c[k[0]] + normal[1] * w.c[k[1]];
    turned.c[k[1]] = normal[0] * w.c[k[1]] - normal[1] * w.c[k[0]];
  }
  return centra_magnitude(model_speeds(at, 0, turned));
}

/* Along each axis: the central-upwind flux between the state and its mirror image, which lets only vectors
 * through; and then that as the cell feels it.
 *
 * The wall damps the motion towards it, which in a crack is stiff. So it sees only `firmness` of that motion,
 * much as an implicit step would. Its area stays whole, and a flow along it feels no difference. */
CENTRA_INLINE void centra_wall_fluxes(CentraBorder border, const double normal[2], double firmness,
                                      CentraState fluxes[2][2]) {
  const CentraBand *band = border.sweep->band;
  const CentraState w = centra_reflect(band, normal, 1 - firmness, border.w),
                    image = centra_reflect(band, normal, 2, w),
                    damping = centra_scale(
                        0.5 * centra_speed_across(border.at, band, normal, w),
                        centra_subtract(model_conserved(border.at, w), model_conserved(border.at, image)));
  CENTRA_UNROLLED(axis, 2) {
    const CentraState mean = centra_scale(0.5, centra_add(model_flux(border.at, axis, w),
                                                          model_flux(border.at, axis, image))),
                      flux = centra_axpy(mean, normal[axis], damping);
    CENTRA_EACH(k) fluxes[axis][0].c[k] = band->reflected[k] ? flux.c[k] : 0;
    fluxes[axis][1] = centra_with_force(border, axis, centra_reflect(band, normal, 1, w), fluxes[axis][0]);
  }
}

/* Between the states on the two sides of a face, which it may adjust: the flux that leaves the cell below,
 * and the one that enters the cell above. It has no anti-diffusion, as a shock along a wall would buckle. */
CENTRA_INLINE void centra_flux_between(int axis, const CentraBorder borders[2], CentraState w[2],
                                       double *speed, CentraState fluxes[2]) {
  const CentraFluxKind kind =
      CENTRA_FLUX_OF(borders->sweep) == CENTRA_FLUX_KT ? CENTRA_FLUX_KT : CENTRA_FLUX_KNP;
#ifdef CENTRA_TWO_MEDIA
  centra_media_flux(kind, (CentraPoint[]){borders[0].at, borders[1].at}, axis, w[0], w[1],
                    CENTRA_NARROWEST_FAN, speed, fluxes);
#else
#ifdef CENTRA_HAS_BED
  model_join_beds(borders[0].work->before, borders[1].work->before, &w[0], &w[1], 0);
#endif
#ifdef CENTRA_HAS_FACE
  model_face(borders[1].at, axis, &w[0], &w[1]);
#endif
  fluxes[0] = centra_face_flux(kind, borders[1].at, axis, w[0], w[1],
                               (CentraFluxConstants){CENTRA_NARROWEST_FAN, 0}, false, speed);
  CENTRA_EACH_TRACER(k) {
    const double a = borders[0].work->start.c[k], b = borders[1].work->start.c[k];
    fluxes[0].c[k] = fluxes[0].c[0] * centra_max(centra_min(a, b),
                                                 centra_min(w[!(fluxes[0].c[0] > 0)].c[k], centra_max(a, b)));
  }
  fluxes[1] = fluxes[0];
#endif
}

/* Through the lower face of cell n. */
CENTRA_INLINE void centra_open_flux(int axis, const CentraSweep *sweep, int n, double *speed) {
  const CentraCutFace *face = &sweep->band->cells[n].faces[axis][0];
  const CentraBorder borders[2] = {
      centra_border(sweep, face->next, sweep->band->cells[face->next].faces[axis][1].place),
      centra_border(sweep, n, face->place)};
  CentraState w[2] = {borders[0].w, borders[1].w}, fluxes[2];
  centra_flux_between(axis, borders, w, speed, fluxes);
  CENTRA_UNROLLED(side, 2) {
    CentraState *flux = centra_work(sweep, side ? n : face->next)->flux[axis][!side];
    flux[CENTRA_FORCED] = fluxes[0];
    flux[0] = centra_with_force(borders[side], axis, w[side], fluxes[side * CENTRA_FORCED]);
  }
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

/* The share of a face's flux that acts. Both of its cells find the same, and a given flux must reach dry
 * land. */
static inline double centra_face_draining(const CentraSweep *sweep, int n, const CentraCutFace *face) {
  if (!(CENTRA_BED || CENTRA_LAYERED) || face->tapped || face->on_side) return 1;
  return centra_min(centra_work(sweep, n)->draining, centra_work(sweep, face->next)->draining);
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
    *report = (sweep->part ? *report : 0) + face->open / sweep->parts * flux.c[k];
  }
  return flux;
}

/* The cell's own flux through a face, with its part across the wall replaced by the wall's. */
static inline CentraState centra_sliding_flux(CentraBorder border, int axis) {
  const double *normal = border.sweep->band->walls[border.cell->first_wall].normal;
  CentraState walls[2][2],
      flux = centra_with_force(border, axis, border.w, model_flux(border.at, axis, border.w));
  centra_wall_fluxes(border, normal, 0, walls);
  CENTRA_UNROLLED(d, 2) {
    const CentraState own = centra_with_force(border, d, border.w, model_flux(border.at, d, border.w));
    flux = centra_axpy(flux, normal[axis] * normal[d], centra_subtract(walls[d][1], own));
  }
  return flux;
}

/* No neighbourhood can reach across a side. So between that and a wall, a sliver takes only some of the
 * side's flux, and for the rest the flow slides along the wall. */
static CentraState centra_side_flux(const CentraSweep *sweep, int n, int axis, int end) {
  const CentraBandCell *cell = &sweep->band->cells[n];
  const CentraSide *side = &sweep->sides[axis][end];
  const CentraBorder border = centra_border(sweep, n, cell->faces[axis][end].place);
  CentraState flux = *border.work->flux[axis][end];
  if (side->wall && side->wall[cell->index[!axis]]) {
    double normal[2] = {0};
    CentraState fluxes[2][2];
    normal[axis] = 2 * end - 1;
    centra_wall_fluxes(border, normal, cell->wall_firmness * border.work->draining, fluxes);
    flux = fluxes[axis][1];
  } else if (cell->wall_count && cell->side_firmness < 1) {
    flux = centra_towards(centra_sliding_flux(border, axis), cell->side_firmness, flux);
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

/* What a cell loses in unit time, times its volume: in all, and without what its faces pass on. */
typedef struct {
  CentraState all, booked;
} CentraLoss;

CENTRA_INLINE CentraLoss centra_loss_along(int axis, const CentraSweep *sweep, int n, CentraPoint at) {
  const CentraBandCell *cell = &sweep->band->cells[n];
  const CentraWork *work = centra_work(sweep, n);
  CentraLoss loss = {{{0}}};
  CENTRA_UNROLLED(end, 2) {
    const CentraCutFace *face = &cell->faces[axis][end];
    if (face->next < 0) continue;
    const double area = (end ? face->area : -face->area) * centra_face_draining(sweep, n, face);
    const CentraState flux = face->on_side ? centra_side_flux(sweep, n, axis, end) : *work->flux[axis][end],
                      passed = face->on_side ? flux : work->flux[axis][end][CENTRA_FORCED],
                      rest = centra_rest_flux(sweep, at, axis, work->w,
                                              centra_face_factor(sweep, work, face, axis, end));
    loss.all = centra_axpy(loss.all, area, centra_subtract(flux, rest));
    loss.booked = centra_axpy(loss.booked, area, centra_subtract(centra_subtract(flux, passed), rest));
  }
  return (CentraLoss){centra_scale(1 / sweep->spacing[axis], loss.all),
                      centra_scale(1 / sweep->spacing[axis], loss.booked)};
}

/* Likewise through a skew face. Each of the two cells finds the flux by itself. */
CENTRA_INLINE CentraLoss centra_skew_loss(int axis, const CentraSweep *sweep, int n,
                                          const CentraSkewFace *face, double *speed) {
  const int own = !face->end;
  const CentraBorder borders[2] = {centra_border(sweep, own ? face->next : n, face->places[0]),
                                   centra_border(sweep, own ? n : face->next, face->places[1])};
  const CentraWork *work = borders[own].work;
  const double area = (own ? -face->area : face->area) / sweep->spacing[axis];
  CentraState w[2] = {borders[0].w, borders[1].w}, fluxes[2];
  centra_flux_between(axis, borders, w, speed, fluxes);
  const CentraState flux = centra_with_force(borders[own], axis, w[own], fluxes[own * CENTRA_FORCED]),
                    rest = centra_rest_flux(
                        sweep, centra_band_point(sweep, borders[own].cell, NULL, 0.5 * sweep->predict), axis,
                        work->w, centra_rest_factor(work, face->places[own]));
  return (CentraLoss){centra_scale(area, centra_subtract(flux, rest)),
                      centra_scale(area, centra_subtract(centra_subtract(flux, fluxes[0]), rest))};
}

CENTRA_PASS centra_add_skew_losses(const CentraSweep *sweep, int n, CentraLoss *sum, double speeds[2]) {
  const CentraBandCell *cell = &sweep->band->cells[n];
  for (int m = 0; m < cell->skew_count; m++) {
    const CentraSkewFace *face = &sweep->band->skew_faces[cell->first_skew + m];
    const CentraLoss loss = face->axis ? centra_skew_loss(1, sweep, n, face, &speeds[1])
                                       : centra_skew_loss(0, sweep, n, face, &speeds[0]);
    *sum = (CentraLoss){centra_add(sum->all, loss.all), centra_add(sum->booked, loss.booked)};
  }
}

/* Likewise at its walls, each piece with its own normal. It adds the force on them. */
static CentraState centra_loss_at_walls(const CentraSweep *sweep, int n, CentraPoint at) {
  const CentraBand *band = sweep->band;
  const CentraBandCell *cell = &band->cells[n];
  const CentraWork *work = centra_work(sweep, n);
  CentraState losses[2] = {{{0}}}, fluxes[2][2];
  for (int m = 0; m < cell->wall_count; m++) {
    const CentraWall *wall = &band->walls[cell->first_wall + m];
    centra_wall_fluxes(centra_border(sweep, n, wall->place), wall->normal,
                       cell->wall_firmness * work->draining, fluxes);
    CENTRA_UNROLLED(axis, 2) {
      const double area = wall->area[axis] / sweep->spacing[axis];
      const CentraState rest =
          centra_rest_flux(sweep, at, axis, work->w, centra_rest_factor(work, wall->place));
      losses[axis] = centra_axpy(losses[axis], area, centra_subtract(fluxes[axis][1], rest));
      for (int d = 0; d < 2 && band->vector_count; d++)
        band->forces[n][d] += area * fluxes[axis][0].c[band->vectors[0][d]];
    }
  }
  return centra_add(losses[0], losses[1]);
}

/* What gravity gives a cell in unit time, beyond the weight that its atmosphere holds up. */
static inline CentraState centra_band_weight(const CentraSweep *sweep, const CentraWork *work) {
  CentraState gain = {{0}};
#if CENTRA_PRESSURE
  CENTRA_UNROLLED(axis, 2) {
    const double weight = sweep->gravity[axis] * work->w.c[0];
    gain.c[1 + axis] = weight - work->stratification[axis] * work->w.c[CENTRA_PRESSURE];
    gain.c[CENTRA_PRESSURE] += weight * work->w.c[1 + axis];
  }
#endif
  return (void)sweep, (void)work, gain;
}

static inline void centra_advance_cell(const CentraSweep *sweep, int n, double speeds[2]) {
  const CentraBandCell *cell = &sweep->band->cells[n];
  const CentraWork *work = centra_work(sweep, n);
  const CentraPoint at = centra_band_point(sweep, cell, NULL, 0.5 * sweep->predict);
  const CentraLoss x = centra_loss_along(0, sweep, n, at), y = centra_loss_along(1, sweep, n, at);
  CentraLoss faces = {centra_add(x.all, y.all), centra_add(x.booked, y.booked)};
  if (cell->skew_count) centra_add_skew_losses(sweep, n, &faces, speeds);
  CentraState inner = centra_scale(-cell->volume, centra_band_weight(sweep, work));
  sweep->band->forces[n][0] = sweep->band->forces[n][1] = 0;
  if (cell->wall_count) inner = centra_add(inner, centra_loss_at_walls(sweep, n, at));
  if (CENTRA_BED && sweep->dt > 0)
    inner = centra_axpy(inner, -cell->volume / sweep->dt, centra_dry_drag(sweep->at, work->before));
  CentraState change = centra_scale(-sweep->dt / cell->volume, centra_add(faces.all, inner));
  CENTRA_UNROLLED(k, CENTRA_AUXILIARY) change.c[CENTRA_EVOLVED + k] = 0;
  centra_band_store(sweep->out, cell, centra_add(work->before, change));
  centra_book_loss(sweep, n, sweep->part, centra_add(faces.booked, inner));
  if (sweep->body_force.origin) centra_band_store(sweep->body_force, cell, (CentraState){{0}});
}

/* Sets the band's own cells of `out`, from `in` and the fluxes that the last sweep has tapped. */
static void centra_band_advance(const CentraSweep *sweep, CentraSweepResult *result) {
  centra_band_reconstruct(sweep);
  centra_open_fluxes(sweep, result);
  for (int n = 0; n < sweep->band->count; n++) {
    if (sweep->band->cells[n].own) centra_advance_cell(sweep, n, result->speed);
  }
}

#endif
