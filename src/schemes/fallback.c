#include "schemes/fallback.h"

#include <math.h>

#include "base/parallel.h"
#include "schemes/budget.h"

/* Lowering the order of some faces can tip their other cell over, so marking is repeated. */
enum { MOST_ROUNDS = 8, ROUNDS_BEFORE_REPAIR = 1 };

static void find_faults(const Solver *solver, const Field *field, Segment segment, double time,
                        double *fault) {
  physics_map(solver->physics->kernels->fault,
              grid_line(solver->grid, segment, physics_at(solver->physics, time)),
              field_cell(field, segment.cell), field->view.var_stride, fault, 0);
}

/* Collective. Returns how many cells it marked that were not marked yet. */
static long mark_faults(Solver *solver, const Field *result, double time) {
  Field *marks = &solver->marks;
  long added = 0;
  EACH_SEGMENT(segment, result) {
    double fault[PIECE], *mark = field_cell(marks, segment.cell);
    find_faults(solver, result, segment, time, fault);
    for (int i = 0; i < segment.count; i++) {
      added += isnan(fault[i]) && mark[i] == 0;
      if (isnan(fault[i])) mark[i] = 1;
    }
  }
  marks->staggered = result->staggered;
  solver_extend(solver, marks, time);
  MPI_Allreduce(MPI_IN_PLACE, &added, 1, MPI_LONG, MPI_SUM, solver->grid->comm);
  return added;
}

static void repair_cell(Solver *solver, const Stage *stage, Segment cell, double weight) {
  const int vars = stage->out->vars;
  double states[2 * CENTRA_MAX_VARS], repaired[CENTRA_MAX_VARS];
  for (int k = 0; k < vars; k++)
    states[k] = *field_values(stage->out, cell, k), states[vars + k] = *field_values(stage->in, cell, k);
  physics_map(solver->physics->kernels->repair,
              grid_line(solver->grid, cell, physics_at(solver->physics, stage->time)), states, 1, repaired,
              1);
  for (int k = 0; k < vars; k++) {
    if (repaired[k] != states[k]) budget_book_repair(solver, k, weight * (repaired[k] - states[k]));
    *field_values(stage->out, cell, k) = repaired[k];
  }
}

static CentraStatus repair_faults(Solver *solver, const Stage *stage, double weight, Findings *findings,
                                  long *cells) {
  long count = 0;
  EACH_SEGMENT(segment, stage->out) {
    double fault[PIECE];
    find_faults(solver, stage->out, segment, stage->time, fault);
    for (int i = 0; i < segment.count; i++) {
      if (!isnan(fault[i])) continue;
      repair_cell(solver, stage, (Segment){.cell = {segment.cell[0] + i, segment.cell[1]}, .count = 1},
                  weight);
      count++;
    }
  }
  MPI_Allreduce(MPI_IN_PLACE, &count, 1, MPI_LONG, MPI_SUM, solver->grid->comm);
  *cells += count;
  findings->inadmissible = field_has_fault(stage->out, solver->physics, stage->time);
  return solver_share(solver, findings);
}

CentraStatus fallback_stage(Solver *solver, const Stage *stage, double repair_weight, Findings *findings,
                            Troubled *cells) {
  const Findings before = *findings;
  /* Nodes have no first order, and the cells of a staggered stage had no state before it. */
  const bool repairs = repair_weight != 0 && !solver->scheme.basis && !solver->scheme.staggered;
  for (int round = 0;; round++) {
    *findings = before;
    stage_compute(solver, stage, round ? &solver->marks : NULL, findings);
    TRY(solver_share(solver, findings));
    if (findings->inadmissible == 0 || solver->scheme.basis) return CENTRA_OK;
    if (round == (repairs ? ROUNDS_BEFORE_REPAIR : MOST_ROUNDS)) break;
    if (!solver->marks.memory)
      TRY(parallel_agree(solver->grid->comm, field_create(solver->grid, 1, &solver->marks)));
    if (!round) field_fill(&solver->marks, 0);
    long added = mark_faults(solver, stage->out, stage->time);
    if (!added) break;
    cells->fallen_back += added;
  }
  return repairs ? repair_faults(solver, stage, repair_weight, findings, &cells->repaired) : CENTRA_OK;
}
