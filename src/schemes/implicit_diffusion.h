/* The implicit stage of the diffusion, through PETSc. All functions are collective. */
#ifndef CENTRA_SCHEMES_IMPLICIT_DIFFUSION_H
#define CENTRA_SCHEMES_IMPLICIT_DIFFUSION_H

#include "schemes/solver.h"

/* Starts PETSc now if it is certain to be needed, so that a bad option is refused before the run. */
CentraStatus implicit_diffusion_prepare(Solver *solver);
void implicit_diffusion_free(Solver *solver);

/* Solves u = given + step * diffusion(u, time), from the guess in `u`. */
CentraStatus implicit_diffusion_solve(Solver *solver, const Field *given, double time, double step, Field *u);

#endif
