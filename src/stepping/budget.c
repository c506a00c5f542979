#include "stepping/budget.h"

#include <math.h>

#include "base/number.h"
#include "base/parallel.h"
#include "state/statistics.h"

/* Round-off adds up to about 1e-16 a step. */
static const double ALARMING = 1e-10, ALARMING_PER_STEP = 1e-15;
/* A total that stays near zero, as a momentum between walls does, is measured by this share of its turnover.
 */
static const double TURNOVER_SHARE = 1e-3;

void budget_open(Solver *solver) {
  Budget *budget = &solver->clock.budget;
  if (!convection_books_all(&solver->convection)) budget->imbalance = NAN;
  budget_gather(solver);
  budget->ledger = (Ledger){.repairs = budget->ledger.repairs};
  statistics_sums(&solver->state, false, budget->initial);
  statistics_sums(&solver->state, true, budget->magnitude);
}

void budget_gather(Solver *solver) {
  const int vars = physics_evolved(solver->physics);
  ledger_reduce(&solver->accepted, vars, solver->mesh->comm);
  ledger_transfer(&solver->accepted, &solver->clock.budget.ledger, vars);
}

void budget_audit(Solver *solver) {
  Budget *budget = &solver->clock.budget;
  const double steps = (double)solver->clock.step;
  double totals[CENTRA_MAX_VARS], magnitudes[CENTRA_MAX_VARS];
  budget_gather(solver);
  if (isnan(budget->imbalance)) return;
  statistics_sums(&solver->state, false, totals);
  statistics_sums(&solver->state, true, magnitudes);
  for (int k = 0; k < physics_evolved(solver->physics); k++) {
    if (physics_is_pushed(solver->physics, k)) continue;
    budget->magnitude[k] = fmax(budget->magnitude[k], magnitudes[k]);
    const double unexplained = (totals[k] - budget->initial[k]) - exact_sum_value(&budget->ledger.gained[k]),
                 measure = fmax(budget->magnitude[k], TURNOVER_SHARE * steps * budget->ledger.largest[k]),
                 imbalance = measure > 0 ? fabs(unexplained) / measure : 0;
    budget->imbalance = fmax(budget->imbalance, imbalance);
    if (imbalance > ALARMING + ALARMING_PER_STEP * steps && solver_warns_first(solver, WARNED_OF_IMBALANCE))
      parallel_warn(solver->mesh->comm,
                    "by t = %s, the total of %s has changed by %s of its magnitude more than the sides and "
                    "sources explain, so it is not conserved and the result is suspect",
                    BRIEF(solver->clock.time), physics_total_name(solver->physics, k),
                    number_rounded(unexplained / measure, 3).text);
  }
}
