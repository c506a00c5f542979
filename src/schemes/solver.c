#include "schemes/solver.h"

#include <math.h>

#include "base/parallel.h"

CentraStatus solver_allocate(Solver *solver) {
  int vars = solver->physics->kernels->vars;
  TRY(field_create(solver->grid, vars, &solver->state));
  for (int n = 1; n < scheme_registers(&solver->scheme); n++)
    TRY(field_create(solver->grid, vars, &solver->work[n - 1]));
  return halo_create(solver->grid, vars, &solver->halo);
}

void solver_free(Solver *solver) {
  field_free(&solver->state);
  field_free(&solver->work[0]);
  field_free(&solver->work[1]);
  field_free(&solver->marks);
  halo_free(&solver->halo);
}

size_t solver_bytes(const Grid *grid, const Scheme *scheme, int vars) {
  return (size_t)scheme_registers(scheme) * field_bytes(grid, vars);
}

CentraStatus solver_fill_ghosts(Solver *solver, Field *field, double time) {
  double start = MPI_Wtime();
  halo_begin(&solver->halo, field);
  halo_end(&solver->halo, field);
  solver->clock.seconds[PHASE_HALO] += MPI_Wtime() - start;
  return boundary_fill(solver->boundary, field, time);
}

static CentraSweep plan_sweep(const Solver *solver, const Field *in, Field *out, double time, double dt) {
  const Grid *grid = solver->grid;
  const Scheme *scheme = &solver->scheme;
  out->staggered = scheme->staggered && !in->staggered;
  CentraSweep sweep = {
      .in = in->view,
      .out = out->view,
      .base = solver->state.view,
      .at = physics_at(solver->physics, time),
      .dt = dt,
      .theta = scheme->theta,
      .shift = out->staggered,
      .flux = scheme->flux,
      .predict = scheme->predict,
  };
  for (int axis = 0; axis < 2; axis++) {
    sweep.to[axis] = field_count(out, axis);
    sweep.centres[axis] = grid_centres(grid, axis, in->staggered);
    sweep.faces[axis] = grid_faces(grid, axis, in->staggered);
    sweep.ratio[axis] = dt / grid->spacing[axis];
  }
  return sweep;
}

void solver_stage(Solver *solver, int stage, double dt, const Field *marks, bool check, Findings *findings) {
  const Scheme *scheme = &solver->scheme;
  const CentraKernels *kernels = solver->physics->kernels;
  Field *in = stage ? solver_output(solver, stage - 1) : &solver->state;
  double time = solver->clock.time + scheme->stages[stage].time * dt;
  /* Given values take after the cells inside, which in a later stage may be at fault themselves. */
  if (solver_fill_ghosts(solver, in, time) != CENTRA_OK)
    *(stage && !check ? &findings->inadmissible : &findings->error) = 1;

  CentraSweep sweep = plan_sweep(solver, in, solver_output(solver, stage), time, dt);
  sweep.weight = scheme->stages[stage].weight;
  sweep.check = check || stage == scheme->stage_count - 1;
  if (marks) sweep.troubled = marks->view;
  CentraSweepResult result = {0};
  (scheme->staggered ? kernels->staggered : kernels->semi_discrete)(&sweep, &result);

  for (int axis = 0; axis < kernels->dim; axis++)
    findings->rate = fmax(findings->rate, result.speed[axis] / solver->grid->spacing[axis]);
  if (result.inadmissible) findings->inadmissible = 1;
}

CentraStatus solver_share(Solver *solver, Findings *findings) {
  CentraStatus status = findings->error != 0 ? CENTRA_FAILED : CENTRA_OK;
  double start = MPI_Wtime();
  MPI_Allreduce(MPI_IN_PLACE, findings, sizeof *findings / sizeof(double), MPI_DOUBLE, MPI_MAX,
                solver->grid->comm);
  solver->clock.seconds[PHASE_REDUCTION] += MPI_Wtime() - start;
  return findings->error != 0 ? parallel_agree(solver->grid->comm, status) : CENTRA_OK;
}

const Field *solver_primitives(Solver *solver) {
  const CentraKernels *kernels = solver->physics->kernels;
  Field *plain = &solver->state, *result = &solver->work[0];
  if (plain->staggered) {
    /* A first-order step of no length is the plain average, and reads no ghost cell that is given. */
    halo_begin(&solver->halo, plain);
    halo_end(&solver->halo, plain);
    boundary_fill_marks(solver->boundary, plain, solver->clock.time);
    CentraSweep sweep = plan_sweep(solver, plain, result, solver->clock.time, 0);
    sweep.theta = 0;
    kernels->staggered(&sweep, &(CentraSweepResult){0});
    plain = result;
  }
  field_map(kernels->to_primitive, physics_at(solver->physics, solver->clock.time), plain, result);
  return result;
}
