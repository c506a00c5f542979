/* Weighted state redistribution (Berger and Giuliani). Each small cell has a neighbourhood, which takes a
 * share of its members' volumes and contents, and gives those back evenly. That conserves, and is stable at
 * the step of whole cells.
 *
 * See "Solids" in docs/methods.md.
 */
#ifndef CENTRA_KERNELS_BAND_MERGE_H
#define CENTRA_KERNELS_BAND_MERGE_H

#include "band_slopes.h"

enum { CENTRA_MOST_MEMBERS = 9 };

typedef struct {
  const CentraSweep *sweep;
  const CentraMember *members;
  int count;
  CentraState mean, states[CENTRA_MOST_MEMBERS];
} CentraNeighbourhood;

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

#ifdef CENTRA_HAS_BED
/* Water finds its level, under a surface with the small cell's slope. Members that would be left dry drop
 * out. */
static inline void centra_fill_to_level(CentraNeighbourhood *group, const CentraWork *work) {
  double beds[CENTRA_MOST_MEMBERS], level = INFINITY, lowest = INFINITY, volume = 0;
  for (int n = 0; n < group->count; n++) {
    beds[n] = group->states[n].c[CENTRA_VARS - 1] -
              centra_along_gradient(work->slope, group->members[n].place).c[CENTRA_VARS - 1];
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

/* The velocity takes its slope about the centre of mass. */
static inline void centra_shape_members(CentraNeighbourhood *group, const CentraWork *work) {
  const double mass = group->mean.c[0];
  double centre[2] = {0};
  if (!(mass > 1e-200)) return;
  centra_fill_to_level(group, work);
  for (int n = 0; n < 2 * group->count; n++)
    centre[n % 2] +=
        group->members[n / 2].share * group->states[n / 2].c[0] / mass * group->members[n / 2].place[n % 2];
  for (int n = 0; n < group->count; n++) {
    const double *place = group->members[n].place;
    const CentraState rise =
        centra_along_gradient(work->slope, (double[]){place[0] - centre[0], place[1] - centre[1]});
    for (int k = 1; k < CENTRA_EVOLVED; k++)
      group->states[n].c[k] = group->states[n].c[0] * (group->mean.c[k] / mass + rise.c[k]);
  }
}
#else
/* The members differ as the small cell's reconstruction says, unless that leaves one inadmissible. */
static inline void centra_shape_members(CentraNeighbourhood *group, const CentraWork *work) {
  CentraState shaped[CENTRA_MOST_MEMBERS], excess = centra_scale(-1, group->mean);
  CentraPoint points[CENTRA_MOST_MEMBERS];
  for (int n = 0; n < group->count; n++) {
    points[n] = centra_band_point(group->sweep, centra_member(group, n), NULL, 0);
    shaped[n] = model_conserved(points[n], centra_band_value(points[n], work, group->members[n].place));
    excess = centra_axpy(excess, group->members[n].share, shaped[n]);
  }
  for (int n = 0; n < group->count; n++) {
    shaped[n] = centra_subtract(shaped[n], excess);
    CENTRA_EACH_TRACER(k) shaped[n].c[k] = shaped[n].c[0] * (group->mean.c[k] / group->mean.c[0]);
    if (centra_fault(points[n], shaped[n]) != 0) return;
  }
  for (int n = 0; n < group->count; n++) group->states[n] = shaped[n];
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
    for (int axis = 0; shapes && axis < 2; axis++)
      centra_work(sweep, n)->slope[axis] =
          centra_scale(band->cells[n].shaping, centra_work(sweep, n)->slope[axis]);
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

/* Ends the step that centra_band_advance() has begun, once `out` has its ghost cells. */
static void centra_band_merge(const CentraSweep *sweep, CentraSweepResult *result) {
  centra_redistribute(sweep, true);
  for (int n = 0; n < sweep->band->count; n++) {
    const CentraBandCell *cell = &sweep->band->cells[n];
    if (!cell->own) continue;
    const CentraPoint at = centra_band_point(sweep, cell, NULL, 0);
    const CentraState before = centra_work(sweep, n)->before;
    CentraState u = centra_work(sweep, n)->result;
    CENTRA_UNROLLED(k, CENTRA_AUXILIARY) u.c[CENTRA_EVOLVED + k] = before.c[CENTRA_EVOLVED + k];
    const CentraState start = sweep->weight != 1 ? centra_band_load(sweep->base, cell) : before;
#ifdef CENTRA_FRICTION
    u = centra_slow_part(sweep, cell, start, before, u);
#else
    if (sweep->weight != 1) u = centra_towards(start, sweep->weight, u);
#endif
    centra_band_store(sweep->out, cell, u);
    result->inadmissible |= centra_fault(at, u) != 0;
  }
}

#endif
