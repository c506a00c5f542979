#include "state/derived.h"

#include <string.h>

#include "state/statistics.h"

double parabola_slope(const double places[3], const double values[3], int at) {
  const double first = (values[1] - values[0]) / (places[1] - places[0]),
               second = (values[2] - values[1]) / (places[2] - places[1]);
  return first +
         (second - first) * ((places[at] - places[0]) + (places[at] - places[1])) / (places[2] - places[0]);
}

/* Between the centroids of the cells beside it along the axis, or its own where one of those is missing. */
static double slope_near_solid(const Field *fields, Segment cell, int axis, int k) {
  double places[2], values[2];
  for (int end = 0; end < 2; end++) {
    Segment next = cell;
    next.cell[axis] += 2 * end - 1;
    if (segment_kind(next, 0) == CELL_COVERED || patch_is_beyond_side(cell.patch, axis, next.cell[axis]))
      next = cell;
    const int kind = segment_kind(next, 0);
    places[end] =
        next.cell[axis] - cell.cell[axis] + (kind >= 0 ? cell.patch->cover->cuts[kind].centroid[axis] : 0);
    values[end] = *field_values(fields, next, k);
  }
  return (values[1] - values[0]) / (fmax(places[1] - places[0], 0.5) * cell.patch->domain->spacing[axis]);
}

static double slope_in_cell(const Field *fields, Segment cell, int axis, int k) {
  const Domain *domain = cell.patch->domain;
  const int index = segment_index(cell, axis), count = domain_count(domain, axis, cell.staggered);
  const ptrdiff_t step = field_step(fields, cell.patch, axis);
  const double *here = field_values(fields, cell, k);
  const int at = domain->periodic[axis] ? 1 : index == 0 ? 0 : index == count - 1 ? 2 : 1;
  double places[3], values[3];
  if (count == 1) return 0;
  for (int n = -at; cell.patch->cover && n < 3 - at; n++) {
    if (cover_kind(cell.patch->cover, cell.cell[0] + !axis * n, cell.cell[1] + axis * n) != CELL_WHOLE)
      return slope_near_solid(fields, cell, axis, k);
  }
  if (count == 2 && !domain->periodic[axis])
    return (here[(1 - index) * step] - here[-index * step]) / domain->spacing[axis];
  for (int n = 0; n < 3; n++) {
    places[n] =
        domain->weights ? domain_coordinate(domain, axis, index + n - at, 0) : n * domain->spacing[axis];
    values[n] = here[(n - at) * step];
  }
  return parabola_slope(places, values, at);
}

void derived_load(const Field *fields, Segment segment, bool sloped, DerivedInputs inputs) {
  const int vars = fields->vars;
  for (int k = 0; k < vars; k++) {
    memcpy(inputs[k], field_values(fields, segment, k), (size_t)segment.count * sizeof(double));
    for (int axis = 0; sloped && axis < fields->mesh->domain->dim; axis++) {
      for (int i = 0; i < segment.count; i++)
        inputs[(1 + axis) * vars + k][i] = slope_in_cell(fields, segment_cell(segment, i), axis, k);
    }
  }
}

void derived_evaluate(const Derived *derived, const Physics *physics, CentraLine line, DerivedInputs inputs,
                      Piece values) {
  const CentraKernels *kernels = physics->kernels;
  if (kernels->tabulated) {
    Piece state;
    physics_map(kernels->from_fields, line, inputs[0], PIECE, state[0], PIECE);
    physics_map(kernels->signed_speeds[0], line, state[0], PIECE, values[0], PIECE);
    for (int i = 0; i < line.count; i++) inputs[3 * kernels->vars][i] = 0.5 * (values[1][i] - values[0][i]);
  }
  program_evaluate_states(derived->program, line, inputs[0], values[0], PIECE);
}

static void evaluate_segment(const Derived *derived, const Physics *physics, const Field *fields,
                             Segment segment, double time, Piece values) {
  DerivedInputs inputs;
  derived_load(fields, segment, derived->sloped, inputs);
  derived_evaluate(derived, physics, segment_line(segment, physics_at(physics, time)), inputs, values);
}

void derived_fill(const Derived *derived, const Physics *physics, const Field *fields, double time,
                  Field *out) {
  Piece values;
  EACH_SEGMENT(segment, fields) {
    evaluate_segment(derived, physics, fields, segment, time, values);
    for (int n = 0; n < derived->count; n++)
      memcpy(field_values(out, segment, n), values[n], (size_t)segment.count * sizeof(double));
  }
}

void derived_integrate(const Derived *derived, const Physics *physics, const Field *fields, double time,
                       double *integrals) {
  ExactSum sums[CENTRA_MAX_VARS] = {0};
  int undefined[CENTRA_MAX_VARS] = {0};
  Piece values;
  EACH_SEGMENT(segment, fields) {
    evaluate_segment(derived, physics, fields, segment, time, values);
    for (int n = 0; n < derived->count; n++) {
      for (int i = 0; i < segment.count; i++) undefined[n] |= !isfinite(values[n][i]);
      if (!undefined[n]) statistics_add(segment, values[n], false, &sums[n]);
    }
  }
  exact_sum_reduce(sums, derived->count, fields->mesh->comm);
  MPI_Allreduce(MPI_IN_PLACE, undefined, derived->count, MPI_INT, MPI_MAX, fields->mesh->comm);
  for (int n = 0; n < derived->count; n++)
    integrals[n] = undefined[n] ? NAN : exact_sum_value(&sums[n]) * domain_cell_volume(fields->mesh->domain);
}
