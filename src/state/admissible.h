/* Whether the cells of a state are admissible: finite, and positive where the model needs that. */
#ifndef CENTRA_STATE_ADMISSIBLE_H
#define CENTRA_STATE_ADMISSIBLE_H

#include "mesh/field.h"
#include "models/physics.h"

/* Whether a sweep would find one of this rank's cells inadmissible. */
bool state_has_fault(const Field *state, const Physics *physics, double time);
bool segment_has_fault(const Field *state, Segment segment, const Physics *physics, double time);

/* Collective. Fails on the first cell of the domain that is not admissible, naming it and why. */
CentraStatus state_check(const Field *state, const Physics *physics, double time, Fault *fault);

#endif
