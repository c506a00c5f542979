/* Carries out an attempt, and measures the rates that will decide the next. All functions are collective. */
#ifndef CENTRA_STEPPING_INTEGRATE_H
#define CENTRA_STEPPING_INTEGRATE_H

#include "stepping/attempt.h"
#include "stepping/solver.h"

/* Fails only where a shorter step would be no cure. The state is left as it is. */
CentraStatus integrate_attempt(Solver *solver, Attempt *attempt);

/* Sets this rank's findings to the rates of the terms on a state. Overwrites the other registers. */
void integrate_measure_terms(Solver *solver, const Field *state, double time, Findings *findings);

#endif
