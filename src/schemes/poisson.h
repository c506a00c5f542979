/* The model's Poisson equation, and the variables that follow from its solution. All is collective. */
#ifndef CENTRA_SCHEMES_POISSON_H
#define CENTRA_SCHEMES_POISSON_H

#include "schemes/solver.h"

CentraStatus poisson_create(Solver *solver);
void poisson_free(Solver *solver);

/* Completes a state at t = 0. */
CentraStatus poisson_start(Solver *solver, Field *state);
/* Sets the potential of a state, starting from the one that it holds, and its gradient or curl. */
CentraStatus poisson_solve(Solver *solver, Field *state, double time);

#endif
