/* Adaptive mesh refinement (AMR): fits a refined grid to the solution. All functions but the first are
 * collective. After a failure of one, the solver can only be freed. */
#ifndef CENTRA_REFINE_REGRID_H
#define CENTRA_REFINE_REGRID_H

#include "problem/problem.h"
#include "stepping/solver.h"

/* Before the next step. It goes by the step's number, so that neither the ranks nor a restart matter. */
bool regrid_is_due(const Solver *solver);
/* For the solution, each leaf gains or loses one level at most. It ends with the next. */
CentraStatus regrid(Problem *problem, Solver *solver);
/* Once the speeds are known: refines for all that the case's formulas will do until the next regridding. */
CentraStatus regrid_for_formulas(Problem *problem, Solver *solver);
/* From the initial state and the equilibrium on a uniform level: adapts the grid until it resolves them. */
CentraStatus regrid_start(Problem *problem, Solver *solver);
/* From the root patches to the leaves that a checkpoint lists, or with NULL to the level of the initial
 * arrays. It sets no values. */
CentraStatus regrid_to(Problem *problem, Solver *solver, const Leaves *leaves);
/* For a resumed run. Does nothing unless the grid is refined, and has an equilibrium. */
void regrid_sample_equilibrium(const Problem *problem, Solver *solver);

#endif
