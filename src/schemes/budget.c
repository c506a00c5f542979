#include "schemes/budget.h"

#include <math.h>
#include <string.h>

#include "base/number.h"
#include "base/parallel.h"
#include "grid/statistics.h"

/* Round-off adds up to about 1e-16 a step. */
static const double ALARMING = 1e-10, ALARMING_PER_STEP = 1e-15;
/* A total that stays near zero, as a momentum between walls does, is measured by this share of its turnover.
 */
static const double TURNOVER_SHARE = 1e-3;

enum { LANES = 8 }; /* of a sum that is to vectorise */

static bool is_kept(const Solver *solver) { return !isnan(solver->clock.budget.imbalance); }

void budget_open(Solver *solver) {
  const Physics *physics = solver->physics;
  Budget *budget = &solver->clock.budget;
  const bool reported =
      !solver->scheme.basis && !physics->hamilton_jacobi && physics->kernels->table_version > 1;
  budget->imbalance = reported ? 0 : NAN;
  statistics_sums(&solver->state, false, budget->initial);
  statistics_sums(&solver->state, true, budget->magnitude);
}

static void clear(Ledger *ledger, int vars) {
  memset(ledger->gained, 0, (size_t)vars * sizeof *ledger->gained);
  ledger->repairs = (ExactSum){0};
  memset(ledger->largest, 0, (size_t)vars * sizeof *ledger->largest);
}

static void transfer(Ledger *from, Ledger *to, int vars) {
  for (int k = 0; k < vars; k++) {
    exact_sum_merge(&to->gained[k], &from->gained[k]);
    to->largest[k] = fmax(to->largest[k], from->largest[k]);
  }
  exact_sum_merge(&to->repairs, &from->repairs);
  clear(from, vars);
}

void budget_forget_attempt(Solver *solver) { clear(&solver->attempted, physics_evolved(solver->physics)); }

void budget_keep_attempt(Solver *solver) {
  transfer(&solver->attempted, &solver->accepted, physics_evolved(solver->physics));
}

void budget_settle_tentative(Solver *solver, bool keep) {
  if (keep) transfer(&solver->tentative, &solver->attempted, physics_evolved(solver->physics));
  clear(&solver->tentative, physics_evolved(solver->physics));
}

/* `everywhere` is how many such amounts the whole grid has. */
static void book(Ledger *ledger, int k, const double *amounts, int count, double everywhere) {
  enum { FEW = 16 };
  double largest = 0;
  for (int i = 0; i < count; i++) largest = fabs(amounts[i]) > largest ? fabs(amounts[i]) : largest;
  if (largest == 0) return;
  ledger->largest[k] = fmax(ledger->largest[k], everywhere * largest);
  if (count > FEW) exact_sum_add(&ledger->gained[k], amounts, count);
  for (int i = 0; count <= FEW && i < count; i++) exact_sum_add_one(&ledger->gained[k], amounts[i]);
}

/* Entries [from, to) of both sides of an axis. */
static void book_entries(Solver *solver, int axis, int from, int to, double factor, Ledger *ledger) {
  for (int end = 0; end < 2 && is_kept(solver); end++) {
    const CentraSide *side = &solver->sides.of[axis][end];
    for (int k = 0; side->flux && k < physics_evolved(solver->physics); k++) {
      for (int first = from; first < to; first += PIECE) {
        const int count = to - first < PIECE ? to - first : PIECE;
        double amounts[PIECE];
        for (int i = 0; i < count; i++)
          amounts[i] = (end ? -factor : factor) * side->flux[k * side->stride + first + i];
        book(ledger, k, amounts, count, solver->grid->shape.cells[1 - axis]);
      }
    }
  }
}

void budget_book_sides(Solver *solver, int axis, double duration, Ledger *ledger) {
  book_entries(solver, axis, 0, solver->grid->count[1 - axis], duration / solver->grid->spacing[axis],
               ledger);
}

/* A share is 1/2 (1D) or 1/4 (2D) of a cell, and half of the difference crosses. Cells on the staggered
 * grid's rim count half, so on average over the two grids the half cells in and beyond a corner count 3/4 and
 * 1/4. */
void budget_book_shares(Solver *solver, int axis, double weight, Ledger *ledger) {
  const Grid *grid = solver->grid;
  if (grid->shape.dim == 1) {
    book_entries(solver, axis, 0, 1, weight / 4, ledger);
    return;
  }
  int range[2] = {0, 2 * grid->count[1 - axis]};
  for (int end = 0; end < 2; end++) {
    if (grid->shape.periodic[1 - axis] || !boundary_is_outer(grid, 1 - axis, end)) continue;
    const int inside = range[end] - end, beyond = end ? inside + 1 : inside - 1;
    book_entries(solver, axis, inside, inside + 1, weight * 3 / 32, ledger);
    book_entries(solver, axis, beyond, beyond + 1, weight / 32, ledger);
    range[end] += end ? -1 : 1;
  }
  book_entries(solver, axis, range[0], range[1], weight / 8, ledger);
}

/* Cuts each amount into two parts with their digits in fixed places, so that plain sums of them are exact.
 * What lies below those cannot matter beside `size`. An amount that exceeds that is booked whole. `amounts`
 * ends in a row of zeros. */
static void book_quickly(Ledger *ledger, int k, double *amounts, int count, double size, double everywhere) {
  const double coarse = 0x1p12 * size, fine = 0x1p-16 * size;
  double high[LANES] = {0}, low[LANES] = {0}, most[LANES] = {0};
  for (int i = 0; i < count; i += LANES) {
#pragma GCC unroll 1
    for (int l = 0; l < LANES; l++) {
      const double magnitude = fabs(amounts[i + l]), amount = magnitude <= size ? amounts[i + l] : 0,
                   leading = (amount + coarse) - coarse;
      high[l] += leading;
      low[l] += ((amount - leading) + fine) - fine;
      most[l] = magnitude > most[l] ? magnitude : most[l];
    }
  }
  for (int l = 1; l < LANES; l++)
    high[0] += high[l], low[0] += low[l], most[0] = most[l] > most[0] ? most[l] : most[0];
  ledger->largest[k] = fmax(ledger->largest[k], everywhere * most[0]);
  exact_sum_add_one(&ledger->gained[k], high[0]);
  exact_sum_add_one(&ledger->gained[k], low[0]);
  if (most[0] <= size) return;
  for (int i = 0; i < count; i++) amounts[i] = fabs(amounts[i]) <= size ? 0 : amounts[i];
  exact_sum_add(&ledger->gained[k], amounts, count);
}

void budget_book_cells(Solver *solver, const bool *marked, double weight, const Field *after,
                       const Field *before) {
  const Ranges *ranges = &solver->clock.ranges;
  const double cells = (double)solver->grid->shape.cells[0] * solver->grid->shape.cells[1];
  for (int k = 0; weight != 0 && is_kept(solver) && k < physics_evolved(solver->physics); k++) {
    if (!marked[k]) continue;
    const double size = fmax(-ranges->lower[k], ranges->upper[k]);
    EACH_SEGMENT(segment, after) {
      const double *to = field_values(after, segment, k),
                   *from = before ? field_values(before, segment, k) : NULL;
      double amounts[PIECE + LANES];
      for (int i = 0; i < segment.count; i++) amounts[i] = weight * (to[i] - (from ? from[i] : 0));
      memset(amounts + segment.count, 0, LANES * sizeof *amounts);
      book_quickly(&solver->attempted, k, amounts, segment.count, size, cells);
    }
  }
}

void budget_book_repair(Solver *solver, int k, double amount) {
  exact_sum_add_one(&solver->attempted.gained[k], amount);
  exact_sum_add_one(&solver->attempted.repairs, amount);
}

void budget_set_aside_negated(Solver *solver) {
  const int vars = physics_evolved(solver->physics);
  for (int k = 0; k < vars; k++) exact_sum_negate(&solver->attempted.gained[k]);
  clear(&solver->aside, vars);
  transfer(&solver->attempted, &solver->aside, vars);
}

void budget_take_back(Solver *solver) {
  transfer(&solver->aside, &solver->attempted, physics_evolved(solver->physics));
}

void budget_gather(Solver *solver) {
  const int vars = physics_evolved(solver->physics);
  exact_sum_reduce(solver->accepted.gained, vars, solver->grid->comm);
  exact_sum_reduce(&solver->accepted.repairs, 1, solver->grid->comm);
  MPI_Allreduce(MPI_IN_PLACE, solver->accepted.largest, vars, MPI_DOUBLE, MPI_MAX, solver->grid->comm);
  transfer(&solver->accepted, &solver->clock.budget.ledger, vars);
}

void budget_audit(Solver *solver) {
  Budget *budget = &solver->clock.budget;
  const double steps = (double)solver->clock.step;
  double totals[CENTRA_MAX_VARS], magnitudes[CENTRA_MAX_VARS];
  if (!is_kept(solver)) return;
  budget_gather(solver);
  statistics_sums(&solver->state, false, totals);
  statistics_sums(&solver->state, true, magnitudes);
  for (int k = 0; k < physics_evolved(solver->physics); k++) {
    budget->magnitude[k] = fmax(budget->magnitude[k], magnitudes[k]);
    const double unexplained = (totals[k] - budget->initial[k]) - exact_sum_value(&budget->ledger.gained[k]),
                 measure = fmax(budget->magnitude[k], TURNOVER_SHARE * steps * budget->ledger.largest[k]),
                 imbalance = measure > 0 ? fabs(unexplained) / measure : 0;
    budget->imbalance = fmax(budget->imbalance, imbalance);
    if (imbalance > ALARMING + ALARMING_PER_STEP * steps && solver_warns_first(solver, WARNED_OF_IMBALANCE))
      parallel_warn(solver->grid->comm,
                    "by t = %s, the total of %s has changed by %s of its magnitude more than the sides and "
                    "sources explain, so it is not conserved and the result is suspect",
                    BRIEF(solver->clock.time), physics_total_name(solver->physics, k),
                    number_rounded(unexplained / measure, 3).text);
  }
}
