/* Takes one time step, and redoes it until it is stable, admissible and accurate. */
#ifndef CENTRA_STEPPING_STEP_H
#define CENTRA_STEPPING_STEP_H

#include "stepping/solver.h"

/* Collective. Completes the initial state, or one that a caller has changed, and finds the speeds of it and
 * of its boundaries. */
CentraStatus step_prepare(Solver *solver);
/* Collective. In its place after a checkpoint; `complete` says that this had the budget and the ranges. */
CentraStatus step_resume(Solver *solver, bool complete);

/* The length of the next step, unless an output time, given data, a fault or its error shortens it. */
double step_longest(const Solver *solver);

/* Collective. Steps towards `target`, which the last step meets exactly and on the plain grid.
 * *request becomes its maximum over the ranks. On failure the state is unchanged. */
CentraStatus step_towards(Solver *solver, double target, int *request);

/* Once a refined mesh has changed: measures what depends on its cells. */
CentraStatus step_remeasure(Solver *solver);
#endif
