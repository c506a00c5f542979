/* Loads the PETSc module, and starts it for a run. */
#ifndef CENTRA_IMPLICIT_MODULE_H
#define CENTRA_IMPLICIT_MODULE_H

#include "implicit/backend.h"
#include "implicit/options.h"

/* For the program, whose one communicator is the world. PETSc then runs until MPI ends, and if it fails on
 * some ranks while the others wait inside it, the job is aborted. */
void module_own_process(void);

CentraStatus module_open(const Backend **backend);
/* Collective. Starts PETSc if need be, and makes a system with the run's options, which are reported once. */
CentraStatus module_create(SystemSpec spec, PetscChoices *choices, const Backend **backend, System **system);
/* Collective. After a call of the backend; a failure gets the status `kind`. */
CentraStatus module_outcome(MPI_Comm comm, const Backend *backend, bool succeeded, CentraStatus kind);

#endif
