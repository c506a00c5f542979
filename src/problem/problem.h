/* A case turned into what a run needs: model, scheme, grid, boundaries and initial formulas. */
#ifndef CENTRA_PROBLEM_PROBLEM_H
#define CENTRA_PROBLEM_PROBLEM_H

#include "grid/boundary.h"
#include "schemes/scheme.h"

/* Its members point at each other, so it stays where it was set up. */
typedef struct {
  MPI_Comm comm;
  Case *spec; /* the resolved case: a copy with the defaults added */
  Settings settings;
  Physics physics;
  Scheme scheme;
  Grid grid;
  Boundary boundary;
  Sampler initial, exact; /* `exact` has no program unless the case gives one */
} Problem;

/* Collective. Checks all of the case that can be checked without the fields. Call problem_free()
 * whatever it returns. */
CentraStatus problem_create(const Case *spec, Problem *problem);
void problem_free(Problem *problem);

/* Collective. Sets the initial state and refuses one that is not admissible. */
CentraStatus problem_fill_initial(const Problem *problem, Field *state);

#endif
