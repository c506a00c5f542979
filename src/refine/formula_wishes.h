/* The levels that the formulas of the equation and of the sides need. A coarse grid could miss a narrow inlet
 * or a small source altogether, and the solution would never show it. Nothing here communicates. */
#ifndef CENTRA_REFINE_FORMULA_WISHES_H
#define CENTRA_REFINE_FORMULA_WISHES_H

#include "problem/problem.h"

bool formulas_vary_in_space(const Problem *problem);
/* Raises the wish of each of this rank's leaves, to one level above its own at most, for this span of time.
 */
void formula_wishes_add(Problem *problem, Interval time, int *wishes);

#endif
