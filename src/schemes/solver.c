#include "schemes/solver.h"

#include "base/parallel.h"
#include "schemes/collocation.h"
#include "schemes/implicit_diffusion.h"
#include "schemes/poisson.h"

typedef struct {
  Field *field;
  int vars; /* 0 for one that the problem has no use for */
} Need;

enum { NEED_COUNT = 16 + MOST_REGISTERS };

static void list_needs(Solver *solver, Need needs[NEED_COUNT]) {
  const Physics *physics = solver->physics;
  const Terms *terms = &physics->terms;
  const int vars = physics->kernels->vars, with_terms = vars * physics_has_terms(physics),
            in_turn = terms->diffusion && terms->source_slides ? vars : 0;
  const Need fixed[NEED_COUNT - MOST_REGISTERS] = {
      {&solver->state, vars},
      {&solver->induction, solver->scheme.margin ? 3 : 0},
      {&solver->shown, terms->diffusion || physics->kernels->potential ? vars : 0},
      {&solver->held, terms->diffusion * vars},
      {&solver->linearised, terms->diffusion * vars},
      {&solver->push, with_terms},
      {&solver->gain, with_terms},
      {&solver->error, with_terms},
      {&solver->forcing, terms->diffusion || terms->stiff_source ? vars : 0},
      {&solver->turns[0], in_turn},
      {&solver->turns[1], in_turn},
      {&solver->body_force,
       physics->uneven_bed || physics->swept_gravity || physics->products || physics->friction ? vars : 0},
      {&solver->equilibrium, solver->scheme.balanced * vars},
      {&solver->drift[0], solver->scheme.balanced * vars},
      {&solver->drift[1], solver->scheme.balanced * with_terms},
      {&solver->drift[2], solver->scheme.balanced * with_terms}};
  for (int n = 0; n < COUNT_OF(fixed); n++) *needs++ = fixed[n];
  for (int n = 0; n < MOST_REGISTERS; n++)
    *needs++ = (Need){&solver->work[n], n < scheme_registers(&solver->scheme, physics) ? vars : 0};
}

static CentraStatus allocate_fields(Solver *solver) {
  Need needs[NEED_COUNT];
  list_needs(solver, needs);
  for (int n = 0; n < NEED_COUNT; n++) {
    if (needs[n].vars) TRY(field_create(solver->grid, needs[n].vars, needs[n].field));
  }
  TRY(side_faces_create(solver->boundary, solver->grid, &solver->sides));
  return halo_create(solver->grid, solver->state.vars, &solver->halo);
}

CentraStatus solver_allocate(Solver *solver) {
  TRY(parallel_agree(solver->grid->comm, allocate_fields(solver)));
  if (solver->scheme.basis) TRY(collocation_create(solver));
  if (solver->physics->kernels->potential) TRY(poisson_create(solver));
  return implicit_diffusion_prepare(solver);
}

void solver_free(Solver *solver) {
  if (!solver->physics) return;
  Need needs[NEED_COUNT];
  list_needs(solver, needs);
  for (int n = 0; n < NEED_COUNT; n++) field_free(needs[n].field);
  field_free(&solver->marks);
  side_faces_free(&solver->sides);
  implicit_diffusion_free(solver);
  poisson_free(solver);
  collocation_free(solver);
  halo_free(&solver->halo);
}

int solver_doubles_per_cell(const Scheme *scheme, const Physics *physics) {
  Need needs[NEED_COUNT];
  list_needs(&(Solver){.physics = physics, .scheme = *scheme}, needs);
  /* The implicit solver has two fields of its own, and a spectral scheme four. */
  int doubles = (2 * physics->terms.diffusion + (scheme->basis ? 4 : 0)) * physics->kernels->vars;
  for (int n = 0; n < NEED_COUNT; n++) doubles += needs[n].vars;
  return doubles;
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
    sweep.lower[axis] = grid->shape.lower[axis];
    sweep.upper[axis] = grid->shape.upper[axis];
    sweep.gravity[axis] = solver->physics->swept_gravity ? solver->physics->gravity[axis] : 0;
    sweep.periodic[axis] = grid->shape.periodic[axis];
  }
  return sweep;
}

void solver_maximise(Solver *solver, double *values, int count) {
  double start = MPI_Wtime();
  MPI_Allreduce(MPI_IN_PLACE, values, count, MPI_DOUBLE, MPI_MAX, solver->grid->comm);
  solver->clock.seconds[PHASE_REDUCTION] += MPI_Wtime() - start;
}

CentraStatus solver_share(Solver *solver, Findings *findings) {
  CentraStatus status = findings->error != 0 ? CENTRA_FAILED : CENTRA_OK;
  solver_maximise(solver, (double *)findings, sizeof *findings / sizeof(double));
  return findings->error != 0 ? parallel_agree(solver->grid->comm, status) : CENTRA_OK;
}

void solver_raise_rate(const Solver *solver, CentraLine line, const double *states, ptrdiff_t stride,
                       double *rate) {
  double speed[2][PIECE];
  physics_map(solver->physics->kernels->speed, line, states, stride, speed[0], PIECE);
  for (int axis = 0; axis < solver->grid->shape.dim; axis++) {
    double fastest = 0;
    for (int i = 0; i < line.count; i++) fastest = speed[axis][i] > fastest ? speed[axis][i] : fastest;
    *rate = fmax(*rate, fastest / solver->grid->spacing[axis]);
  }
}

bool solver_warns_first(Solver *solver, Warning warning) {
  const bool first = !(solver->warned & warning);
  solver->warned |= warning;
  return first;
}

void solver_exchange(Solver *solver, Field *field) {
  double start = MPI_Wtime();
  halo_begin(&solver->halo, field);
  halo_end(&solver->halo, field);
  solver->clock.seconds[PHASE_HALO] += MPI_Wtime() - start;
}

void solver_extend(Solver *solver, Field *field, double time) {
  solver_exchange(solver, field);
  boundary_fill_marks(solver->boundary, field, time);
}

const Field *solver_fields(Solver *solver) {
  const CentraKernels *kernels = solver->physics->kernels;
  Field *plain = &solver->state, *result = &solver->work[0];
  if (plain->staggered) {
    /* A first-order step of no length is the plain average, and reads no ghost cell that is given. */
    solver_extend(solver, plain, solver->clock.time);
    result->staggered = false;
    CentraSweep sweep = solver_sweep(solver, plain, result, solver->clock.time, 0);
    sweep.theta = 0;
    kernels->sweeps[CENTRA_STAGGERED](&sweep, &(CentraSweepResult){0});
    plain = result;
  }
  field_map(kernels->to_fields, physics_at(solver->physics, solver->clock.time), plain, result);
  return result;
}
