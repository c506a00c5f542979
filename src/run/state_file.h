/* The solver's state as a snapshot. */
#ifndef CENTRA_RUN_STATE_FILE_H
#define CENTRA_RUN_STATE_FILE_H

#include "state/derived.h"
#include "stepping/solver.h"

/* Collective. `extras` may be NULL. */
CentraStatus state_file_write(Solver *solver, const Derived *extras, const char *path, const char *case_text);

#endif
