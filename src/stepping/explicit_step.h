/* The explicit part of a step: the scheme's stages, with the explicit terms among them. docs/time-steps.md
 * has the formulas, and stepper.h the conventions. */
#ifndef CENTRA_STEPPING_EXPLICIT_STEP_H
#define CENTRA_STEPPING_EXPLICIT_STEP_H

#include "stepping/stepper.h"

/* The whole step, from the solver's state. `implicit` is what the implicit terms add over it at a constant
 * rate, or NULL. */
bool explicit_step(Stepper *stepper, const Field *implicit);

/* For a scheme that is no Runge-Kutta method: its stages alone, from the current state. */
bool explicit_step_fluxes(Stepper *stepper);

#endif
