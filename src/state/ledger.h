/* What sides and sources have added to each total, in units of a cell's volume. Sums are exact, so they
 * depend on neither the partition nor restarts. */
#ifndef CENTRA_STATE_LEDGER_H
#define CENTRA_STATE_LEDGER_H

#include "base/exact_sum.h"
#include "mesh/field.h"
#include "state/scales.h"

/* Starts as {0}. */
typedef struct {
  ExactSum gained[CENTRA_MAX_VARS];
  double largest[CENTRA_MAX_VARS]; /* a bound on what any one booking moved, in or out */
  ExactSum repairs;                /* the energy that they added, which `gained` includes */
} Ledger;

/* These touch the first `vars` variables. The second leaves `from` clear. */
void ledger_clear(Ledger *ledger, int vars);
void ledger_transfer(Ledger *from, Ledger *to, int vars);
/* Collective. Each rank's ledger becomes the sum of all. */
void ledger_reduce(Ledger *ledger, int vars, MPI_Comm comm);

/* At most PIECE amounts of variable k. `everywhere` is how many such amounts the whole domain has. */
void ledger_book(Ledger *ledger, int k, const double *amounts, int count, double everywhere);
/* Of variable k in the cells of a segment. It overwrites them, and the room after them. */
typedef double Amounts[PIECE + EXACT_SUM_LANES];
void ledger_book_segment(Ledger *ledger, const Scales *scales, int k, Segment segment, double *amounts);
/* weight * (after - before) in every cell, for the variables that are marked; `before` may be NULL. */
void ledger_book_cells(Ledger *ledger, const Scales *scales, const bool *marked, double weight,
                       const Field *after, const Field *before);
void ledger_book_repair(Ledger *ledger, int k, double amount);

#endif
