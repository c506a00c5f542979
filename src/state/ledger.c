#include "state/ledger.h"

#include <centra/kernels/scalar.h>
#include <string.h>

#include "base/cpu.h"

void ledger_clear(Ledger *ledger, int vars) {
  memset(ledger->gained, 0, (size_t)vars * sizeof *ledger->gained);
  memset(ledger->largest, 0, (size_t)vars * sizeof *ledger->largest);
  ledger->repairs = (ExactSum){0};
}

void ledger_transfer(Ledger *from, Ledger *to, int vars) {
  for (int k = 0; k < vars; k++) {
    exact_sum_merge(&to->gained[k], &from->gained[k]);
    to->largest[k] = fmax(to->largest[k], from->largest[k]);
  }
  exact_sum_merge(&to->repairs, &from->repairs);
  ledger_clear(from, vars);
}

void ledger_reduce(Ledger *ledger, int vars, MPI_Comm comm) {
  exact_sum_reduce(ledger->gained, vars, comm);
  exact_sum_reduce(&ledger->repairs, 1, comm);
  MPI_Allreduce(MPI_IN_PLACE, ledger->largest, vars, MPI_DOUBLE, MPI_MAX, comm);
}

void ledger_book(Ledger *ledger, int k, const double *amounts, int count, double everywhere) {
  enum { FEW = 16 };
  const double largest = centra_greatest(amounts, count, 0);
  if (largest == 0) return;
  ledger->largest[k] = fmax(ledger->largest[k], everywhere * largest);
  if (count > FEW) exact_sum_add(&ledger->gained[k], amounts, count);
  for (int i = 0; count <= FEW && i < count; i++) exact_sum_add_one(&ledger->gained[k], amounts[i]);
}

void ledger_book_segment(Ledger *ledger, const Scales *scales, int k, Segment segment, double *amounts) {
  if (segment_weigh(segment, amounts, amounts)) {
    ledger_book(ledger, k, amounts, segment.count, domain_cell_count(segment.patch->domain));
    return;
  }
  const double size = fmax(-scales->lower[k], scales->upper[k]),
               largest = exact_sum_add_rounded(&ledger->gained[k], amounts, segment.count, size);
  ledger->largest[k] = fmax(ledger->largest[k], domain_cell_count(segment.patch->domain) * largest);
}

VECTORISED void ledger_book_cells(Ledger *ledger, const Scales *scales, const bool *marked, double weight,
                                  const Field *after, const Field *before) {
  if (weight == 0) return;
  EACH_SEGMENT(segment, after) {
    for (int k = 0; k < after->vars; k++) {
      if (!marked[k]) continue;
      const double *to = field_values(after, segment, k),
                   *from = before ? field_values(before, segment, k) : NULL;
      Amounts amounts;
      for (int i = 0; i < segment.count; i++) amounts[i] = weight * (to[i] - (from ? from[i] : 0));
      ledger_book_segment(ledger, scales, k, segment, amounts);
    }
  }
}

void ledger_book_repair(Ledger *ledger, int k, double amount) {
  exact_sum_add_one(&ledger->gained[k], amount);
  exact_sum_add_one(&ledger->repairs, amount);
}
