/* Weighted state redistribution (Berger and Giuliani). Each small cell has a neighbourhood, which takes a
 * share of its members' volumes and contents, and gives those back evenly. That conserves, and is stable at
 * the step of whole cells.
 *
 * See "Solids" in docs/methods.md.
 */
#ifndef CENTRA_KERNELS_BAND_MERGE_H
#define CENTRA_KERNELS_BAND_MERGE_H

#include "band_slopes.h"

typedef struct {
  const CentraSweep *sweep;
  const CentraMember *members;
  int count;
  CentraState mean, states[CENTRA_MOST_MEMBERS];
} CentraNeighbourhood;

CENTRA_INLINE bool centra_is_static(int k) {
#ifdef CENTRA_TWO_MEDIA
  if (model_is_static[k]) return true;
#endif
  return k >= CENTRA_EVOLVED;
}

static inline const CentraBandCell *centra_member(const CentraNeighbourhood *group, int n) {
  return &group->sweep->band->cells[group->members[n].cell];
}

/* The mean, which each member starts from. A member keeps its own auxiliary variables. */
static inline void centra_gather_members(const CentraSweep *sweep, const CentraBandCell *cell,
                                         CentraNeighbourhood *group) {
  group->sweep = sweep, group->members = sweep->band->members + cell->first_member,
  group->count = cell->member_count;
  group->mean = (CentraState){{0}};
  for (int n = 0; n < group->count; n++) {
    group->states[n] = centra_band_load(sweep->out, centra_member(group, n));
    group->mean = centra_axpy(group->mean, group->members[n].share, group->states[n]);
  }
  for (int n = 0; n < group->count; n++)
    CENTRA_UNROLLED(k, CENTRA_EVOLVED) group->states[n].c[k] = group->mean.c[k];
}

/* The variables from `first` on are the mass times something, which takes its slope about the centre of mass.
 * A tracer takes as much of it as keeps all members within the small cell's range. */
static inline void centra_carry_with_mass(CentraNeighbourhood *group, const CentraWork *work, int first) {
  const double mass = group->mean.c[0];
  double centre[2] = {0};
  CentraState rises[CENTRA_MOST_MEMBERS], share;
  CENTRA_EACH(k) share.c[k] = 1;
  for (int n = 0; n < 2 * group->count; n++)
    centre[n % 2] +=
        group->members[n / 2].share * group->states[n / 2].c[0] / mass * group->members[n / 2].place[n % 2];
  for (int n = 0; n < group->count; n++) {
    const double *place = group->members[n].place;
    rises[n] = centra_along_gradient(work->shared, (double[]){place[0] - centre[0], place[1] - centre[1]});
    CENTRA_EACH_TRACER(k) {
      const double mean = group->mean.c[k] / mass - work->start.c[k];
      share.c[k] =
          centra_min(share.c[k], centra_share_within(rises[n].c[k], centra_min(0, work->least.c[k] - mean),
                                                     centra_max(0, work->most.c[k] - mean)));
    }
  }
  for (int n = 0; n < group->count; n++) {
    for (int k = first; k < CENTRA_EVOLVED; k++)
      group->states[n].c[k] = group->states[n].c[0] * (group->mean.c[k] / mass + share.c[k] * rises[n].c[k]);
  }
}

#ifdef CENTRA_HAS_BED
/* Water finds its level, under a surface with the neighbourhood's slope. Members that would be left dry drop
 * out. */
static inline void centra_fill_to_level(CentraNeighbourhood *group, const CentraWork *work) {
  double beds[CENTRA_MOST_MEMBERS], level = INFINITY, lowest = INFINITY, volume = 0;
  for (int n = 0; n < group->count; n++) {
    beds[n] = group->states[n].c[CENTRA_VARS - 1] -
              centra_along_gradient(work->shared, group->members[n].place).c[CENTRA_VARS - 1];
    lowest = centra_min(beds[n], lowest);
  }
  for (int round = 0; round < group->count; round++) {
    double wet = 0, ground = 0;
    for (int n = 0; n < group->count; n++) {
      if (beds[n] - lowest <= level)
        wet += group->members[n].share, ground += group->members[n].share * (beds[n] - lowest);
    }
    level = (group->mean.c[0] + ground) / wet;
  }
  for (int n = 0; n < group->count; n++)
    volume += group->members[n].share * (group->states[n].c[0] = centra_max(0, level - (beds[n] - lowest)));
  for (int n = 0; n < group->count; n++) group->states[n].c[0] *= group->mean.c[0] / volume;
}

static inline void centra_shape_members(CentraNeighbourhood *group, const CentraWork *work) {
  if (!(group->mean.c[0] > 1e-200)) return;
  centra_fill_to_level(group, work);
  centra_carry_with_mass(group, work, 1);
}
#else
/* What the members hold beyond `shaped`, weighted so that each equation keeps what it conserves. */
static inline CentraState centra_weighted_lack(const CentraNeighbourhood *group, CentraState w,
                                               const CentraState *shaped) {
  CentraState inertias[CENTRA_MOST_MEMBERS], lack = {{0}};
  centra_inertias(group->sweep, group->members, group->count, w, inertias);
  for (int n = 0; n < group->count; n++) {
    const CentraState held = centra_band_load(group->sweep->out, centra_member(group, n));
    CENTRA_EACH(k) lack.c[k] += group->members[n].share * inertias[n].c[k] * (held.c[k] - shaped[n].c[k]);
  }
  return lack;
}

/* The members differ as the neighbourhood's gradient says, unless that leaves one inadmissible. Each keeps
 * what no wave moves. Layered media take what is lacking by capacity, so that their primitive variables
 * change alike. */
static inline void centra_shape_members(CentraNeighbourhood *group, const CentraWork *work) {
  CentraState shaped[CENTRA_MOST_MEMBERS], weights[CENTRA_MOST_MEMBERS], lack = group->mean;
  CentraPoint points[CENTRA_MOST_MEMBERS];
  for (int n = 0; n < group->count; n++) {
    points[n] = centra_band_point(group->sweep, centra_member(group, n), NULL, 0);
    CentraState w = centra_band_value(points[n], work, work->shared, group->members[n].place);
    CENTRA_EACH(k)
      w.c[k] = centra_is_static(k) ? centra_work(group->sweep, group->members[n].cell)->start.c[k] : w.c[k];
    shaped[n] = model_conserved(points[n], w);
    lack = centra_axpy(lack, -group->members[n].share, shaped[n]);
  }
  if (CENTRA_LAYERED && CENTRA_PRODUCTS) lack = centra_weighted_lack(group, work->w, shaped);
  if (CENTRA_LAYERED) centra_capacities(group->sweep, group->members, group->count, work->w, lack, weights);
  for (int n = 0; n < group->count; n++) {
    CENTRA_UNROLLED(k, CENTRA_EVOLVED) shaped[n].c[k] += (CENTRA_LAYERED ? weights[n].c[k] : 1) * lack.c[k];
    if (centra_fault(points[n], shaped[n]) != 0) return;
  }
  for (int n = 0; n < group->count; n++) group->states[n] = shaped[n];
  if (CENTRA_TRACERS) centra_carry_with_mass(group, work, CENTRA_EVOLVED - CENTRA_TRACERS);
}
#endif

/* Leaves the result of each of the patch's own cells in its work. */
static inline void centra_redistribute(const CentraSweep *sweep, bool shapes) {
  const CentraBand *band = sweep->band;
  CentraNeighbourhood group;
  for (int n = 0; n < band->count; n++) {
    if (band->cells[n].own)
      centra_work(sweep, n)->result =
          centra_scale(band->cells[n].kept, centra_band_load(sweep->out, &band->cells[n]));
  }
  for (int n = 0; n < band->count; n++) {
    if (!band->cells[n].member_count) continue;
    centra_gather_members(sweep, &band->cells[n], &group);
    if (shapes) centra_shape_members(&group, centra_work(sweep, n));
    for (int m = 0; m < group.count; m++) {
      CentraWork *work = centra_work(sweep, group.members[m].cell);
      if (centra_member(&group, m)->own)
        work->result = centra_axpy(work->result, group.members[m].taken, group.states[m]);
    }
  }
}

#ifdef CENTRA_FRICTION
/* Each part of a step has its share of the terms' push, though the caller adds them round the whole step. */
static inline CentraState centra_slow_part(const CentraSweep *sweep, const CentraBandCell *cell,
                                           CentraState start, CentraState before, CentraState after) {
  CentraState push = {{0}};
  for (int k = 1; sweep->terms.origin && k <= 2; k++)
    push.c[k] = centra_band_load(sweep->terms, cell).c[k] / sweep->parts;
  const double ahead = 0.5 * sweep->predict * (sweep->parts - 1) - sweep->part;
  const CentraSlowed slowed =
      centra_apply_friction(sweep->predict, centra_band_point(sweep, cell, NULL, 0), sweep->dt, sweep->weight,
                            push, start, centra_axpy(before, -ahead, push), centra_axpy(after, -ahead, push));
  return centra_axpy(slowed.u, sweep->weight * ahead, push);
}
#endif

typedef struct {
  CentraState least, most;
} CentraRange;

/* Takes in what cell n started with, and its neighbours up to `reach` away. */
static void centra_widen_range(const CentraSweep *sweep, int n, int reach, CentraRange *range) {
  const CentraBandCell *cell = &sweep->band->cells[n];
  const CentraState w = centra_work(sweep, n)->start;
  CENTRA_EACH(k)
    range->least.c[k] = centra_min(w.c[k], range->least.c[k]),
    range->most.c[k] = centra_max(w.c[k], range->most.c[k]);
  for (int m = 0; reach && cell->sloped && m < 4 + cell->link_count; m++) {
    const int next =
        m < 4 ? cell->faces[m / 2][m % 2].next : sweep->band->links[cell->first_link + m - 4].cell;
    if (next >= 0) centra_widen_range(sweep, next, reach - 1, range);
  }
}

/* As centra_bound_tracers(), but redistribution reaches a cell further. */
static inline CentraState centra_bound_band_tracers(const CentraSweep *sweep, int n, CentraState u) {
  const CentraBandCell *cell = &sweep->band->cells[n];
  const bool excused =
      sweep->troubled.origin && *centra_cell(sweep->troubled, cell->index[0], cell->index[1]) > 0;
  CentraRange range = {centra_work(sweep, n)->start, centra_work(sweep, n)->start};
  CentraState bounded = u;
  for (int reach = 0; reach <= 2; reach++) {
    bool within = true;
    centra_widen_range(sweep, n, reach, &range);
    CENTRA_EACH_TRACER(k) {
      bounded.c[k] = centra_max(range.least.c[k] * u.c[0], centra_min(range.most.c[k] * u.c[0], u.c[k]));
      within &= bounded.c[k] == u.c[k];
    }
    if (within) return u;
  }
  CENTRA_EACH_TRACER(k) {
    const double amount = range.most.c[0] * centra_max(range.most.c[k], -range.least.c[k]);
    u.c[k] = fabs(bounded.c[k] - u.c[k]) <= 8 * CENTRA_TRACE * amount + 1e-290 ? bounded.c[k]
             : excused                                                         ? u.c[k]
                                                                               : (double)NAN;
  }
  return (void)excused, (void)bounded, u;
}

/* Ends the step that centra_band_advance() has begun, once `out` has its ghost cells. */
static void centra_band_merge(const CentraSweep *sweep, CentraSweepResult *result) {
  centra_redistribute(sweep, true);
  for (int n = 0; n < sweep->band->count; n++) {
    const CentraBandCell *cell = &sweep->band->cells[n];
    if (!cell->own) continue;
    const CentraPoint at = centra_band_point(sweep, cell, NULL, 0);
    const CentraState before = centra_work(sweep, n)->before;
    CentraState u = centra_work(sweep, n)->result;
    CENTRA_EACH(k) u.c[k] = centra_is_static(k) ? before.c[k] : u.c[k];
    if (CENTRA_LAYERED && CENTRA_PRODUCTS && sweep->dt > 0) /* such weights change the totals */
      centra_book_loss(
          sweep, n, true,
          centra_scale(cell->volume / sweep->dt, centra_subtract(centra_band_load(sweep->out, cell), u)));
    if (CENTRA_TRACERS) u = centra_bound_band_tracers(sweep, n, u);
    const CentraState start = sweep->weight != 1 ? centra_band_load(sweep->base, cell) : before;
    const CentraState unslowed = sweep->weight != 1 ? centra_towards(start, sweep->weight, u) : u;
#ifdef CENTRA_FRICTION
    u = centra_slow_part(sweep, cell, start, before, u);
    if (sweep->dt > 0)
      centra_book_loss(
          sweep, n, true,
          centra_scale(cell->volume / (sweep->weight * sweep->dt), centra_subtract(unslowed, u)));
#else
    u = unslowed;
#endif
    centra_band_store(sweep->out, cell, u);
    result->inadmissible |= centra_fault(at, u) != 0;
  }
}

#endif
