/* What the files of the PETSc module share. */
#ifndef CENTRA_IMPLICIT_PETSC_SYSTEM_H
#define CENTRA_IMPLICIT_PETSC_SYSTEM_H

#include <petscdmda.h>
#include <petscsnes.h>

#include "implicit/backend.h"

struct System {
  SystemSpec spec;
  DM layout;
  Mat matrix;   /* P */
  Mat jacobian; /* applies I + stretch * (P - I), so that a change of dt needs no new matrix */
  Vec x;
  SNES newton;
  double stretch, last_norm;
  bool stalled;
  int linear_solves;
};

PetscErrorCode system_create(const SystemSpec *spec, System **system);
PetscErrorCode system_linearise(System *system, const double *x, const double *steps);
PetscErrorCode system_solve(System *system, double stretch, Tolerance tolerance, double *x,
                            SolveReport *report);
void system_destroy(System *system);

/* Fills a new system->matrix. */
PetscErrorCode assemble_by_differences(System *system, const double *x, const double *steps);

#endif
