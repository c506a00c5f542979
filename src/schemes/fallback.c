#include "schemes/fallback.h"

#include <math.h>

#include "base/parallel.h"

/* Lowering the order of some faces can tip their other cell over, so marking is repeated. */
enum { MOST_ROUNDS = 8 };

/* Collective. Returns how many cells it marked that were not marked yet. */
static long mark_faults(Solver *solver, const Field *result, double time) {
  Field *marks = &solver->marks;
  long added = 0;
  EACH_SEGMENT(segment, result) {
    double fault[PIECE], *mark = field_cell(marks, segment.cell);
    CentraLine line = grid_line(solver->grid, segment, physics_at(solver->physics, time));
    physics_map(solver->physics->kernels->fault, line, field_cell(result, segment.cell),
                result->view.var_stride, fault, 0);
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

CentraStatus fallback_stage(Solver *solver, const Stage *stage, Findings *findings, long *cells) {
  const Findings before = *findings;
  for (int round = 0;; round++) {
    *findings = before;
    stage_compute(solver, stage, round ? &solver->marks : NULL, findings);
    TRY(solver_share(solver, findings));
    if (findings->inadmissible == 0 || solver->scheme.basis || round == MOST_ROUNDS) return CENTRA_OK;
    if (!solver->marks.memory)
      TRY(parallel_agree(solver->grid->comm, field_create(solver->grid, 1, &solver->marks)));
    if (!round) field_fill(&solver->marks, 0);
    long added = mark_faults(solver, stage->out, stage->time);
    if (!added) return CENTRA_OK;
    *cells += added;
  }
}
