/* The model's Poisson equation, and the variables that follow from its solution. All is collective. */
#ifndef CENTRA_TERMS_POISSON_H
#define CENTRA_TERMS_POISSON_H

#include "terms/grid_system.h"

/* Starts as {0}. */
typedef struct {
  GridSystem system;
  Field fields;   /* the potential among them, with its ghost cells */
  double *charge; /* on the block */
  double time, mean_charge;
  bool singular, has_matrix;
} Poisson;

/* It stays where it was made. Call poisson_free() whatever it returns. */
CentraStatus poisson_create(Space *space, Poisson *self);
void poisson_free(Poisson *self);

/* Completes a state at t = 0. */
CentraStatus poisson_start(Poisson *self, Field *state);
/* Sets the potential of a state, starting from the one that it holds, and its gradient or curl. */
CentraStatus poisson_solve(Poisson *self, Field *state, double time);

#endif
