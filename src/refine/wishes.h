/* Tagging: the level that each leaf should have until the next regridding. */
#ifndef CENTRA_REFINE_WISHES_H
#define CENTRA_REFINE_WISHES_H

#include "problem/problem.h"
#include "stepping/solver.h"

/* In cells of the finest level: how far a wave may go between two regriddings. */
enum { TRAVEL = 6 };

/* Collective. From the state with its ghost cells, sets a wish for each of this rank's leaves. With
 * `searched` from 0 up, the state is the initial one, and the patches of that level are searched for what
 * their cells miss. */
CentraStatus wishes_find(Problem *problem, Solver *solver, int searched, int *wishes);

#endif
