#include "terms/sinks.h"

#include "base/cpu.h"

VECTORISED void sinks_stop_in(const Space *space, const Field *state, Segment segment, double weight,
                              Ledger *ledger) {
  const double *mass = field_values(state, segment, 0);
  long overdrawn = 0;
  if (!sinks_may_empty(space->physics)) return;
  for (int i = 0; i < segment.count; i++) overdrawn += mass[i] < 0;
  for (int k = physics_evolved(space->physics) - 1; overdrawn && k >= 0; k--) { /* the mass goes last */
    double *values = field_values(state, segment, k);
    Amounts amounts;
    for (int i = 0; i < segment.count; i++) {
      amounts[i] = mass[i] < 0 ? -weight * values[i] : 0;
      values[i] = mass[i] < 0 ? 0 : values[i];
    }
    if (weight != 0) ledger_book_segment(ledger, space->scales, k, segment, amounts);
  }
}

void sinks_stop(const Space *space, const Field *state, double weight, Ledger *ledger) {
  if (!sinks_may_empty(space->physics)) return;
  EACH_SEGMENT(segment, state) sinks_stop_in(space, state, segment, weight, ledger);
}
