/* Heun's method for an explicit source round a predictor's step, where there is no other term. Each half is
 * one pass over the cells, as memory costs more than most sources do. */
#ifndef CENTRA_STEPPING_SOURCE_HALVES_H
#define CENTRA_STEPPING_SOURCE_HALVES_H

#include "stepping/stepper.h"

/* Sets the current state to the first, with half of its source added. */
void source_half_before(Stepper *stepper);
/* Adds the other half to the current state, and corrects both to the mean of the source at the step's two
 * ends. Returns whether a cell of this rank is then at fault. */
bool source_half_after(Stepper *stepper);

#endif
