/* One explicit stage: ghost cells, a sweep, and the terms that are stepped with it. */
#ifndef CENTRA_SCHEMES_STAGE_H
#define CENTRA_SCHEMES_STAGE_H

#include "schemes/solver.h"

/* out = base + weight * (in + dt * rate(in, time) - base) */
typedef struct {
  Field *in, *base, *out;
  double time, dt, weight;
  int axis;               /* for a scheme that takes one at a time */
  bool source, diffusion; /* are part of the rate */
  bool check;             /* that `out` is admissible */
  bool sound;             /* `in` is known to be admissible */
} Stage;

/* Collective. Adds to this rank's findings. `marks`, unless NULL, flags the cells to take at first order. */
void stage_compute(Solver *solver, const Stage *stage, const Field *marks, Findings *findings);

/* out += dt * source(in, time). Above second order, `in` needs its ghost cells. */
void stage_add_source(const Solver *solver, const Field *in, double time, double dt, Field *out);

#endif
