#include "schemes/collocation.h"

#include <stdlib.h>

#include "base/parallel.h"
#include "sides/fill.h"

/* With less, the aliasing of a nonlinear flux blows up at the ends of a Legendre grid. */
static const double POLYNOMIAL_STRENGTH = 2.5;

static double strength(const Space *space) {
  return space->scheme->viscosity * (space->mesh->domain->weights ? POLYNOMIAL_STRENGTH : 1);
}

static size_t whole_size(const Lines *lines) {
  return (size_t)lines->owned * (size_t)lines->mesh->domain->cells[lines->axis];
}

static CentraStatus allocate(const Space *space, Collocation *self) {
  const Domain *domain = space->mesh->domain;
  size_t largest = 1;
  for (int axis = 0; axis < domain->dim; axis++) {
    TRY(line_operator_create(domain->weights ? &domain->lobatto : NULL, domain->cells[axis],
                             domain->upper[axis] - domain->lower[axis], space->scheme->viscosity_order,
                             &self->along[axis]));
    TRY(field_create(space->mesh, space->physics->kernels->vars, &self->rate[axis]));
    if (whole_size(&self->lines[axis]) > largest) largest = whole_size(&self->lines[axis]);
  }
  return ALLOCATE(self->whole, 3 * largest);
}

CentraStatus collocation_create(Space *space, Collocation *self) {
  self->space = space;
  for (int axis = 0; axis < space->mesh->domain->dim; axis++)
    TRY(lines_create(space->mesh, axis, space->physics->kernels->vars, &self->lines[axis]));
  return parallel_agree(space->mesh->comm, allocate(space, self));
}

void collocation_free(Collocation *self) {
  for (int axis = 0; axis < 2; axis++) {
    lines_free(&self->lines[axis]);
    line_operator_destroy(self->along[axis]);
    field_free(&self->rate[axis]);
  }
  free(self->whole);
}

/* The rate of a wave speed of 1. Polynomial nodes crowd at the ends, where the boundary acts at the
 * inverse of a node's weight. */
static double rate_per_speed(const Space *space) {
  const Domain *domain = space->mesh->domain;
  double rate = 0;
  for (int axis = 0; axis < domain->dim; axis++) rate += 1 / domain->spacing[axis];
  rate *= fmax(1, strength(space));
  return domain->weights ? fmax(rate, 0.3 / (domain->weights[0] * domain->spacing[0])) : rate;
}

static double fastest_speed(const Space *space, const Field *state, double time) {
  double speed[2][PIECE], fastest = 0;
  EACH_SEGMENT(segment, state) {
    field_apply(space->physics->kernels->speed, physics_at(space->physics, time), state, segment, speed[0],
                PIECE);
    for (int axis = 0; axis < space->mesh->domain->dim; axis++) {
      for (int i = 0; i < segment.count; i++) fastest = speed[axis][i] > fastest ? speed[axis][i] : fastest;
    }
  }
  return fastest;
}

/* The flux at an end becomes that of Kurganov and Tadmor between the node and the ghost on top of it.
 * So what flows in is imposed, and what flows out is left alone; a wall lets no even variable through.
 * Returns the speed there. */
static double impose_boundary(const Space *space, const Stage *stage, int end, Field *rate) {
  const Patch *patch = space->mesh->patches;
  const CentraKernels *kernels = space->physics->kernels;
  const SideKind *kind = space->boundary->sides[0][end].kind;
  const Segment pair = {patch, .cell = {end ? patch->count[0] - 1 : -1}, .count = 2};
  const double reach = 0.5 / (patch->domain->weights[0] * patch->domain->spacing[0]);
  double flux[CENTRA_MAX_VARS][2], speeds[2];
  field_apply(kernels->flux[0], physics_at(space->physics, stage->time), stage->in, pair, flux[0], 2);
  field_apply(kernels->speed, physics_at(space->physics, stage->time), stage->in, pair, speeds, 2);
  const double speed = fmax(speeds[0], speeds[1]);
  for (int k = 0; k < kernels->vars; k++) {
    const double *u = field_values(stage->in, pair, k), jump = u[1] - u[0];
    const bool closed = kind && kind->traits & SIDE_CLOSED && !kernels->info->odd[0][k];
    field_values(rate, pair, k)[!end] -=
        reach *
        (closed ? (end ? -2 : 2) * flux[k][!end] : (flux[k][1] - flux[k][0]) + (end ? -speed : speed) * jump);
  }
  return speed;
}

static void differentiate(Collocation *self, const Stage *stage, int axis) {
  const Space *space = self->space;
  Lines *lines = &self->lines[axis];
  double *flux = self->whole, *values = flux + whole_size(lines), *rates = values + whole_size(lines);
  const double speed = strength(space) * space->scales->wave_rate / rate_per_speed(space);
  field_map(space->physics->kernels->flux[axis], physics_at(space->physics, stage->time), stage->in,
            &self->rate[axis]);
  lines_gather(lines, &self->rate[axis], flux);
  lines_gather(lines, stage->in, values);
  for (size_t first = 0; first < whole_size(lines); first += (size_t)space->mesh->domain->cells[axis])
    line_operator_apply(self->along[axis], flux + first, values + first, speed, rates + first);
  lines_scatter(lines, rates, &self->rate[axis]);
}

static void update(const Collocation *self, const Stage *stage) {
  const bool flat = stage->in->mesh->domain->dim == 1;
  EACH_SEGMENT(segment, stage->in) {
    for (int k = 0; k < stage->in->vars; k++) {
      const double *in = field_values(stage->in, segment, k), *base = field_values(stage->base, segment, k),
                   *along_x = field_values(&self->rate[0], segment, k),
                   *along_y = field_values(&self->rate[!flat], segment, k);
      double *out = field_values(stage->out, segment, k);
      for (int i = 0; i < segment.count; i++)
        out[i] = base[i] +
                 stage->weight * ((in[i] - base[i]) + stage->dt * (along_x[i] + (flat ? 0 : along_y[i])));
    }
  }
}

StageReport collocation_stage(Collocation *self, const Stage *stage) {
  Space *space = self->space;
  const Patch *patch = space->mesh->patches;
  space_exchange(space, stage->in);
  const bool bad_side =
      sides_fill_state(space->boundary, stage->in, patch, stage_ghost_time(stage)) != CENTRA_OK;
  double fastest = fastest_speed(space, stage->in, stage->time);
  for (int axis = 0; axis < patch->domain->dim; axis++) differentiate(self, stage, axis);
  for (int end = 0; patch->domain->weights && end < 2; end++) {
    if (space->mesh->partition.place[0] == end * (space->mesh->partition.parts[0] - 1))
      fastest = fmax(fastest, impose_boundary(space, stage, end, &self->rate[0]));
  }
  update(self, stage);
  return (StageReport){fastest * rate_per_speed(space), .bad_side = bad_side};
}
