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
  halo_begin(&solver->halo, marks);
  halo_end(&solver->halo, marks);
  boundary_fill_marks(solver->boundary, marks, time);
  MPI_Allreduce(MPI_IN_PLACE, &added, 1, MPI_LONG, MPI_SUM, solver->grid->comm);
  return added;
}

static CentraStatus attempt_stage(Solver *solver, int stage, double dt, Findings *findings, long *cells) {
  const Findings before = *findings;
  const double time = solver->clock.time + solver->scheme.stages[stage].time * dt;
  field_fill(&solver->marks, 0);
  for (int round = 0; round < MOST_ROUNDS; round++) {
    *findings = before;
    solver_stage(solver, stage, dt, round ? &solver->marks : NULL, true, findings);
    TRY(solver_share(solver, findings));
    if (findings->inadmissible == 0) break;
    long added = mark_faults(solver, solver_output(solver, stage), time);
    if (!added) break;
    *cells += added;
  }
  if (findings->inadmissible != 0 &&
      field_check(solver_output(solver, stage), solver->physics, time) == CENTRA_OK) {
    error_record("the state overflows");
  }
  return CENTRA_OK;
}

CentraStatus fallback_attempt(Solver *solver, double dt, Findings *findings, long *cells) {
  if (!solver->marks.memory)
    TRY(parallel_agree(solver->grid->comm, field_create(solver->grid, 1, &solver->marks)));
  *cells = 0;
  for (int stage = 0; stage < solver->scheme.stage_count && findings->inadmissible == 0; stage++) {
    TRY(attempt_stage(solver, stage, dt, findings, cells));
  }
  return CENTRA_OK;
}
