#include "schemes/curl.h"

#include <centra/kernels/scalar.h>

#include "base/number.h"
#include "base/parallel.h"

/* Between v[-step] and v[0]: the mean over that interval of the polynomial through the points v. */
static inline double interval_mean(bool high, const double *v, ptrdiff_t step) {
  double inner = v[-step] + v[0];
  if (!high) return 0.5 * inner;
  return 0.5 * inner +
         (93 * (inner - (v[-2 * step] + v[step])) - 11 * (inner - (v[-3 * step] + v[2 * step]))) *
             (1.0 / 1440);
}

/* Between v[-step] and v[0]: the point value of the polynomial whose means are v, where it is smooth. */
static inline double corner_value(bool high, const double *v, ptrdiff_t step) {
  double inner = v[-step] + v[0];
  if (!high) return 0.5 * inner;
  CentraVariation lower = centra_variation(v[-3 * step], v[-2 * step], v[-step], v[0], v[step]);
  CentraVariation upper = centra_variation(v[-2 * step], v[-step], v[0], v[step], v[2 * step]);
  double trust =
      centra_trust((CentraVariation){lower.first + upper.first, lower.third + upper.third}, fabs(inner));
  return 0.5 * inner + trust *
                           (8 * (inner - (v[-2 * step] + v[step])) - (inner - (v[-3 * step] + v[2 * step]))) *
                           (1.0 / 60);
}

CENTRA_INLINE void fill_corner_row(bool high, const Field *induction, int j) {
  const ptrdiff_t up = induction->view.row_stride, stride = induction->view.var_stride;
  const int reach = high ? 2 : 0, last = field_count(induction, 0) + reach;
  const double *across_x = field_cell(induction, (int[]){0, j}), *across_y = across_x + stride;
  double *restrict corner = field_cell(induction, (int[]){0, j}) + 2 * stride;
  for (int i = -reach; i <= last; i++)
    corner[i] = 0.5 * (corner_value(high, across_x + i, up) - corner_value(high, across_y + i, 1));
}

CENTRA_INLINE void update_row(bool high, const Solver *solver, const Stage *stage, int j) {
  const int cell[2] = {0, j}, count = field_count(stage->in, 0);
  const ptrdiff_t up = solver->induction.view.row_stride, stride = stage->in->view.var_stride;
  const double *corner = field_cell(&solver->induction, cell) + 2 * solver->induction.view.var_stride,
               weight = stage->weight;
  for (int axis = 0; axis < 2; axis++) {
    const ptrdiff_t offset = (solver->physics->kernels->magnetic + axis) * stride, along = axis ? up : 1,
                    across = axis ? 1 : up;
    const double *in = field_cell(stage->in, cell) + offset,
                 *base = weight == 1 ? in : field_cell(stage->base, cell) + offset;
    const double ratio = (axis ? -stage->dt : stage->dt) / solver->grid->spacing[1 - axis];
    double *restrict out = field_cell(stage->out, cell) + offset;
    for (int i = 0; i < count; i++) {
      double change = ratio * (interval_mean(high, corner + i + along + across, along) -
                               interval_mean(high, corner + i + along, along));
      out[i] = base[i] + weight * ((in[i] - base[i]) + change);
    }
  }
}

/* A wall is a perfect conductor: no electric field runs along it, so the field that enters it stays. */
static void ground_corners(const Solver *solver, int j) {
  double *corner = field_cell(&solver->induction, (int[]){0, j}) + 2 * solver->induction.view.var_stride;
  const int reach = solver->scheme.order > 2 ? 2 : 0;
  for (int n = 0; n < 4; n++) {
    const int axis = n / 2;
    const CentraSide *side = &solver->sides.of[axis][n % 2];
    if (!side->wall || !solver->boundary->sides[axis][n % 2].tied || (axis && j != side->face)) continue;
    const bool whole = !solver->boundary->sides[axis][n % 2].kinds;
    for (int i = axis ? -reach : j; i <= (axis ? side->count + reach : j); i++) {
      if (whole || (!reach && side->wall[i - 1] && side->wall[i])) corner[axis ? i : side->face] = 0;
    }
  }
}

CENTRA_INLINE void update_as(bool high, const Solver *solver, const Stage *stage) {
  const int reach = high ? 2 : 0;
  for (int j = -reach; j <= field_count(stage->in, 1) + reach; j++) {
    fill_corner_row(high, &solver->induction, j);
    ground_corners(solver, j);
    if (j > reach) update_row(high, solver, stage, j - reach - 1);
  }
}

/* The flux of the tangential field through a side is no longer the one that the sweep reported. */
static void report_sides(const Solver *solver) {
  const Field *induction = &solver->induction;
  for (int n = 0; n < 4; n++) {
    const int axis = n / 2, k = solver->physics->kernels->magnetic + 1 - axis;
    const CentraSide *side = &solver->sides.of[axis][n % 2];
    const ptrdiff_t along = axis ? 1 : induction->view.row_stride;
    const double *corner = field_cell(induction, (int[]){!axis * side->face, axis * side->face}) +
                           2 * induction->view.var_stride;
    for (int i = 0; side->flux && i < side->count; i++)
      side->flux[k * side->stride + i] =
          (axis ? -1 : 1) * interval_mean(solver->scheme.order > 2, corner + (i + 1) * along, along);
  }
}

void curl_update(Solver *solver, const Stage *stage) {
  if (solver->scheme.order > 2) {
    update_as(true, solver, stage);
  } else {
    update_as(false, solver, stage);
  }
  report_sides(solver);
}

/* At the lower corner of a cell. */
static double divergence_at(const Solver *solver, const int cell[2]) {
  const Field *state = &solver->state;
  const double *along_x =
      field_cell(state, cell) + solver->physics->kernels->magnetic * state->view.var_stride;
  const double *along_y = along_x + state->view.var_stride, *spacing = solver->grid->spacing;
  const ptrdiff_t up = state->view.row_stride;
  const bool high = solver->scheme.order > 2;
  if (solver->grid->shape.dim == 1) return (along_x[0] - along_x[-1]) / spacing[0];
  return (interval_mean(high, along_x, up) - interval_mean(high, along_x - 1, up)) / spacing[0] +
         (interval_mean(high, along_y, 1) - interval_mean(high, along_y - up, 1)) / spacing[1];
}

double curl_greatest_divergence(Solver *solver) {
  const Grid *grid = solver->grid;
  const int reach = solver->scheme.order > 2 && grid->shape.dim == 2 ? 3 : 1;
  int from[2] = {0, 0}, to[2] = {grid->count[0], grid->count[1]}, cell[2];
  for (int axis = 0; axis < 2; axis++) {
    if (axis >= grid->shape.dim || grid->shape.periodic[axis]) continue;
    from[axis] = (int)fmax(0, reach - grid->first[axis]);
    to[axis] = (int)fmin(to[axis], grid->shape.cells[axis] - reach + 1 - grid->first[axis]);
  }
  solver_extend(solver, &solver->state, solver->clock.time);
  double greatest = 0;
  for (cell[1] = from[1]; cell[1] < to[1]; cell[1]++) {
    for (cell[0] = from[0]; cell[0] < to[0]; cell[0]++)
      greatest = centra_max(greatest, fabs(divergence_at(solver, cell)));
  }
  MPI_Allreduce(MPI_IN_PLACE, &greatest, 1, MPI_DOUBLE, MPI_MAX, grid->comm);
  return greatest;
}

void curl_warn_of_divergence(Solver *solver) {
  const int first = solver->physics->kernels->magnetic;
  double divergence = curl_greatest_divergence(solver), largest = 0;
  EACH_SEGMENT(segment, &solver->state) {
    const double *along_x = field_values(&solver->state, segment, first),
                 *along_y = field_values(&solver->state, segment, first + 1);
    for (int i = 0; i < segment.count; i++) largest = fmax(largest, fabs(along_x[i]) + fabs(along_y[i]));
  }
  solver_maximise(solver, &largest, 1);
  if (divergence * solver->grid->spacing[0] > 1e-3 * largest)
    parallel_warn(solver->grid->comm,
                  "the initial data have |div B| up to %s, which the scheme keeps and does not remove",
                  BRIEF(divergence));
}

static void sample_corners(Program *potential, int reach, Field *corners) {
  const Grid *grid = corners->grid;
  const int rows = grid->shape.dim == 2 ? grid->count[1] + reach : 0;
  for (int j = grid->shape.dim == 2 ? -reach : 0; j <= rows; j++) {
    for (int first = -reach; first <= grid->count[0] + reach; first += PIECE) {
      double x[PIECE];
      CentraLine line = {.at.y = grid_unwrapped_coordinate(grid, 1, j, -0.5), .along = x};
      for (; line.count < PIECE && first + line.count <= grid->count[0] + reach; line.count++)
        x[line.count] = grid_unwrapped_coordinate(grid, 0, first + line.count, -0.5);
      program_evaluate(potential, line, field_cell(corners, (int[]){first, j}), 0);
    }
  }
}

CentraStatus curl_add_potential(Program *potential, const Scheme *scheme, int first, Field *fields) {
  const Grid *grid = fields->grid;
  const bool flat = grid->shape.dim == 1, high = scheme->order > 2 && !flat;
  Field corners;
  TRY(field_create(grid, 1, &corners));
  sample_corners(potential, high ? 2 : 0, &corners);
  const ptrdiff_t up = flat ? 0 : corners.view.row_stride;
  EACH_SEGMENT(segment, fields) {
    const double *corner = field_cell(&corners, segment.cell);
    double *along_x = field_values(fields, segment, first),
           *along_y = field_values(fields, segment, first + 1);
    for (int i = 0; i < segment.count; i++) {
      along_x[i] += (interval_mean(high, corner + i + 1 + up, 1) - interval_mean(high, corner + i + 1, 1)) /
                    grid->spacing[1];
      along_y[i] -=
          (interval_mean(high, corner + i + 1 + up, up) - interval_mean(high, corner + i + up, up)) /
          grid->spacing[0];
    }
  }
  field_free(&corners);
  return CENTRA_OK;
}
