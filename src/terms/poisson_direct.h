/* Solves the five-point Poisson equation by a transform along x and tridiagonal solves along y; in 1D, by one
 * such solve. Both work on whole lines, so the partition cannot change the bits. All is collective. */
#ifndef CENTRA_TERMS_POISSON_DIRECT_H
#define CENTRA_TERMS_POISSON_DIRECT_H

#include "mesh/lines.h"
#include "terms/poisson_sides.h"
#include "terms/tridiagonal.h"

/* Starts as {0}. */
typedef struct {
  const Domain *domain;
  Lines lines[2];
  LineModes modes;
  Tridiagonal tridiagonal;
} PoissonDirect;

/* The sides are uniform. Call poisson_direct_free() whatever it returns. */
CentraStatus poisson_direct_create(const Mesh *mesh, const PoissonSides *sides, PoissonDirect *self);
void poisson_direct_free(PoissonDirect *self);

/* Replaces the charge on this rank's block by the potential, for given values of 0. Where no side fixes the
 * potential, both lose their means. */
void poisson_direct_solve(PoissonDirect *self, double *block);

#endif
