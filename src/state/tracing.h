/* Once a run has failed: finds the typed formula, and the operation in it, that made a NaN. */
#ifndef CENTRA_STATE_TRACING_H
#define CENTRA_STATE_TRACING_H

#include "base/files.h"
#include "mesh/field.h"
#include "models/physics.h"

/* Collective. Looks at the formulas in every cell whose state is finite, and describes the first that is not.
 * Does nothing if `found` is NULL, or already has text. */
void trace_formulas(const Physics *physics, const Field *state, double time, Path *found);

#endif
