/* How long a step is tried, and which terms are implicit in it. Nothing here communicates. */
#ifndef CENTRA_STEPPING_STEP_SIZE_H
#define CENTRA_STEPPING_STEP_SIZE_H

#include "stepping/attempt.h"
#include "stepping/solver.h"

/* A step uses the speeds of the one before, and is redone only if they have grown by more than this. */
#define CFL_SLACK (1 / 0.95)

/* An attempt of at most `longest`, as long as the waves, the terms and the case allow. `stiffness` is the
 * source's. */
Attempt step_size_choose(const Solver *solver, double longest, double stiffness);

/* Shortens the last few steps before a target alike, so that none is a sliver. */
double step_size_fit(const Solver *solver, double dt, double remaining);

/* The Courant number of the case, or the stable one if it has none. */
double step_size_courant(const Scheme *scheme);

/* The rate of the waves and of an attempt's explicit terms together, such that dt = cfl / that is stable. */
double step_size_rate(const Solver *solver, const Attempt *attempt, double wave_rate, double stiffness,
                      double diffusion);

/* Before a step: see scheme_may_yield(). Diffusion is stiff if an explicit step as long as the waves allow
 * would be unstable. */
void step_size_choose_stepper(Solver *solver);

#endif
