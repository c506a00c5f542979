#include "schemes/collocation.h"

#include <math.h>
#include <stdlib.h>

#include "base/parallel.h"
#include "grid/lines.h"
#include "spectral/viscosity.h"

typedef struct Collocation {
  Lines lines[2];
  LineOperator *along[2];
  double *whole; /* the lines of the flux, the state and the rate */
  Field rate[2];
} Collocation;

/* With less, the aliasing of a nonlinear flux blows up at the ends of a Legendre grid. */
static const double POLYNOMIAL_STRENGTH = 2.5;

static double strength(const Solver *solver) {
  return solver->scheme.viscosity * (solver->grid->weights ? POLYNOMIAL_STRENGTH : 1);
}

static size_t whole_size(const Lines *lines) {
  return (size_t)lines->owned * (size_t)lines->grid->shape.cells[lines->axis];
}

static CentraStatus allocate(const Solver *solver, Collocation *self) {
  const Grid *grid = solver->grid;
  size_t largest = 1;
  for (int axis = 0; axis < grid->shape.dim; axis++) {
    TRY(line_operator_create(grid->weights ? &grid->lobatto : NULL, grid->shape.cells[axis],
                             grid->shape.upper[axis] - grid->shape.lower[axis],
                             solver->scheme.viscosity_order, &self->along[axis]));
    TRY(field_create(grid, solver->state.vars, &self->rate[axis]));
    if (whole_size(&self->lines[axis]) > largest) largest = whole_size(&self->lines[axis]);
  }
  return ALLOCATE(self->whole, 3 * largest);
}

CentraStatus collocation_create(Solver *solver) {
  const Grid *grid = solver->grid;
  TRY(parallel_agree(grid->comm, ALLOCATE(solver->collocation, 1)));
  if (!solver->collocation) return CENTRA_FAILED;
  for (int axis = 0; axis < grid->shape.dim; axis++)
    TRY(lines_create(grid, axis, solver->state.vars, &solver->collocation->lines[axis]));
  return parallel_agree(grid->comm, allocate(solver, solver->collocation));
}

void collocation_free(Solver *solver) {
  Collocation *self = solver->collocation;
  for (int axis = 0; self && axis < 2; axis++) {
    lines_free(&self->lines[axis]);
    line_operator_destroy(self->along[axis]);
    field_free(&self->rate[axis]);
  }
  if (self) free(self->whole);
  free(self);
}

/* The rate of a wave speed of 1. Polynomial nodes crowd at the ends, where the boundary acts at the
 * inverse of a node's weight. */
static double rate_per_speed(const Solver *solver) {
  const Grid *grid = solver->grid;
  double rate = 0;
  for (int axis = 0; axis < grid->shape.dim; axis++) rate += 1 / grid->spacing[axis];
  rate *= fmax(1, strength(solver));
  return grid->weights ? fmax(rate, 0.3 / (grid->weights[0] * grid->spacing[0])) : rate;
}

static double fastest_speed(const Solver *solver, const Field *state, double time) {
  double speed[2][PIECE], fastest = 0;
  EACH_SEGMENT(segment, state) {
    physics_map(solver->physics->kernels->speed,
                grid_line(solver->grid, segment, physics_at(solver->physics, time)),
                field_cell(state, segment.cell), state->view.var_stride, speed[0], PIECE);
    for (int axis = 0; axis < solver->grid->shape.dim; axis++) {
      for (int i = 0; i < segment.count; i++) fastest = speed[axis][i] > fastest ? speed[axis][i] : fastest;
    }
  }
  return fastest;
}

/* The flux at an end becomes that of Kurganov and Tadmor between the node and the ghost on top of it.
 * So what flows in is imposed, and what flows out is left alone; a wall lets no even variable through.
 * Returns the speed there. */
static double impose_boundary(const Solver *solver, const Stage *stage, int end, Field *rate) {
  const Grid *grid = solver->grid;
  const CentraKernels *kernels = solver->physics->kernels;
  const Segment pair = {.cell = {end ? grid->count[0] - 1 : -1}, .count = 2};
  const CentraLine line = grid_line(grid, pair, physics_at(solver->physics, stage->time));
  const double *u = field_cell(stage->in, pair.cell), reach = 0.5 / (grid->weights[0] * grid->spacing[0]);
  const ptrdiff_t stride = stage->in->view.var_stride;
  double flux[CENTRA_MAX_VARS][2], speeds[2];
  physics_map(kernels->flux[0], line, u, stride, flux[0], 2);
  physics_map(kernels->speed, line, u, stride, speeds, 2);
  const double speed = fmax(speeds[0], speeds[1]);
  for (int k = 0; k < kernels->vars; k++) {
    double jump = u[k * stride + 1] - u[k * stride];
    const bool closed = solver->boundary->sides[0][end].kind == BOUNDARY_WALL && !kernels->info->odd[0][k];
    field_cell(rate, pair.cell)[k * stride + !end] -=
        reach *
        (closed ? (end ? -2 : 2) * flux[k][!end] : (flux[k][1] - flux[k][0]) + (end ? -speed : speed) * jump);
  }
  return speed;
}

static void differentiate(Solver *solver, const Stage *stage, int axis) {
  Collocation *self = solver->collocation;
  Lines *lines = &self->lines[axis];
  double *flux = self->whole, *values = flux + whole_size(lines), *rates = values + whole_size(lines);
  const double speed = strength(solver) * solver->clock.rate / rate_per_speed(solver);
  field_map(solver->physics->kernels->flux[axis], physics_at(solver->physics, stage->time), stage->in,
            &self->rate[axis]);
  lines_gather(lines, &self->rate[axis], flux);
  lines_gather(lines, stage->in, values);
  for (size_t first = 0; first < whole_size(lines); first += (size_t)solver->grid->shape.cells[axis])
    line_operator_apply(self->along[axis], flux + first, values + first, speed, rates + first);
  lines_scatter(lines, rates, &self->rate[axis]);
}

static void update(const Collocation *self, const Stage *stage) {
  const bool flat = stage->in->grid->shape.dim == 1;
  EACH_SEGMENT(segment, stage->in) {
    for (int k = 0; k < stage->in->vars; k++) {
      const ptrdiff_t offset = k * stage->in->view.var_stride;
      const double *in = field_cell(stage->in, segment.cell) + offset,
                   *base = field_cell(stage->base, segment.cell) + offset;
      const double *along_x = field_cell(&self->rate[0], segment.cell) + offset,
                   *along_y = field_cell(&self->rate[!flat], segment.cell) + offset;
      double *out = field_cell(stage->out, segment.cell) + offset;
      for (int i = 0; i < segment.count; i++)
        out[i] = base[i] +
                 stage->weight * ((in[i] - base[i]) + stage->dt * (along_x[i] + (flat ? 0 : along_y[i])));
    }
  }
}

double collocation_stage(Solver *solver, const Stage *stage) {
  const Grid *grid = solver->grid;
  double fastest = fastest_speed(solver, stage->in, stage->time);
  for (int axis = 0; axis < grid->shape.dim; axis++) differentiate(solver, stage, axis);
  for (int end = 0; grid->weights && end < 2; end++) {
    if (grid->place[0] == end * (grid->parts[0] - 1))
      fastest = fmax(fastest, impose_boundary(solver, stage, end, &solver->collocation->rate[0]));
  }
  update(solver->collocation, stage);
  return fastest * rate_per_speed(solver);
}
