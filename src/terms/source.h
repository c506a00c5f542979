/* The source: its value, its rates, and Newton's method for it, cell by cell. */
#ifndef CENTRA_TERMS_SOURCE_H
#define CENTRA_TERMS_SOURCE_H

#include "schemes/space.h"

/* out += dt * source(in, time), as a mean over each cell to the given order. Collective above second order.
 */
void source_add(Space *space, int order, Field *in, double time, double dt, Field *out);
/* Likewise, from out = 0. Its ghost cells are left undefined. */
void source_set(Space *space, int order, Field *in, double time, double dt, Field *out);

/* The state at the other end of a step. Values below `noise` times their variable's size count as that. */
typedef struct {
  const Field *other;
  double dt, noise;
} Change;

/* On this rank's cells, `elapsed` into a step. With a change, growth counts only as far as a value does
 * change, so not where the flux or the diffusion balances it. */
SourceRates source_rates(const Space *space, const Field *state, double time, double elapsed,
                         const Change *change);

/* Solves u = given + step * source(u, time) on this rank, from the guess in `u`. Where a source that jumps
 * pushes towards its jump from both sides, the solution is the jump. Fails with the first cell where it
 * cannot. */
CentraStatus source_solve(const Space *space, const Field *given, double time, double step, Field *u);

#endif
