/* The implicit stage of the diffusion, with a stiff source or without, through PETSc. All is collective. */
#ifndef CENTRA_TERMS_IMPLICIT_DIFFUSION_H
#define CENTRA_TERMS_IMPLICIT_DIFFUSION_H

#include "terms/diffusion.h"
#include "terms/grid_system.h"

/* u = given + step * (diffusion(u, time) + source(u, time)) */
typedef struct {
  const Field *given;
  double time, step;
  bool with_source;
} Balance;

/* For what the matrix was made. */
typedef struct {
  double time, step; /* the step is 0 while there is none */
  double scale[CENTRA_MAX_VARS];
  long with_source;
} Linearisation;

/* The owner sets the first three members. */
typedef struct {
  Diffusion *diffusion;
  Linearisation *matrix;
  Field linearised;      /* the state about which the matrix was made */
  GridSystem systems[2]; /* without the source and with it; like the next, each is made when first needed */
  Field trial, image;    /* the unknowns as a state, and the right-hand side at it */
  Balance balance;       /* that the residual is of */
  bool has_matrix;
} ImplicitDiffusion;

/* Starts PETSc now if it is certain to be needed, so that a bad option is refused before the run. */
CentraStatus implicit_diffusion_prepare(ImplicitDiffusion *self);
void implicit_diffusion_free(ImplicitDiffusion *self);

/* Solves from the guess in `u`. *diffused is then given + step * diffusion(u), until the next call. */
CentraStatus implicit_diffusion_solve(ImplicitDiffusion *self, Balance balance, Field *u,
                                      const Field **diffused);

#endif
