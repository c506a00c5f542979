#include "schemes/stage.h"

#include <math.h>

#include "schemes/budget.h"
#include "schemes/collocation.h"
#include "schemes/curl.h"

/* Rows to sweep between two looks at the messages. Starting a sweep costs as much as a few rows. */
enum { BAND = 32 };

typedef struct {
  CentraSweepKernel *kernel;
  CentraSweep whole;
  CentraSweepResult result;
} Sweeping;

static GhostTime ghost_time(const Stage *stage) {
  return (GhostTime){stage->time, stage->lead, stage->origin};
}

static void sweep_box(Sweeping *sweeping, int left, int right, int bottom, int top) {
  CentraSweep part = sweeping->whole;
  part.from[0] = left, part.to[0] = right, part.from[1] = bottom, part.to[1] = top;
  if (left < right && bottom < top) sweeping->kernel(&part, &sweeping->result);
}

/* The columns that need no other rank's cells. */
static void inner_columns(const Solver *solver, const CentraSweep *whole, int columns[2]) {
  const int reach = solver->scheme.ghost + solver->scheme.margin;
  const bool shared = solver->grid->parts[0] > 1;
  columns[0] = whole->from[0] + (shared ? reach : 0);
  columns[1] = whole->to[0] - (shared ? reach : 0);
}

/* Sweeps bands of inner rows, from row `first` on, only for as long as the messages take: each band
 * leaves narrow rims, which are slow to sweep. Returns the row after the last that it swept. */
static int sweep_while_waiting(Solver *solver, const Stage *stage, Sweeping *sweeping, int first) {
  int columns[2], row = first, last = field_count(stage->in, 1) - solver->scheme.ghost - 1;
  inner_columns(solver, &sweeping->whole, columns);
  for (; row + BAND <= last && columns[1] - columns[0] >= BAND && !halo_has_arrived(&solver->halo);
       row += BAND) {
    if (row == first && solver->grid->parts[0] == 1)
      boundary_fill_beside(solver->boundary, stage->in, ghost_time(stage));
    sweep_box(sweeping, columns[0], columns[1], row, row + BAND);
  }
  return row;
}

static void sweep_rest(const Solver *solver, Sweeping *sweeping, int first, int next) {
  const int *from = sweeping->whole.from, *to = sweeping->whole.to;
  if (next == first) {
    sweep_box(sweeping, from[0], to[0], from[1], to[1]);
    return;
  }
  int columns[2];
  inner_columns(solver, &sweeping->whole, columns);
  sweep_box(sweeping, from[0], to[0], from[1], first);
  sweep_box(sweeping, from[0], columns[0], first, next);
  sweep_box(sweeping, columns[1], to[0], first, next);
  sweep_box(sweeping, from[0], to[0], next, to[1]);
}

static void fill_boundary(Solver *solver, const Stage *stage, Findings *findings) {
  /* Given values take after the cells inside, which in a later stage may be at fault themselves. */
  if (boundary_fill(solver->boundary, stage->in, ghost_time(stage)) != CENTRA_OK)
    *(stage->sound ? &findings->error : &findings->inadmissible) = 1;
}

static void sweep_overlapped(Solver *solver, const Stage *stage, Sweeping *sweeping, Findings *findings) {
  const int first = solver->scheme.ghost;
  double *waited = &solver->clock.seconds[PHASE_HALO], start = MPI_Wtime();
  halo_begin(&solver->halo, stage->in);
  *waited += MPI_Wtime() - start;
  int next = sweep_while_waiting(solver, stage, sweeping, first);
  start = MPI_Wtime();
  halo_end(&solver->halo, stage->in);
  *waited += MPI_Wtime() - start;
  fill_boundary(solver, stage, findings);
  sweep_rest(solver, sweeping, first, next);
}

static void sweep(Solver *solver, const Stage *stage, const Field *marks, bool check, Findings *findings) {
  const Scheme *scheme = &solver->scheme;
  Sweeping sweeping = {solver->physics->kernels->sweeps[scheme->family],
                       solver_sweep(solver, stage->in, stage->out, stage->time, stage->dt)};
  CentraSweep *whole = &sweeping.whole;
  whole->base = stage->base->view;
  whole->weight = stage->weight;
  whole->check = check;
  whole->axis = stage->axis;
  whole->body_force = solver->body_force.view;
  whole->forced = solver->physics->uneven_bed || solver->physics->products;
  if (scheme->staggered && solver->physics->fed) solver_extend(solver, stage->in, stage->time);
  findings->rate = fmax(findings->rate, side_faces_describe(&solver->sides, solver->boundary, stage->in,
                                                            ghost_time(stage), false, whole));
  if (marks) whole->troubled = marks->view;
  for (int axis = 0; axis < 2; axis++) whole->from[axis] -= scheme->margin, whole->to[axis] += scheme->margin;
  sweep_overlapped(solver, stage, &sweeping, findings);
  for (int axis = 0; axis < solver->grid->shape.dim; axis++)
    findings->rate = fmax(findings->rate, sweeping.result.speed[axis] / solver->grid->spacing[axis]);
  if (check && sweeping.result.inadmissible) findings->inadmissible = 1;
}

void stage_compute(Solver *solver, const Stage *stage, const Field *marks, Findings *findings) {
  const Scheme *scheme = &solver->scheme;
  const bool amended = scheme->margin || scheme->basis || stage->push;
  stage->out->staggered = scheme->staggered && !stage->in->staggered;
  if (scheme->basis) {
    solver_exchange(solver, stage->in);
    fill_boundary(solver, stage, findings);
    findings->rate = fmax(findings->rate, collocation_stage(solver, stage));
  } else {
    sweep(solver, stage, marks, stage->check && !amended, findings);
  }
  if (scheme->margin) curl_update(solver, stage);
  if (stage->push) field_add(stage->out, stage->weight, stage->push);
  if (stage->check && amended && field_has_fault(stage->out, solver->physics, stage->time))
    findings->inadmissible = 1;
}

void stage_book(Solver *solver, const Stage *stage, double share, Ledger *ledger) {
  const Scheme *scheme = &solver->scheme;
  for (int axis = 0; axis < solver->grid->shape.dim; axis++) {
    if (scheme->staggered) {
      budget_book_shares(solver, axis, share, ledger);
    } else if (scheme->family != CENTRA_ONE_AXIS || axis == stage->axis) {
      budget_book_sides(solver, axis, share * stage->dt, ledger);
    }
  }
  bool pushed[CENTRA_MAX_VARS];
  for (int k = 0; k < stage->in->vars; k++)
    pushed[k] = solver->physics->products || (k > 0 && k < physics_first_tracer(solver->physics));
  if (solver->body_force.memory) budget_book_cells(solver, pushed, share, &solver->body_force, NULL);
}
