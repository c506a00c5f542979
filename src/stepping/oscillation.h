/* Notices an instability that stays finite: the total variation has grown manifold since the solution was
 * last calm, and much of it is in wiggles a few cells long. Shocks and single spikes have none of those. */
#ifndef CENTRA_STEPPING_OSCILLATION_H
#define CENTRA_STEPPING_OSCILLATION_H

#include "stepping/solver.h"

/* Collective. The first call takes the state for calm; the others take the register with the state a step
 * ago. Overwrites that, and the state's ghost cells. */
void oscillation_watch(Solver *solver, Field *previous);

#endif
