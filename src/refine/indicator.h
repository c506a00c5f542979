/* Tagging for AMR: how rough a state is in each cell, without units. With an equilibrium, it is the deviation
 * from that which counts. See "Refinement" in docs/methods.md. */
#ifndef CENTRA_REFINE_INDICATOR_H
#define CENTRA_REFINE_INDICATOR_H

#include "stepping/solver.h"

/* What each variable is measured by. */
typedef struct {
  double span[CENTRA_MAX_VARS];
  bool positive[CENTRA_MAX_VARS]; /* then a small value is measured by itself */
  double pressure_span;           /* of a gas whose sound is far weaker than its currents; else 0 */
  double dry;                     /* of water */
} Yardsticks;

typedef struct {
  Interval of[CENTRA_MAX_VARS]; /* by variable: of what counts */
  Interval depth;               /* of water */
} Ranges;

/* Collective. Notes its peaks in the clock. */
Yardsticks indicator_yardsticks(Solver *solver);
/* The greatest relative second difference in each cell of a segment; infinite at a shore. The state and the
 * equilibrium have their ghost cells. */
void indicator_measure(const Solver *solver, const Yardsticks *sticks, Segment segment, double *roughness);
/* Likewise, by how far the true ranges of the variables in a patch pass those of its cells. */
double indicator_excess(const Solver *solver, const Yardsticks *sticks, const Patch *patch,
                        const Ranges *ranges);

#endif
