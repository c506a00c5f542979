/* One explicit stage: ghost cells and a sweep. */
#ifndef CENTRA_SCHEMES_STAGE_H
#define CENTRA_SCHEMES_STAGE_H

#include "schemes/solver.h"

/* out = base + weight * (in + dt * rate(in, time) + push - base) */
typedef struct {
  Field *in, *base, *out;
  double time, dt, weight;
  int axis;          /* for a scheme that takes one at a time */
  const Field *push; /* optional */
  double lead;       /* with the next, which is optional: see GhostTime */
  const Field *origin;
  bool check; /* that `out` is admissible */
  bool sound; /* `in` is known to be admissible */
} Stage;

/* Collective. Adds to this rank's findings. `marks`, unless NULL, flags the cells to take at first order. */
void stage_compute(Solver *solver, const Stage *stage, const Field *marks, Findings *findings);

/* Books what the stage that was last computed took through the sides and from a bed or gravity, times its
 * share in the step. */
void stage_book(Solver *solver, const Stage *stage, double share, Ledger *ledger);

#endif
