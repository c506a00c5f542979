/* Each total's change against what crossed the sides and what the sources added.
 *
 * An attempt books what it moves, and only an accepted one keeps its bookings. Sums are exact, so the
 * result depends on neither the partition nor restarts.
 */
#ifndef CENTRA_SCHEMES_BUDGET_H
#define CENTRA_SCHEMES_BUDGET_H

#include "schemes/solver.h"

/* Collective. Starts from the present state. */
void budget_open(Solver *solver);

void budget_forget_attempt(Solver *solver);
void budget_keep_attempt(Solver *solver);
/* Moves the tentative bookings to the attempt's, or drops them. */
void budget_settle_tentative(Solver *solver, bool keep);

/* The fluxes that the last sweep reported along an axis, times a duration. */
void budget_book_sides(Solver *solver, int axis, double duration, Ledger *ledger);
/* Likewise, the shares of a staggered sweep. */
void budget_book_shares(Solver *solver, int axis, double weight, Ledger *ledger);
/* weight * (after - before) in every cell, for the variables that are marked; `before` may be NULL. */
void budget_book_cells(Solver *solver, const bool *marked, double weight, const Field *after,
                       const Field *before);

void budget_book_repair(Solver *solver, int k, double amount);
/* Puts aside the opposite of the attempt's bookings so far, and later adds that to those of the attempt. */
void budget_set_aside_negated(Solver *solver);
void budget_take_back(Solver *solver);

/* Collective. Brings all ranks' bookings into the clock. */
void budget_gather(Solver *solver);
/* Collective. Updates the imbalance, and warns the first time that it is far above round-off. */
void budget_audit(Solver *solver);

#endif
