/* Takes one time step: chooses its length, and redoes it until it is stable and admissible. */
#ifndef CENTRA_SCHEMES_STEP_H
#define CENTRA_SCHEMES_STEP_H

#include "schemes/solver.h"

/* Collective. Completes the initial state, and finds the speeds of it and of its boundaries. */
CentraStatus step_prepare(Solver *solver);

/* The length of the next step, unless an output time or a fault shortens it. */
double step_longest(const Solver *solver, double target);

/* Collective. Steps towards `target`, which the last step meets exactly and on the plain grid.
 * *request becomes its maximum over the ranks. On failure the state is unchanged. */
CentraStatus step_towards(Solver *solver, double target, int *request);

#endif
