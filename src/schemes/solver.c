#include "schemes/solver.h"

#include "base/parallel.h"
#include "schemes/collocation.h"
#include "schemes/implicit_diffusion.h"
#include "schemes/poisson.h"

static CentraStatus allocate_fields(Solver *solver) {
  const Physics *physics = solver->physics;
  const int vars = physics->kernels->vars;
  TRY(field_create(solver->grid, vars, &solver->state));
  for (int n = 0; n < scheme_registers(&solver->scheme, physics); n++)
    TRY(field_create(solver->grid, vars, &solver->work[n]));
  if (solver->scheme.margin) TRY(field_create(solver->grid, 3, &solver->induction));
  if (physics->terms.diffusion || physics->kernels->potential)
    TRY(field_create(solver->grid, vars, &solver->shown));
  if (physics->terms.diffusion) TRY(field_create(solver->grid, vars, &solver->held));
  if (physics->terms.diffusion) TRY(field_create(solver->grid, vars, &solver->linearised));
  return halo_create(solver->grid, vars, &solver->halo);
}

CentraStatus solver_allocate(Solver *solver) {
  TRY(parallel_agree(solver->grid->comm, allocate_fields(solver)));
  if (solver->scheme.basis) TRY(collocation_create(solver));
  if (solver->physics->kernels->potential) TRY(poisson_create(solver));
  return implicit_diffusion_prepare(solver);
}

void solver_free(Solver *solver) {
  Field *fields[] = {&solver->state,     &solver->linearised, &solver->marks,
                     &solver->induction, &solver->shown,      &solver->held};
  for (int n = 0; n < COUNT_OF(fields); n++) field_free(fields[n]);
  for (int n = 0; n < MOST_REGISTERS; n++) field_free(&solver->work[n]);
  implicit_diffusion_free(solver);
  poisson_free(solver);
  collocation_free(solver);
  halo_free(&solver->halo);
}

int solver_doubles_per_cell(const Scheme *scheme, const Physics *physics) {
  int fields = 1 + scheme_registers(scheme, physics) +
               (physics->terms.diffusion      ? 5
                : physics->kernels->potential ? 1
                                              : 0) +
               (scheme->basis ? 4 : 0);
  return fields * physics->kernels->vars + (scheme->margin ? 3 : 0);
}

Field *solver_spare(Solver *solver, const Field *a, const Field *b, const Field *c) {
  Field *field = solver->work;
  while (field == a || field == b || field == c) field++;
  return field;
}

CentraSweep solver_sweep(const Solver *solver, const Field *in, Field *out, double time, double dt) {
  const Grid *grid = solver->grid;
  const Scheme *scheme = &solver->scheme;
  CentraSweep sweep = {
      .in = in->view,
      .out = out->view,
      .at = physics_at(solver->physics, time),
      .dt = dt,
      .order = scheme->order,
      .theta = scheme->theta,
      .shift = out->staggered,
      .flux = scheme->flux,
      .predict = scheme->predict,
      .along_faces = !solver->physics->uneven_bed, /* which would upset the balance with the bed */
      .induction = solver->induction.view,
      .across_jumps = solver->physics->terms.diffusion_jumps,
  };
  for (int axis = 0; axis < 2; axis++) {
    sweep.to[axis] = field_count(out, axis);
    sweep.centres[axis] = grid_centres(grid, axis, in->staggered);
    sweep.faces[axis] = grid_faces(grid, axis, in->staggered);
    sweep.spacing[axis] = grid->spacing[axis];
    sweep.ratio[axis] = dt / grid->spacing[axis];
  }
  return sweep;
}

CentraStatus solver_share(Solver *solver, Findings *findings) {
  CentraStatus status = findings->error != 0 ? CENTRA_FAILED : CENTRA_OK;
  double start = MPI_Wtime();
  MPI_Allreduce(MPI_IN_PLACE, findings, sizeof *findings / sizeof(double), MPI_DOUBLE, MPI_MAX,
                solver->grid->comm);
  solver->clock.seconds[PHASE_REDUCTION] += MPI_Wtime() - start;
  return findings->error != 0 ? parallel_agree(solver->grid->comm, status) : CENTRA_OK;
}

void solver_exchange(Solver *solver, Field *field) {
  double start = MPI_Wtime();
  halo_begin(&solver->halo, field);
  halo_end(&solver->halo, field);
  solver->clock.seconds[PHASE_HALO] += MPI_Wtime() - start;
}

const Field *solver_fields(Solver *solver) {
  const CentraKernels *kernels = solver->physics->kernels;
  Field *plain = &solver->state, *result = &solver->work[0];
  if (plain->staggered) {
    /* A first-order step of no length is the plain average, and reads no ghost cell that is given. */
    solver_exchange(solver, plain);
    boundary_fill_marks(solver->boundary, plain, solver->clock.time);
    result->staggered = false;
    CentraSweep sweep = solver_sweep(solver, plain, result, solver->clock.time, 0);
    sweep.theta = 0;
    kernels->sweeps[CENTRA_STAGGERED](&sweep, &(CentraSweepResult){0});
    plain = result;
  }
  field_map(kernels->to_fields, physics_at(solver->physics, solver->clock.time), plain, result);
  return result;
}
