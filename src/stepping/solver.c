#include "stepping/solver.h"

#include "base/parallel.h"
#include "schemes/cut_cells.h"

typedef struct {
  Field *field;
  int vars; /* 0 for one that the problem has no use for */
} Need;

enum { NEED_COUNT = 12 + MOST_REGISTERS };

static void list_needs(Solver *solver, Need needs[NEED_COUNT]) {
  const Physics *physics = solver->physics;
  const int vars = physics->kernels->vars, with_terms = vars * physics_has_terms(physics),
            balanced = solver->scheme->balanced,
            alternates = balanced && solver->scheme->family == CENTRA_ONE_AXIS;
  Equilibrium *equilibrium = &solver->equilibrium;
  const Need fixed[NEED_COUNT - MOST_REGISTERS] = {
      {&solver->state, vars},
      {&solver->increment, with_terms},
      {&solver->implicit_increment, physics->terms.diffusion || physics->terms.stiff_source ? vars : 0},
      {&solver->effects.gain, with_terms},
      {&solver->effects.error, with_terms},
      {&equilibrium->state, balanced * vars},
      {&equilibrium->step.result, balanced * vars},
      {&equilibrium->step.effects.gain, balanced * with_terms},
      {&equilibrium->step.effects.error, balanced * with_terms},
      {&equilibrium->other.result, alternates * vars},
      {&equilibrium->other.effects.gain, alternates * with_terms},
      {&equilibrium->other.effects.error, alternates * with_terms}};
  for (int n = 0; n < COUNT_OF(fixed); n++) *needs++ = fixed[n];
  for (int n = 0; n < MOST_REGISTERS; n++)
    *needs++ = (Need){&solver->registers.fields[n], n < scheme_registers(solver->scheme, physics) ? vars : 0};
}

static CentraStatus allocate_fields(Solver *solver) {
  Need needs[NEED_COUNT];
  list_needs(solver, needs);
  for (int n = 0; n < NEED_COUNT; n++) TRY(field_create(solver->mesh, needs[n].vars, needs[n].field));
  return space_allocate(&solver->space);
}

CentraStatus solver_allocate(Solver *solver) {
  solver->chosen_scheme = solver->scheme;
  solver->space = (Space){solver->mesh,   solver->physics,       solver->boundary,
                          solver->scheme, &solver->clock.scales, &solver->clock.costs};
  TRY(parallel_agree(solver->mesh->comm, allocate_fields(solver)));
  if (solver->physics->solids) cut_cells_prepare(&solver->space);
  TRY(convection_create(&solver->space, &solver->convection));
  if (solver->physics->kernels->potential) TRY(poisson_create(&solver->space, &solver->poisson));
  return terms_create(&solver->space, &solver->clock.matrix, &solver->terms);
}

static CentraStatus refit_fields(Solver *solver, const int *former) {
  TermSolver *terms = &solver->terms;
  Field *const others[] = {&solver->troubled,
                           &solver->convection.outputs.body_force,
                           &terms->diffusion.fields,
                           &terms->diffusion.frozen,
                           &terms->implicit.linearised,
                           &terms->turns[0],
                           &terms->turns[1]};
  Need needs[NEED_COUNT];
  list_needs(solver, needs);
  for (int n = 0; n < NEED_COUNT; n++) {
    if (needs[n].field != &solver->state && needs[n].field != &solver->equilibrium.state)
      TRY(field_refit(needs[n].field));
  }
  for (int n = 0; n < COUNT_OF(others); n++) TRY(field_refit(others[n]));
  solver->equilibrium.step.key = solver->equilibrium.other.key = (SteadyKey){0};
  return space_refit(&solver->space, former);
}

CentraStatus solver_refit(Solver *solver, const int *former) {
  TRY(parallel_agree(solver->mesh->comm, refit_fields(solver, former)));
  if (solver->physics->solids) cut_cells_prepare(&solver->space);
  return CENTRA_OK;
}

void solver_free(Solver *solver) {
  if (!solver->physics) return;
  Need needs[NEED_COUNT];
  list_needs(solver, needs);
  for (int n = 0; n < NEED_COUNT; n++) field_free(needs[n].field);
  field_free(&solver->troubled);
  terms_free(&solver->terms);
  poisson_free(&solver->poisson);
  convection_free(&solver->convection);
  space_free(&solver->space);
}

int solver_doubles_per_cell(const Scheme *scheme, const Physics *physics) {
  Need needs[NEED_COUNT];
  list_needs(&(Solver){.physics = physics, .scheme = scheme}, needs);
  int doubles = space_doubles_per_cell(scheme, physics) + convection_doubles_per_cell(scheme, physics) +
                terms_doubles_per_cell(physics) +
                (physics->kernels->potential ? physics->kernels->vars + POISSON_ARRAYS : 0);
  for (int n = 0; n < NEED_COUNT; n++) doubles += needs[n].vars;
  return doubles;
}

bool solver_warns_first(Solver *solver, Warning warning) {
  const bool first = !(solver->warned & warning);
  solver->warned |= warning;
  return first;
}

Field *solver_fields(Solver *solver) {
  Field *plain = &solver->state, *result = solver_spare(solver, NULL, NULL, NULL);
  if (plain->staggered) {
    convection_unstagger(&solver->convection, plain, solver->clock.time, result);
    plain = result;
  }
  field_map(solver->physics->kernels->to_fields, physics_at(solver->physics, solver->clock.time), plain,
            result);
  return result;
}

void solver_find_force(Solver *solver, double force[2]) {
  const double time = solver->clock.time;
  force[0] = force[1] = 0;
  space_fill_ghosts(&solver->space, &solver->state, OF_STATE, time);
  cut_cells_add_force(&solver->space, &solver->state, OF_STATE, time, force);
  if (solver->physics->sticky_solids)
    diffusion_add_drag(&solver->terms.diffusion, &solver->state, time, force);
}
