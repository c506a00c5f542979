/* An implicit-explicit (IMEX) step. Its implicit terms are solved for part of the way into the step, join the
 * explicit stages at that constant rate, and are solved for again at the end. So no term is split off, and
 * those that balance each other and the flux stay in balance. Without a flux, that is the L-stable two-stage
 * method SDIRK2. docs/time-steps.md has the formulas.
 */
#ifndef CENTRA_STEPPING_IMPLICIT_STEP_H
#define CENTRA_STEPPING_IMPLICIT_STEP_H

#include "stepping/stepper.h"

/* See stepper.h for the conventions. */
bool implicit_step(Stepper *stepper);

/* Collective. Replaces the error of an attempt by its effect on the attempt's last solve, if that succeeds.
 */
CentraStatus implicit_step_filter_error(Solver *solver, const Attempt *attempt, bool *filtered);

#endif
