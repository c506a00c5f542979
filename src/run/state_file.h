/* The solver's state as a snapshot. */
#ifndef CENTRA_RUN_STATE_FILE_H
#define CENTRA_RUN_STATE_FILE_H

#include "state/derived.h"
#include "stepping/solver.h"

/* Collective. `extras` may be NULL. */
CentraStatus state_file_write(Solver *solver, const Derived *extras, const char *path, const char *case_text);

/* Collective. Creates a refined state's conserved variables and fields on the canvas. With solids, the first
 * has the fluid's fraction as its last variable. Both start as {0}; call field_free() on them whatever it
 * returns. */
CentraStatus state_on_canvas(Solver *solver, Field *conserved, Field *fields);
#endif
