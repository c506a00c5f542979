/* A stiff source, solved for cell by cell with Newton's method. Nothing here is collective. */
#ifndef CENTRA_SCHEMES_RELAXATION_H
#define CENTRA_SCHEMES_RELAXATION_H

#include "schemes/solver.h"

/* The fastest rate at which the source acts on any of this rank's cells. */
double relaxation_stiffness(const Solver *solver, const Field *state, double time);

/* Solves u = given + step * source(u, time), from the guess in `u`. Fails with the first cell where it
 * cannot. */
CentraStatus relaxation_solve(const Solver *solver, const Field *given, double time, double step, Field *u);

#endif
