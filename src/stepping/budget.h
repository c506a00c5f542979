/* Each total's change against what crossed the sides and what the sources added.
 *
 * An attempt books what it moves, and only an accepted one keeps its bookings. All functions are collective.
 */
#ifndef CENTRA_STEPPING_BUDGET_H
#define CENTRA_STEPPING_BUDGET_H

#include "stepping/solver.h"

/* Starts from the present state. */
void budget_open(Solver *solver);
/* Brings all ranks' accepted bookings into the clock. */
void budget_gather(Solver *solver);
/* Updates the imbalance, and warns the first time that it is far above round-off. */
void budget_audit(Solver *solver);

#endif
