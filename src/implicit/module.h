/* Loads the PETSc module, and hands it the options of the command line. */
#ifndef CENTRA_IMPLICIT_MODULE_H
#define CENTRA_IMPLICIT_MODULE_H

#include "base/error.h"
#include "implicit/backend.h"

/* The words must outlive all runs. */
void module_set_options(int count, char **words);
bool module_has_options(void);
/* Whether the words or PETSC_OPTIONS hold an option with this prefix, or name a file that might. */
bool module_may_have_option(const char *prefix);

/* Without starting PETSc, so it needs no MPI. */
CentraStatus module_open(const Backend **backend);
/* Collective. PETSc then lives until MPI_Finalize(). */
CentraStatus module_start(MPI_Comm comm, const Backend **backend);

#endif
