/* The implicit stage of the diffusion, with a stiff source or without, through PETSc. All is collective. */
#ifndef CENTRA_SCHEMES_IMPLICIT_DIFFUSION_H
#define CENTRA_SCHEMES_IMPLICIT_DIFFUSION_H

#include "schemes/solver.h"

/* u = given + step * (diffusion(u, time) + source(u, time)) */
typedef struct {
  const Field *given;
  double time, step;
  bool with_source;
} Balance;

/* Starts PETSc now if it is certain to be needed, so that a bad option is refused before the run. */
CentraStatus implicit_diffusion_prepare(Solver *solver);
void implicit_diffusion_free(Solver *solver);

/* Solves from the guess in `u`. *diffused is then given + step * diffusion(u), until the next call. */
CentraStatus implicit_diffusion_solve(Solver *solver, Balance balance, Field *u, const Field **diffused);

#endif
