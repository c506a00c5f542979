/* A sink stops at an empty cell, in a model whose cells may be empty. See "Sinks" in docs/time-steps.md. */
#ifndef CENTRA_TERMS_SINKS_H
#define CENTRA_TERMS_SINKS_H

#include "schemes/space.h"

/* If the first variable diffuses too, it is not known which of the two has overdrawn it. */
static inline bool sinks_may_empty(const Physics *physics) {
  return physics->kernels->has_bed && physics->terms.sourced[0] &&
         !(physics->terms.diffusion && physics->terms.diffuses[0]);
}

/* Empties the cells that the source has overdrawn, and books what that gives back, times `weight`. The ledger
 * may be NULL at no weight. */
void sinks_stop(const Space *space, const Field *state, double weight, Ledger *ledger);
void sinks_stop_in(const Space *space, const Field *state, Segment segment, double weight, Ledger *ledger);

#endif
