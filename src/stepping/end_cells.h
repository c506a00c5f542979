/* A boundary condition may fix the whole flux of a variable that both drifts and diffuses. The sweep then
 * lets nothing through, so diffusion's share of the end cell's change has a spike, which the sweep's share
 * cancels. A predictor must not see half of that spike before it. See "Sources and diffusion" in
 * docs/time-steps.md. */
#ifndef CENTRA_STEPPING_END_CELLS_H
#define CENTRA_STEPPING_END_CELLS_H

#include "schemes/space.h"

/* Adds `share` of those spikes in `terms` to `out`. The terms are those of a step of length dt from `state`.
 */
void end_cells_add_spikes(const Space *space, const Field *state, double time, double dt, const Field *terms,
                          double share, const Field *out);

#endif
