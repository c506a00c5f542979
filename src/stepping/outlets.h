/* Warns of an open side that holds the flow away from where it would go. */
#ifndef CENTRA_STEPPING_OUTLETS_H
#define CENTRA_STEPPING_OUTLETS_H

#include "stepping/solver.h"

/* Collective. `previous` is the state a step of `dt` ago. Overwrites the state's ghost cells. */
void outlets_watch(Solver *solver, const Field *previous, double dt);

#endif
