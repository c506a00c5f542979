/* What the files of the PETSc module share. */
#ifndef CENTRA_IMPLICIT_PETSC_SYSTEM_H
#define CENTRA_IMPLICIT_PETSC_SYSTEM_H

#include <petscdmda.h>
#include <petscsnes.h>

#include "implicit/backend.h"

_Static_assert(_Generic((PetscScalar)0, double : 1, default : 0), "Centra needs a PETSc of real doubles");

struct System {
  SystemSpec spec;
  long life;            /* with the next: see life.h */
  PetscOptions options; /* NULL for the global ones */
  DM layout;
  Mat matrix;   /* P */
  Mat jacobian; /* applies I + stretch * (P - I), so that a change of dt needs no new matrix */
  Vec x;
  SNES newton;
  double stretch, last_norm;
  bool stalled;
  int linear_solves;
};

/* From its spec. */
PetscErrorCode system_create(System *system);
PetscErrorCode system_linearise(System *system, const double *x, const double *steps);
PetscErrorCode system_solve(System *system, double stretch, Tolerance tolerance, double *x,
                            SolveReport *report);
void system_destroy(System *system);

/* Fills a new system->matrix. */
PetscErrorCode assemble_by_differences(System *system, const double *x, const double *steps);

#endif
