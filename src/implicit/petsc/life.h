/* PETSc's start and end. It is one for the whole process, which Centra may share with a host program. */
#ifndef CENTRA_IMPLICIT_PETSC_LIFE_H
#define CENTRA_IMPLICIT_PETSC_LIFE_H

#include "implicit/petsc/system.h"

/* See Backend. */
char *life_host_options(void);
PetscErrorCode life_start(Words options, bool for_good);

/* A system that needs other options than PETSc was started with gets a database of its own. */
PetscErrorCode life_enrol(System *system);
/* Whether PETSc has not ended since. */
bool life_goes_on(const System *system);
void life_release(System *system);

#endif
