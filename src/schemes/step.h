/* Takes one time step: chooses its length, and redoes it until it is stable and admissible. */
#ifndef CENTRA_SCHEMES_STEP_H
#define CENTRA_SCHEMES_STEP_H

#include "schemes/solver.h"

/* Collective. Finds the wave speeds of the initial state and its boundaries, for the first step. */
CentraStatus step_prepare(Solver *solver);

/* Collective. Steps towards `target`, which the last step meets exactly and on the plain grid.
 * *request becomes its maximum over the ranks. On failure the state is unchanged. */
CentraStatus step_towards(Solver *solver, double target, int *request);

#endif
