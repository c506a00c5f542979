#include "stepping/fallback.h"

#include <math.h>

#include "base/parallel.h"
#include "state/admissible.h"

/* Lowering the order of some faces can tip their other cell over, so marking is repeated. */
enum { MOST_ROUNDS = 8, ROUNDS_BEFORE_REPAIR = 1 };

static void find_faults(const Solver *solver, const Field *field, Segment segment, double time,
                        double *fault) {
  field_apply(solver->physics->kernels->fault, physics_at(solver->physics, time), field, segment, fault, 0);
}

/* At first order, a tracer keeps its bounds unless a side adds to it; or a step of corner transport draws
 * more from a cell along one axis than it holds, which a shorter step mends. */
static double mark_for(const Solver *solver, const Stage *stage) {
  const Physics *physics = solver->physics;
  bool strict = solver->scheme->family == CENTRA_CORNER_TRANSPORT && solver->scheme->fixed_dt == 0 &&
                stage->dt * solver->clock.scales.wave_rate > solver->scheme->cfl / 8;
  for (int n = 0; n < 4 * physics->tracers; n++) {
    const Program *fluxes = solver->boundary->sides[n % 2][n / 2 % 2].fluxes;
    strict &= !fluxes || !program_sets(fluxes, physics_first_tracer(physics) + n / 4);
  }
  return strict ? CENTRA_TROUBLED : CENTRA_EXCUSED;
}

/* Collective. Returns how many cells it marked that were not marked yet. */
static long mark_faults(Solver *solver, const Stage *stage) {
  const Field *result = stage->out;
  const double time = stage->time, value = mark_for(solver, stage);
  Field *marks = &solver->troubled;
  long added = 0;
  EACH_SEGMENT(segment, result) {
    double fault[PIECE], *mark = field_values(marks, segment, 0);
    find_faults(solver, result, segment, time, fault);
    for (int i = 0; i < segment.count; i++) {
      added += isnan(fault[i]) && mark[i] == 0;
      if (isnan(fault[i])) mark[i] = value;
    }
  }
  marks->staggered = result->staggered;
  space_fill_ghosts(&solver->space, marks, OF_COPIES, time);
  MPI_Allreduce(MPI_IN_PLACE, &added, 1, MPI_LONG, MPI_SUM, solver->mesh->comm);
  return added;
}

static void repair_cell(Solver *solver, const Stage *stage, Segment cell, double weight) {
  const int vars = stage->out->vars;
  double states[2 * CENTRA_MAX_VARS], repaired[CENTRA_MAX_VARS];
  for (int k = 0; k < vars; k++)
    states[k] = *field_values(stage->out, cell, k), states[vars + k] = *field_values(stage->in, cell, k);
  physics_map(solver->physics->kernels->repair, segment_line(cell, physics_at(solver->physics, stage->time)),
              states, 1, repaired, 1);
  for (int k = 0; k < vars; k++) {
    double amount = weight * (repaired[k] - states[k]);
    segment_weigh(cell, &amount, &amount);
    if (repaired[k] != states[k]) ledger_book_repair(&solver->attempted, k, amount);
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
      repair_cell(solver, stage, segment_cell(segment, i), weight);
      count++;
    }
  }
  MPI_Allreduce(MPI_IN_PLACE, &count, 1, MPI_LONG, MPI_SUM, solver->mesh->comm);
  *cells += count;
  findings->inadmissible = state_has_fault(stage->out, solver->physics, stage->time);
  return findings_share(&solver->space, findings);
}

CentraStatus fallback_stage(Solver *solver, const Stage *stage, double repair_weight, Findings *findings,
                            Troubled *cells) {
  const Findings before = *findings;
  /* Nodes have no first order, and the cells of a staggered stage had no state before it. */
  const bool repairs =
      repair_weight != 0 && !solver->scheme->traits->basis && !solver->scheme->traits->staggered;
  for (int round = 0;; round++) {
    *findings = before;
    Stage marked = *stage;
    marked.troubled = round ? &solver->troubled : NULL;
    findings_add(findings, convection_stage(&solver->convection, &marked), true);
    TRY(findings_share(&solver->space, findings));
    if (findings->inadmissible == 0 || solver->scheme->traits->basis) return CENTRA_OK;
    if (round == (repairs ? ROUNDS_BEFORE_REPAIR : MOST_ROUNDS)) break;
    if (!solver->troubled.memory)
      TRY(parallel_agree(solver->mesh->comm, field_create(solver->mesh, 1, &solver->troubled)));
    if (!round) field_fill(&solver->troubled, 0);
    long added = mark_faults(solver, stage);
    if (!added) break;
    cells->fallen_back += added;
  }
  return repairs ? repair_faults(solver, stage, repair_weight, findings, &cells->repaired) : CENTRA_OK;
}
