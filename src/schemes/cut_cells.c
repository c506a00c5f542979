#include "schemes/cut_cells.h"

#include <string.h>

#include "sides/fill.h"

/* One pass of a kernel over the band. */
typedef struct {
  const Field *in, *base, *body_force;
  Field *out;
  const Field *troubled;
  double time, dt, weight;
  int part, parts;
  const Field *terms;
} Pass;

/* The sides are as the last sweep was told of them. */
static void run_pass(const Space *space, CentraSweepKernel *kernel, const Pass *pass,
                     CentraSweepResult *result) {
  EACH_PATCH(patch, space->mesh) {
    if (!band_described(&space->bands[patch->index])) continue;
    CentraSweep sweep = space_sweep(space, patch, pass->in, pass->out, pass->time, pass->dt);
    memcpy(sweep.sides, space->faces[patch->index].of, sizeof sweep.sides);
    if (pass->base) sweep.base = field_view(pass->base, patch);
    if (pass->body_force) sweep.body_force = field_view(pass->body_force, patch);
    if (pass->terms) sweep.terms = field_view(pass->terms, patch);
    if (pass->troubled) sweep.troubled = field_view(pass->troubled, patch);
    sweep.weight = pass->weight, sweep.part = pass->part, sweep.parts = pass->parts;
    kernel(&sweep, result);
  }
}

/* Only the ghost cells of the bands count. */
static void fill_near_bands(Space *space, Field *field, GhostContent content, GhostTime when) {
  space_exchange(space, field);
  EACH_PATCH(patch, space->mesh) {
    if (space->bands[patch->index].meets_side)
      sides_fill_unchecked(space->boundary, field, patch, content, when);
  }
}

static void advance(Space *space, const Pass *pass, CentraSweepResult *result) {
  run_pass(space, space->physics->kernels->band_advance, pass, result);
  fill_near_bands(space, pass->out, OF_COPIES, (GhostTime){pass->time});
  run_pass(space, space->physics->kernels->band_merge, pass, result);
}

/* The cells next to the band have taken the whole step, of which the band has taken this share. */
static void interpolate_surroundings(const Space *space, const Stage *stage, double share) {
  EACH_PATCH(patch, space->mesh) {
    const CentraBand *band = &space->bands[patch->index].described;
    for (int n = 0; n < band->count; n++) {
      const int i = band->cells[n].index[0], j = band->cells[n].index[1];
      if (band->cells[n].own || i < 0 || j < 0 || i >= patch->count[0] || j >= patch->count[1]) continue;
      const double *in = field_cell(stage->in, patch, i, j, 0),
                   *base = field_cell(stage->base, patch, i, j, 0),
                   *out = field_cell(stage->out, patch, i, j, 0);
      double *interim = field_cell(&space->interim, patch, i, j, 0);
      for (ptrdiff_t at = 0; at < stage->in->vars * patch->stride; at += patch->stride) {
        const double after = stage->weight == 1 ? out[at] : base[at] + (out[at] - base[at]) / stage->weight;
        interim[at] = in[at] + share * (after - in[at]);
      }
    }
  }
}

void cut_cells_prepare(Space *space) {
  space->cramped = false;
  EACH_PATCH(patch, space->mesh) space->cramped |= space->bands[patch->index].cramped;
  MPI_Allreduce(MPI_IN_PLACE, &space->cramped, 1, MPI_C_BOOL, MPI_LOR, space->mesh->comm);
}

/* The band has no corner transport, and so takes such a step in two parts. Cracks and corners need one more.
 */
void cut_cells_stage(Space *space, const Stage *stage, const Field *body_force, CentraSweepResult *result) {
  const int parts = 1 + (space->scheme->family == CENTRA_CORNER_TRANSPORT) + space->cramped;
  Pass pass = {stage->in,   stage->base,       body_force, &space->interim, stage->troubled,
               stage->time, stage->dt / parts, 1,          .parts = parts,  stage->terms};
  while (pass.part < parts - 1) {
    advance(space, &pass, result);
    interpolate_surroundings(space, stage, (double)++pass.part / parts);
    pass.in = &space->interim;
    if (space->scheme->predicts) pass.time += pass.dt;
    fill_near_bands(space, &space->interim, OF_STATE, (GhostTime){pass.time, stage->lead / parts});
  }
  pass.out = stage->out, pass.weight = stage->weight;
  advance(space, &pass, result);
}

void cut_cells_diffuse(Space *space, const Field *fields, double time, double dt, Field *out) {
  const Pass pass = {fields, out, .out = &space->interim, .time = time, dt, .parts = 1};
  run_pass(space, space->physics->kernels->band_diffuse, &pass, NULL);
  fill_near_bands(space, &space->interim, OF_COPIES, (GhostTime){time});
  run_pass(space, space->physics->kernels->band_spread, &pass, NULL);
}

void cut_cells_add_force(Space *space, const Field *in, GhostContent content, double time, double force[2]) {
  const CentraKernels *kernels = space->physics->kernels;
  const Domain *domain = space->mesh->domain;
  ExactSum sums[2] = {0};
  EACH_PATCH(patch, space->mesh)
  side_faces_describe(&space->faces[patch->index], space->boundary, in, patch, (GhostTime){time},
                      content == OF_FIELDS, &(CentraSweep){0});
  run_pass(space, content == OF_FIELDS ? kernels->band_diffuse : kernels->band_advance,
           &(Pass){in, .out = &space->interim, .time = time, .parts = 1}, &(CentraSweepResult){0});
  EACH_PATCH(patch, space->mesh) {
    const CentraBand *band = &space->bands[patch->index].described;
    for (int n = 0; n < 2 * band->count; n++) {
      if (band->cells[n / 2].own) exact_sum_add_one(&sums[n % 2], band->forces[n / 2][n % 2]);
    }
  }
  exact_sum_reduce(sums, 2, space->mesh->comm);
  for (int axis = 0; axis < (domain->curvature ? 1 : 2); axis++) /* round an axis, radial forces cancel */
    force[axis] += exact_sum_value(&sums[axis]) * domain_cell_volume(domain);
}
