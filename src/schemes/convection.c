#include "schemes/convection.h"

#include "base/parallel.h"
#include "schemes/constrained_transport.h"
#include "state/admissible.h"

static int force_vars(const Physics *physics) {
  const bool forced = physics->uneven_bed || physics->swept_gravity || physics->products || physics->friction;
  return forced ? physics->kernels->vars : 0;
}

static int induction_vars(const Scheme *scheme) { return scheme->margin ? INDUCTION_VARS : 0; }

static CentraStatus allocate(const Space *space, SweepOutputs *outputs) {
  TRY(field_create(space->mesh, force_vars(space->physics), &outputs->body_force));
  return field_create(space->mesh, induction_vars(space->scheme), &outputs->induction);
}

CentraStatus convection_create(Space *space, Convection *convection) {
  *convection = (Convection){space};
  TRY(parallel_agree(space->mesh->comm, allocate(space, &convection->outputs)));
  return space->scheme->traits->basis ? collocation_create(space, &convection->collocation) : CENTRA_OK;
}

void convection_free(Convection *convection) {
  field_free(&convection->outputs.body_force);
  field_free(&convection->outputs.induction);
  collocation_free(&convection->collocation);
}

int convection_doubles_per_cell(const Scheme *scheme, const Physics *physics) {
  return force_vars(physics) + induction_vars(scheme) +
         (scheme->traits->basis ? COLLOCATION_COPIES * physics->kernels->vars : 0);
}

StageReport convection_stage(Convection *convection, const Stage *stage) {
  Space *space = convection->space;
  const Scheme *scheme = space->scheme;
  assert(stage->out != stage->in && stage->out != stage->base);
  /* A sweep checks what it computes, which is of no use if that is amended afterwards. */
  const bool amended = scheme->margin || scheme->traits->basis || stage->increment;
  Stage fluxes = *stage;
  fluxes.check &= !amended;
  stage->out->staggered = scheme->traits->staggered && !stage->in->staggered;
  StageReport report = scheme->traits->basis ? collocation_stage(&convection->collocation, &fluxes)
                                             : sweep_stage(space, &fluxes, &convection->outputs);
  if (scheme->margin) transport_update(space, stage, &convection->outputs.induction);
  if (stage->increment) field_add(stage->out, stage->weight, stage->increment);
  if (stage->check && amended) report.inadmissible = state_has_fault(stage->out, space->physics, stage->time);
  return report;
}

void convection_book(const Convection *convection, const Stage *stage, double share, Ledger *ledger) {
  const Space *space = convection->space;
  const Physics *physics = space->physics;
  for (int axis = 0; axis < space->mesh->domain->dim; axis++) {
    if (space->scheme->traits->staggered) {
      space_book_shares(space, axis, share, ledger);
    } else if (space->scheme->family != CENTRA_ONE_AXIS || axis == stage->axis) {
      space_book_fluxes(space, axis, share * stage->dt, ledger);
    }
  }
  if (!convection->outputs.body_force.memory) return;
  bool forced[CENTRA_MAX_VARS] = {0}; /* a force leaves the mass and its tracers alone; a product need not */
  for (int k = !physics->products; k < physics_first_tracer(physics); k++) forced[k] = true;
  ledger_book_cells(ledger, space->scales, forced, share, &convection->outputs.body_force, NULL);
}

bool convection_books_all(const Convection *convection) {
  const Space *space = convection->space;
  return !space->scheme->traits->basis && !space->physics->hamilton_jacobi &&
         space->physics->kernels->table_version > 1;
}

/* A first-order step of no length is the plain average, and reads no ghost cell that is given. */
void convection_unstagger(Convection *convection, Field *state, double time, Field *plain) {
  Space *space = convection->space;
  space_fill_ghosts(space, state, OF_COPIES, time);
  plain->staggered = false;
  EACH_PATCH(patch, space->mesh) {
    CentraSweep sweep = space_sweep(space, patch, state, plain, time, 0);
    sweep.theta = 0;
    space->physics->kernels->sweeps[CENTRA_STAGGERED](&sweep, &(CentraSweepResult){0});
  }
}
