/* Solves the five-point Poisson equation with PETSc, for sides of any kind. All is collective. */
#ifndef CENTRA_TERMS_POISSON_ITERATIVE_H
#define CENTRA_TERMS_POISSON_ITERATIVE_H

#include "terms/grid_system.h"

/* Starts as {0}. */
typedef struct {
  GridSystem system;
  Field *fields;  /* room for the potential with its ghost cells */
  double *charge; /* on the block */
  double time;
  bool timed, singular, has_matrix;
} PoissonIterative;

/* The caller sets fields and charge. It stays where it was made. Call poisson_iterative_free()
 * whatever it returns. */
CentraStatus poisson_iterative_create(Space *space, PoissonIterative *self);
void poisson_iterative_free(PoissonIterative *self);

/* Replaces the charge by the potential, starting from that of `guess`. Where no side fixes the potential,
 * both lose their means. */
CentraStatus poisson_iterative_solve(PoissonIterative *self, const Field *guess, double time);

/* Subtracts from values on the block their mean over the domain, and returns it. */
double poisson_remove_mean(const Mesh *mesh, double *values);

#endif
