/* Makes any scheme well-balanced for the steady state u_e of [equilibrium]. A step S becomes
 * S(u) - S(u_e) + u_e, and S(u_e) is kept for as long as dt stays the same.
 *
 * See "Gravity" in docs/methods.md.
 */
#ifndef CENTRA_STEPPING_EQUILIBRIUM_H
#define CENTRA_STEPPING_EQUILIBRIUM_H

#include "stepping/stepper.h"

/* With an equilibrium, rounds an adaptive step down to a rung of a fixed ladder, so that it seldom changes.
 */
double equilibrium_round_step(const Solver *solver, double dt);

/* Collective. Takes the attempt's step, of which `take` is the plain form. */
bool equilibrium_take_step(Stepper *stepper, bool (*take)(Stepper *));

/* Collective. By the equilibrium's own boundary conditions. */
void equilibrium_fill_ghosts(Solver *solver);

#endif
