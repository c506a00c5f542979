/* Brings a compiled model into every rank. Only rank 0 touches the compiler or the cache. */
#ifndef CENTRA_TYPED_LOADER_H
#define CENTRA_TYPED_LOADER_H

#include <centra/kernels/table.h>
#include <mpi.h>

#include "formula/lookup.h"
#include "typed/compiler.h"

/* Starts as {0}. */
typedef struct {
  const CentraKernels *kernels;
  void *handle;
  int descriptor;
} Loaded;

/* Collective. */
CentraStatus loader_compile(MPI_Comm comm, const Sources *sources, Loaded *loaded);
/* From the bytes of a shared object. */
CentraStatus loader_open(const Text *library, Loaded *loaded);
/* Gives it the functions that the case's data define, if it uses any. */
void loader_connect(const Loaded *loaded, const Lookup *const *lookups);
void loader_close(Loaded *loaded);

#endif
