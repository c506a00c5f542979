/* A PETSc system whose unknowns are some variables of a field. All functions are collective. */
#ifndef CENTRA_TERMS_GRID_SYSTEM_H
#define CENTRA_TERMS_GRID_SYSTEM_H

#include "implicit/backend.h"
#include "schemes/space.h"

typedef struct {
  Space *space;
  const Backend *backend;
  System *system;
  int count, variables[CENTRA_MAX_VARS]; /* the unknowns */
  size_t size;                           /* of this rank's arrays, which run over its whole block */
  double *x, *scratch;
  const double *scale; /* optional, by variable: the unit of the unknowns, a power of two */
} GridSystem;

/* The caller sets space, count and variables, and of the spec what is not geometry. */
CentraStatus grid_system_create(GridSystem *system, SystemSpec spec);
void grid_system_free(GridSystem *system);

void grid_system_gather(const GridSystem *system, const Field *field, double *values);
void grid_system_scatter(const GridSystem *system, const double *values, Field *field);
double grid_system_norm(const GridSystem *system, const double *values);

/* About system->scratch. Both count their work in the costs. */
CentraStatus grid_system_linearise(GridSystem *system, const double *steps);
/* For system->x. */
CentraStatus grid_system_solve(GridSystem *system, double stretch, Tolerance tolerance, SolveReport *report);

#endif
