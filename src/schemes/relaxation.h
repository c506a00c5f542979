/* A source that may be stiff: its rates, and Newton's method for it, cell by cell. Nothing here is
 * collective. */
#ifndef CENTRA_SCHEMES_RELAXATION_H
#define CENTRA_SCHEMES_RELAXATION_H

#include "schemes/solver.h"

/* The state at the other end of a step. Values below `noise` times their variable's size count as that. */
typedef struct {
  const Field *other;
  double dt, noise;
} Change;

/* On this rank's cells. With a change, growth counts only as far as a value does change, so not where the
 * flux or the diffusion balances it. */
SourceRates relaxation_rates(const Solver *solver, const Field *state, double time, const Change *change);

/* Solves u = given + step * source(u, time), from the guess in `u`. Where a source that jumps pushes towards
 * its jump from both sides, the solution is the jump. Fails with the first cell where it cannot. */
CentraStatus relaxation_solve(const Solver *solver, const Field *given, double time, double step, Field *u);

#endif
