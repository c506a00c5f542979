/* The model's Poisson equation, and the variables that follow from its solution. All is collective. */
#ifndef CENTRA_TERMS_POISSON_H
#define CENTRA_TERMS_POISSON_H

#include "terms/poisson_direct.h"
#include "terms/poisson_iterative.h"

/* Of the size of a rank's block, for the right-hand side, its exchange and the pivots. */
enum { POISSON_ARRAYS = 5 };

/* Starts as {0}. */
typedef struct {
  Space *space;
  Field fields;  /* the potential among them, with its ghost cells */
  double *block; /* the charge on this rank's block, which a solve turns into the potential */
  bool uses_petsc;
  PoissonDirect direct;
  PoissonIterative iterative;
} Poisson;

/* Whether there is a Poisson equation, and its sides or the user's options rule out the direct solver. */
bool poisson_needs_petsc(const Space *space);

/* It stays where it was made. Call poisson_free() whatever it returns. */
CentraStatus poisson_create(Space *space, Poisson *self);
void poisson_free(Poisson *self);

/* Completes a state at t = 0. */
CentraStatus poisson_start(Poisson *self, Field *state);
/* Sets the potential of a state, and its gradient or curl. PETSc starts from the potential that it holds. */
CentraStatus poisson_solve(Poisson *self, Field *state, double time);

#endif
