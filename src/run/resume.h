/* Rebuilds a run from a checkpoint, or from the newest usable one in a folder. */
#ifndef CENTRA_RUN_RESUME_H
#define CENTRA_RUN_RESUME_H

#include "run/run.h"

/* Collective. `overrides` ends with NULL. Call run_destroy() whatever it returns. */
CentraStatus run_resume(MPI_Comm comm, const char *source, const char *const *overrides, Run **run);

#endif
