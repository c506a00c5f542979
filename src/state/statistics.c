#include "state/statistics.h"

#include <math.h>
#include <string.h>

#include "base/cpu.h"

/* The end cells of the staggered grid lie half outside the domain. */
static double share_inside(Segment segment, int axis, int i) {
  const Domain *domain = segment.patch->domain;
  const int index = segment_index(segment, axis) + i, cells = domain->cells[axis];
  const bool has_ends = domain_count(domain, axis, segment.staggered) > cells;
  return has_ends && (index == 0 || index == cells) ? 0.5 : 1;
}

/* Returns the cells themselves if each counts once, and else `weighted`. */
static const double *weigh_cells(Segment segment, const double *cells, bool magnitudes, double *weighted) {
  const double *weights = segment.patch->domain->weights;
  if (segment_weigh(segment, cells, weighted)) cells = weighted;
  if (!segment.staggered && !weights && !magnitudes) return cells;
  const int last = segment.count - 1;
  const double row_share = share_inside(segment, 1, 0), ends[2] = {cells[0], cells[last]};
  for (int i = 0; i <= last; i++) weighted[i] = row_share * cells[i];
  weighted[0] = row_share * share_inside(segment, 0, 0) * ends[0];
  weighted[last] = row_share * share_inside(segment, 0, last) * ends[1];
  for (int i = 0; weights && i <= last; i++) weighted[i] *= weights[segment_index(segment, 0) + i];
  for (int i = 0; magnitudes && i <= last; i++) weighted[i] = fabs(weighted[i]);
  return weighted;
}

void statistics_add(Segment segment, const double *cells, bool magnitudes, ExactSum *sum) {
  double weighted[PIECE];
  exact_sum_add(sum, weigh_cells(segment, cells, magnitudes, weighted), segment.count);
}

/* Extremes are kept per column of a piece, which vectorises. */
typedef struct {
  Piece least, most;
  int width; /* of the widest segment so far */
} Extremes;

VECTORISED static void widen(Extremes *extremes, int vars, int count, double values[][PIECE]) {
  for (int k = 0; k < vars; k++) {
    double *least = extremes->least[k], *most = extremes->most[k];
    for (int i = extremes->width; i < count; i++) least[i] = most[i] = values[k][i];
    for (int i = 0; i < count; i++) {
      least[i] = values[k][i] < least[i] ? values[k][i] : least[i];
      most[i] = values[k][i] > most[i] ? values[k][i] : most[i];
    }
  }
  if (count > extremes->width) extremes->width = count;
}

static void reduce_extremes(const Extremes *extremes, const Field *state, Statistics *statistics) {
  double bounds[CENTRA_MAX_VARS][2];
  for (int k = 0; k < state->vars; k++) {
    bounds[k][0] = bounds[k][1] = -INFINITY;
    for (int i = 0; i < extremes->width; i++) {
      if (-extremes->least[k][i] > bounds[k][0]) bounds[k][0] = -extremes->least[k][i];
      if (extremes->most[k][i] > bounds[k][1]) bounds[k][1] = extremes->most[k][i];
    }
  }
  MPI_Allreduce(MPI_IN_PLACE, bounds, 2 * state->vars, MPI_DOUBLE, MPI_MAX, state->mesh->comm);
  for (int k = 0; k < state->vars; k++) {
    /* The zeros remove the sign of a zero, which would depend on the order of the cells. */
    statistics->least[k] = 0.0 - bounds[k][0];
    statistics->most[k] = 0.0 + bounds[k][1];
  }
}

/* Short rows are added together, as each call has a cost of its own. */
void statistics_sums(const Field *state, bool magnitudes, double *totals) {
  ExactSum sums[CENTRA_MAX_VARS] = {0};
  Piece batch;
  int count = 0;
  EACH_SEGMENT(segment, state) {
    for (int k = 0; count + segment.count > PIECE && k < state->vars; k++)
      exact_sum_add(&sums[k], batch[k], count);
    if (count + segment.count > PIECE) count = 0;
    for (int k = 0; k < state->vars; k++)
      memmove(batch[k] + count,
              weigh_cells(segment, field_values(state, segment, k), magnitudes, batch[k] + count),
              (size_t)segment.count * sizeof(double));
    count += segment.count;
  }
  for (int k = 0; k < state->vars; k++) exact_sum_add(&sums[k], batch[k], count);
  exact_sum_reduce(sums, state->vars, state->mesh->comm);
  for (int k = 0; k < state->vars; k++) totals[k] = exact_sum_value(&sums[k]);
}

Statistics statistics_of(const Field *state, const Physics *physics, double time) {
  Extremes extremes;
  extremes.width = 0;
  EACH_SEGMENT(segment, state) {
    Piece primitive;
    field_apply(physics->kernels->to_fields, physics_at(physics, time), state, segment, primitive[0], PIECE);
    widen(&extremes, state->vars, segment.count, primitive);
  }
  Statistics statistics = {0};
  reduce_extremes(&extremes, state, &statistics);
  statistics_sums(state, false, statistics.total);
  for (int k = 0; k < state->vars; k++) statistics.total[k] *= domain_cell_volume(state->mesh->domain);
  return statistics;
}
