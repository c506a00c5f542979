/* What an open side compares. */
#ifndef CENTRA_SIDES_OPEN_H
#define CENTRA_SIDES_OPEN_H

#include "sides/ghosts.h"

/* Whether the case gives values to its far state. On a side that is partly given, they belong to that part.
 */
static inline bool open_is_given(const Side *side) {
  return side->values.program && !side_has(side, SIDE_GIVEN);
}

/* The cells inside as they would be in the ghost cells, and the far state there. */
void open_find_states(const Filling *filling, const Ghosts *ghosts, Piece inner, Piece far);

#endif
