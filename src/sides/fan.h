/* The fan of waves between the cells at a side and a far state, told apart without eigenvectors. See "Sides"
 * in docs/methods.md. */
#ifndef CENTRA_SIDES_FAN_H
#define CENTRA_SIDES_FAN_H

#include "sides/ghosts.h"

/* Of some states: the flux out of the domain, and the fastest waves in each direction. */
typedef struct {
  Piece flux;
  double inward[PIECE], outward[PIECE];
} Waves;

void fan_find_waves(const Filling *filling, const Ghosts *ghosts, Piece states, Waves *waves);

/* Outwards, half way between those: in a fluid, the speed of the flow. */
static inline double fan_drift(const Waves *waves, int i) {
  return 0.5 * (waves->outward[i] - waves->inward[i]);
}

/* The states just inside a side. */
typedef struct {
  const Filling *filling;
  const Ghosts *ghosts;
  double (*states)[PIECE];
  Waves waves;
} Fan;

/* Whether the flow leaves, by more than round-off and more slowly than its waves. */
static inline bool fan_drifts_out(const Fan *fan, int i) {
  return fan->waves.inward[i] > 0 && fan_drift(&fan->waves, i) > 1e-12 * fan->waves.inward[i];
}

void fan_begin(const Filling *filling, const Ghosts *ghosts, Piece inner, Fan *fan);
/* Sets `change` to what the waves that come in from `far` add to the inner states. A flow that leaves faster
 * than its waves has swept the far state away, unless that `insists`. */
void fan_incoming(const Fan *fan, Piece far, bool insists, Piece change);
/* Likewise, if the far state crossed the side as fast as the inner one: what their levels alone send in. */
void fan_incoming_by_level(const Fan *fan, Piece far, bool insists, Piece change);

#endif
