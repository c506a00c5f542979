/* Notices an open side whose far state holds a steady flow at another level than it would take by itself, as
 * the outlet of a river that has risen does. See "Sides" in docs/methods.md. */
#ifndef CENTRA_SIDES_HOLDING_H
#define CENTRA_SIDES_HOLDING_H

#include "sides/boundary.h"

/* A step that has just been taken. */
typedef struct {
  const Field *state, *previous; /* the former with its ghost cells */
  double time, dt;
  const double *sizes; /* by variable: the greatest magnitude in the domain */
} LastStep;

/* Whether the side has a far state that the case has not chosen. */
bool side_may_hold(const Side *side);
/* Whether it does hold, along this rank's cells. */
bool side_holds_flow(const Boundary *boundary, const LastStep *step, int axis, int end);

#endif
