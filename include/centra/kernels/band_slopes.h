/* The reconstruction in the band round solids: least-squares gradients between centroids, limited, and moved
 * half a step on for a scheme with a predictor.
 *
 * See "Solids" in docs/methods.md.
 */
#ifndef CENTRA_KERNELS_BAND_SLOPES_H
#define CENTRA_KERNELS_BAND_SLOPES_H

#include "elementary.h"
#include "faces.h"
#include "friction.h"
#include "hancock.h"

/* A cell at a wall is an extremum of most smooth flows, and would lose its gradient to the slightest
 * curvature. So values may pass the range of the neighbours by this share of it. */
#define CENTRA_SLACK 0.05
/* Values on a wall are extrapolated, which a strong wave cannot bear. So a gradient fades out as a positive
 * quantity varies by between these factors among the neighbours. */
#define CENTRA_SMOOTH 1.5
#define CENTRA_ROUGH 3.0
/* Water has no gradient where its depth falls to this share of that next to it. */
#define CENTRA_SHORE 0.2
/* A neighbourhood may be this many times shallower, or lighter, than its small cell: see centra_draining().
 */
#define CENTRA_SHALLOWER 1.25

static inline CentraState centra_band_load(CentraView view, const CentraBandCell *cell) {
  return centra_load(centra_cell(view, cell->index[0], cell->index[1]), view.var_stride);
}

static inline void centra_band_store(CentraView view, const CentraBandCell *cell, CentraState state) {
  centra_store(centra_cell(view, cell->index[0], cell->index[1]), view.var_stride, state);
}

/* Of this part of the step: see CentraBand.losses. */
static inline void centra_book_loss(const CentraSweep *sweep, int n, bool adds, CentraState loss) {
  double *booked = sweep->band->losses + n;
  const ptrdiff_t stride = sweep->band->count;
  const double share = 1.0 / sweep->parts;
  CENTRA_UNROLLED(k, CENTRA_EVOLVED) booked[k * stride] = (adds ? booked[k * stride] : 0) + share * loss.c[k];
}

enum { CENTRA_MOST_MEMBERS = 9 };

#ifndef CENTRA_LAYERED
#define CENTRA_LAYERED 0
#endif

/* At `place` from the cell's centroid, or with NULL on it; and `late` of the way into the step. In layered
 * media, all of a cell has the coefficients of its centre. */
CENTRA_INLINE CentraPoint centra_band_point(const CentraSweep *sweep, const CentraBandCell *cell,
                                            const double *place, double late) {
  CentraPoint at = sweep->at;
  at.x =
      sweep->centres[0][cell->index[0]] + (CENTRA_LAYERED ? 0 : cell->centroid[0] + (place ? place[0] : 0));
  at.y =
      sweep->centres[1][cell->index[1]] + (CENTRA_LAYERED ? 0 : cell->centroid[1] + (place ? place[1] : 0));
  at.t += late * sweep->dt;
  return model_with_coefficients(at);
}

CENTRA_INLINE bool centra_is_admissible(CentraPoint at, CentraState w) {
  bool admissible = w.c[0] == w.c[0];
  CENTRA_UNROLLED(which, CENTRA_MAX_POSITIVE) {
    if (model_info.positive[which]) admissible &= model_positive(at, which, w) > 0;
  }
#ifdef CENTRA_HAS_DOMAIN
  admissible &= model_is_defined(at, w) != 0;
#endif
  return admissible;
}

static inline bool centra_is_pulled(const CentraSweep *sweep) {
  return centra_has_gravity(sweep, 0) || centra_has_gravity(sweep, 1);
}

/* The density and pressure of a gas times a factor. */
CENTRA_INLINE CentraState centra_compress(double factor, CentraState w) {
  if (CENTRA_PRESSURE) w.c[0] *= factor, w.c[CENTRA_PRESSURE] *= factor;
  return w;
}

/* Under gravity, a cell's gradient is that of its departure from the isothermal atmosphere through it. This
 * is how much denser that atmosphere is at a place. */
static inline double centra_rest_factor(const CentraWork *work, const double place[2]) {
  if (!CENTRA_PRESSURE) return 1;
  const double exponent = work->stratification[0] * place[0] + work->stratification[1] * place[1];
  return exponent != 0 ? centra_exp(exponent) : 1;
}

CENTRA_INLINE CentraState centra_along_gradient(const CentraState slope[2], const double place[2]) {
  return centra_axpy(centra_scale(place[0], slope[0]), place[1], slope[1]);
}

CENTRA_INLINE CentraState centra_band_value(CentraPoint at, const CentraWork *work,
                                            const CentraState slope[2], const double place[2]) {
  const CentraState sloped = centra_add(work->w, centra_along_gradient(slope, place));
  return centra_compress(centra_rest_factor(work, place),
                         centra_is_admissible(at, sloped) ? sloped : work->w);
}

CENTRA_INLINE CentraState centra_seen_from(const CentraSweep *sweep, const CentraWork *work, int other,
                                           const double place[2]) {
  const CentraState w = centra_work(sweep, other)->w;
  return centra_is_pulled(sweep) ? centra_compress(1 / centra_rest_factor(work, place), w) : w;
}

static inline void centra_plain_slopes(const CentraSweep *sweep, const CentraBandCell *cell,
                                       CentraWork *work) {
  const CentraLimiter limiter = centra_limiter(sweep->theta, 0.5);
  for (int axis = 0; axis < 2; axis++) {
    CentraState line[2];
    for (int end = 0; end < 2; end++) {
      double place[2] = {0};
      place[axis] = (2 * end - 1) * sweep->spacing[axis];
      line[end] = centra_seen_from(sweep, work, cell->faces[axis][end].next, place);
    }
    work->slope[axis] = centra_scale(2 / sweep->spacing[axis],
                                     centra_slope_to_predict(limiter, axis, line[0], work->w, line[1]));
  }
}

/* From 1 in a smooth flow to 0 in a strong wave, from how far the neighbours rise above the cell. */
CENTRA_INLINE double centra_calmness(CentraPoint at, CentraState w, const CentraState *rises, int count) {
  double ratio = 1;
  CENTRA_UNROLLED(which, CENTRA_MAX_POSITIVE) {
    if (!model_info.positive[which]) continue;
    double least = model_positive(at, which, w), most = least;
    for (int n = 0; n < count; n++) {
      const double value = model_positive(at, which, centra_add(w, rises[n]));
      least = centra_min(value, least), most = centra_max(value, most);
    }
    ratio = least > 0 ? centra_max(most / least, ratio) : CENTRA_ROUGH;
  }
  return centra_max(0, centra_min(1, (CENTRA_ROUGH - ratio) / (CENTRA_ROUGH - CENTRA_SMOOTH)));
}

/* The share of a rise, or of a fall, that there is room for. */
CENTRA_INLINE double centra_share_within(double rise, double least, double most) {
  return rise > most ? most / rise : rise < least ? least / rise : 1;
}

/* Barth and Jespersen's limiter, half way to each neighbour. A tracer gets no slack, which keeps its bounds.
 */
static inline void centra_fitted_slopes(const CentraSweep *sweep, const CentraBandCell *cell,
                                        CentraWork *work) {
  const CentraLink *links = sweep->band->links + cell->first_link;
  CentraState rises[8], slope[2] = {{{0}}}, least = {{0}}, most = {{0}}, lowest = {{0}}, highest = {{0}};
  for (int n = 0; n < cell->link_count; n++) {
    const CentraState rise = rises[n] =
        centra_subtract(centra_seen_from(sweep, work, links[n].cell, links[n].place), work->w);
    CENTRA_UNROLLED(axis, 2) slope[axis] = centra_axpy(slope[axis], links[n].slope[axis], rise);
    CENTRA_EACH(k)
      least.c[k] = centra_min(rise.c[k], least.c[k]), most.c[k] = centra_max(rise.c[k], most.c[k]);
  }
  work->flat = CENTRA_BED && !(work->w.c[0] + least.c[0] > CENTRA_SHORE * (work->w.c[0] + most.c[0]));
  if (work->flat) return;
  const double calmness =
      centra_calmness(centra_band_point(sweep, cell, NULL, 0), work->w, rises, cell->link_count);
  CentraState slack = centra_scale(CENTRA_SLACK, centra_subtract(most, least));
  CENTRA_EACH_TRACER(k) slack.c[k] = 0;
  work->least = centra_subtract(least, slack), work->most = centra_add(most, slack);
  for (int n = 0; n < cell->link_count; n++) {
    const CentraState rise = centra_scale(0.5, centra_along_gradient(slope, links[n].place));
    CENTRA_EACH(k)
      lowest.c[k] = centra_min(rise.c[k], lowest.c[k]), highest.c[k] = centra_max(rise.c[k], highest.c[k]);
  }
  CENTRA_UNROLLED(k, CENTRA_SLOPED) {
    const double share = centra_min(centra_share_within(highest.c[k], work->least.c[k], work->most.c[k]),
                                    centra_share_within(lowest.c[k], work->least.c[k], work->most.c[k]));
    CENTRA_UNROLLED(axis, 2) work->slope[axis].c[k] = calmness * share * slope[axis].c[k];
  }
}

/* A neighbourhood has the mean of its members' gradients, as far as that keeps them within the small cell's
 * range. That cell's own gradient would not do: its value rests on it, and it on its value. */
static inline void centra_share_slopes(const CentraSweep *sweep, const CentraBandCell *cell,
                                       CentraWork *work) {
  const CentraMember *members = sweep->band->members + cell->first_member;
  CentraState slope[2] = {{{0}}}, mean = {{0}}, share;
  for (int n = 0; n < cell->member_count && cell->compact && !work->flat; n++) {
    mean = centra_axpy(
        mean, members[n].share,
        centra_subtract(centra_seen_from(sweep, work, members[n].cell, members[n].place), work->w));
    CENTRA_UNROLLED(axis, 2)
      slope[axis] =
          centra_axpy(slope[axis], members[n].share, centra_work(sweep, members[n].cell)->slope[axis]);
  }
  CENTRA_EACH(k) share.c[k] = 1;
  for (int n = 0; n < cell->member_count && cell->compact && !work->flat; n++) {
    const CentraState rise = centra_along_gradient(slope, members[n].offset);
    CENTRA_EACH(k)
      share.c[k] =
          centra_min(share.c[k], centra_share_within(rise.c[k], centra_min(0, work->least.c[k] - mean.c[k]),
                                                     centra_max(0, work->most.c[k] - mean.c[k])));
  }
  CENTRA_UNROLLED(axis, 2)
    CENTRA_EACH(k) work->shared[axis].c[k] = share.c[k] * slope[axis].c[k];
}

static inline bool centra_is_near_trouble(const CentraSweep *sweep, const CentraBandCell *cell) {
  for (int n = 0; sweep->troubled.origin && n < 9; n++) {
    if (*centra_cell(sweep->troubled, cell->index[0] + n % 3 - 1, cell->index[1] + n / 3 - 1) > 0)
      return true;
  }
  return false;
}

/* An atmosphere that thins by more than a factor of e in a cell is not followed. */
static inline void centra_band_primitives(const CentraSweep *sweep, const CentraBandCell *cell,
                                          CentraWork *work) {
  work->before = centra_band_load(sweep->in, cell);
  work->w = work->start = model_primitive(centra_band_point(sweep, cell, NULL, 0), work->before);
  for (int axis = 0; axis < 2; axis++) {
    const double most = 1 / sweep->spacing[axis];
    work->slope[axis] = (CentraState){{0}};
    work->stratification[axis] =
        centra_has_gravity(sweep, axis)
            ? centra_max(-most,
                         centra_min(most, sweep->gravity[axis] * work->w.c[0] / work->w.c[CENTRA_PRESSURE]))
            : 0;
  }
}

/* What the flux along an axis takes from the cell in half a step. */
CENTRA_INLINE CentraState centra_band_loss(const CentraSweep *sweep, const CentraBandCell *cell, int axis,
                                           CentraState w, CentraState gradient) {
  const CentraState half = centra_scale(0.5 * sweep->spacing[axis], gradient);
#ifdef CENTRA_HAS_QUASILINEAR
  return centra_scale(sweep->ratio[axis],
                      model_quasilinear(centra_band_point(sweep, cell, NULL, 0), axis, w, half));
#else
  double places[2][2] = {{0}};
  places[1][axis] = 0.5 * sweep->spacing[axis], places[0][axis] = -places[1][axis];
  CentraState rise = centra_subtract(
      model_flux(centra_band_point(sweep, cell, places[1], 0), axis, centra_add(w, half)),
      model_flux(centra_band_point(sweep, cell, places[0], 0), axis, centra_subtract(w, half)));
#if CENTRA_PRODUCTS
  rise = centra_axpy(rise, -2, model_product(centra_band_point(sweep, cell, NULL, 0), axis, w, half));
#endif
  return centra_scale(0.5 * sweep->ratio[axis], rise);
#endif
}

static inline void centra_band_predict(const CentraSweep *sweep, const CentraBandCell *cell,
                                       CentraWork *work) {
  const CentraPoint at = centra_band_point(sweep, cell, NULL, 0);
  CentraState loss = {{0}};
  CENTRA_UNROLLED(axis, 2) {
    CentraState gradient = work->slope[axis];
#if CENTRA_PRESSURE
    gradient.c[0] += work->stratification[axis] * work->w.c[0];
    gradient.c[CENTRA_PRESSURE] += work->stratification[axis] * work->w.c[CENTRA_PRESSURE];
    loss.c[1 + axis] -= 0.5 * sweep->dt * sweep->gravity[axis];
#endif
    loss = centra_add(loss, centra_band_loss(sweep, cell, axis, work->w, gradient));
  }
  CentraState w = centra_after_loss(at, work->w, loss);
  if (centra_is_curved(sweep))
    w = centra_subtract(w, centra_spreading(at, work->w, centra_spreading_share(sweep, at.y)));
  w = centra_predict_friction(false, at, sweep->dt, work->w, w);
  if (centra_is_admissible(at, w)) work->w = w;
}

/* By member of a neighbourhood: what it holds for a rise of each primitive variable from w, over the mean of
 * that. The rise is about as large as w, and as a `change` of the state. */
static inline void centra_capacities(const CentraSweep *sweep, const CentraMember *members, int count,
                                     CentraState w, CentraState change, CentraState *capacities) {
  CentraState mean = {{0}};
  const CentraPoint first = centra_band_point(sweep, &sweep->band->cells[members->cell], NULL, 0);
  const CentraState step =
      centra_subtract(model_primitive(first, centra_add(model_conserved(first, w), change)), w);
  for (int n = 0; n < count; n++) {
    const CentraPoint at = centra_band_point(sweep, &sweep->band->cells[members[n].cell], NULL, 0);
    CENTRA_EACH(k) {
      CentraState risen = w;
      risen.c[k] += fabs(w.c[k]) + fabs(step.c[k]) + 1e-100;
      capacities[n].c[k] = fabs(model_conserved(at, risen).c[k] - model_conserved(at, w).c[k]);
    }
    mean = centra_axpy(mean, members[n].share, capacities[n]);
  }
  for (int n = 0; n < count; n++)
    CENTRA_EACH(k) capacities[n].c[k] = mean.c[k] > 0 ? capacities[n].c[k] / mean.c[k] : 1;
}

/* By member, over their mean. In layered media, an equation with only a product has the inverse of its size
 * in place of a capacity: see two_media.h. Any other has 1. */
static inline void centra_inertias(const CentraSweep *sweep, const CentraMember *members, int count,
                                   CentraState w, CentraState *inertias) {
  CentraState mean = {{0}};
  for (int n = 0; n < count; n++) {
    CENTRA_EACH(k) inertias[n].c[k] = 1;
#if CENTRA_PRODUCTS
    const CentraPoint at = centra_band_point(sweep, &sweep->band->cells[members[n].cell], NULL, 0);
    const CentraState x = model_row_sizes(at, 0, w), y = model_row_sizes(at, 1, w);
    CENTRA_EACH(k) inertias[n].c[k] /= x.c[k] != 1 ? x.c[k] : y.c[k];
#endif
    mean = centra_axpy(mean, members[n].share, inertias[n]);
  }
  for (int n = 0; n < count; n++)
    CENTRA_EACH(k) inertias[n].c[k] /= mean.c[k];
  (void)sweep, (void)w;
}

/* A small cell draws on its neighbourhood, which may hold far less than it: less water at a shore, or less of
 * a lighter medium. So only this share of its fluxes acts. */
static inline double centra_draining(const CentraSweep *sweep, const CentraBandCell *cell,
                                     const CentraWork *work) {
  if (!(CENTRA_BED || CENTRA_LAYERED) || !cell->member_count) return 1;
  const CentraMember *members = sweep->band->members + cell->first_member;
  CentraState capacities[CENTRA_MOST_MEMBERS], inertias[CENTRA_MOST_MEMBERS];
  double own = CENTRA_BED ? work->w.c[0] : 1, mean = CENTRA_LAYERED;
  if (CENTRA_LAYERED)
    centra_capacities(sweep, members, cell->member_count, work->w, (CentraState){{0}}, capacities);
  if (CENTRA_LAYERED) centra_inertias(sweep, members, cell->member_count, work->w, inertias);
  for (int n = 0; n < cell->member_count; n++) {
    if (CENTRA_BED) mean += members[n].share * centra_work(sweep, members[n].cell)->w.c[0];
    if (CENTRA_LAYERED && centra_work(sweep, members[n].cell) == work)
      CENTRA_EACH(k) own = centra_max(capacities[n].c[k] * inertias[n].c[k], own);
  }
  return CENTRA_SHALLOWER * mean < own ? CENTRA_SHALLOWER * mean / own : 1;
}

static inline void centra_band_reconstruct(const CentraSweep *sweep) {
  const CentraBand *band = sweep->band;
  for (int n = 0; n < band->count; n++) centra_band_primitives(sweep, &band->cells[n], centra_work(sweep, n));
  for (int n = 0; n < band->count; n++) {
    const CentraBandCell *cell = &band->cells[n];
    CentraWork *work = centra_work(sweep, n);
    work->draining = centra_draining(sweep, cell, work);
    work->flat = !cell->sloped || cell->split || sweep->theta == 0 || centra_is_near_trouble(sweep, cell);
    if (!work->flat) (cell->plain ? centra_plain_slopes : centra_fitted_slopes)(sweep, cell, work);
  }
  for (int n = 0; n < band->count; n++) {
    if (band->cells[n].member_count) centra_share_slopes(sweep, &band->cells[n], centra_work(sweep, n));
  }
  for (int n = 0; sweep->predict && n < band->count; n++) {
    if (!centra_work(sweep, n)->flat) centra_band_predict(sweep, &band->cells[n], centra_work(sweep, n));
  }
}

#endif
