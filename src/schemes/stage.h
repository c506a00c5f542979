/* One explicit stage of the fluxes, and what it finds. */
#ifndef CENTRA_SCHEMES_STAGE_H
#define CENTRA_SCHEMES_STAGE_H

#include "sides/boundary.h"

/* out = base + weight * (in + dt * rate(in, time) + increment - base) */
typedef struct {
  Field *in, *base, *out; /* `out` is neither of the others */
  double time, dt, weight;
  int axis;               /* for a scheme that takes one at a time */
  const Field *increment; /* optional: what the source and the diffusion add */
  double lead;            /* with the next, which is optional: see GhostTime */
  const Field *origin;
  const Field *troubled; /* optional: nonzero on the cells to take at first order */
  bool check;            /* that `out` is admissible */
  const Field *terms; /* optional: the increment, also where it is the caller who adds it; see CentraSweep */
} Stage;

/* On this rank. */
typedef struct {
  double wave_rate;          /* such that dt = cfl / wave_rate is stable */
  double slowing, discharge; /* see CentraSweepResult */
  bool inadmissible;
  bool bad_side; /* given values are not admissible, and the error message says which */
} StageReport;

static inline GhostTime stage_ghost_time(const Stage *stage) {
  return (GhostTime){stage->time, stage->lead, stage->origin};
}

#endif
