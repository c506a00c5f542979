#include "refine/fine_samples.h"

#include <centra/kernels/scalar.h>
#include <string.h>

#include "levels/interpolation.h"

/* How many levels below a patch its initial data are searched for what its cells miss. */
enum { DEEPEST_SEARCH = 5 };

/* The same place, so many levels finer. */
static Patch finer_patch(const Forest *forest, int level, Block block, int shift) {
  for (int axis = 0; axis < 2; axis++) block.from[axis] <<= shift, block.to[axis] <<= shift;
  return forest_patch(forest, level + shift, block);
}

static Segment piece_of(const Patch *patch, int first, int row) {
  return (Segment){patch, 0, {first, row}, patch->count[0] - first < PIECE ? patch->count[0] - first : PIECE};
}

/* At the centres. */
static void sample_state(const Problem *problem, Segment cells, Piece state) {
  Sampler sampler = problem->initial.cells;
  Piece fields;
  sampler.points = 1;
  for (int k = 0; k < problem->model.kernels.vars; k++) {
    for (int i = 0; i < cells.count; i++) fields[k][i] = 0;
  }
  sampler_average(&sampler, cells, 0, fields, state);
}

/* Of the variables from `first` on, over one row of a level. The bed alone comes from its own formula. */
static void average_row(const Problem *problem, int level, Block row, int first, CentraView out) {
  const int shift = problem->forest.finest - level, vars = problem->model.kernels.vars,
            width = row.to[0] - row.from[0];
  const Patch fine = finer_patch(&problem->forest, level, row, shift);
  double volume = 0;
  Piece values, sums;
  memset(sums[first], 0, (size_t)(vars - first) * sizeof *sums);
  for (int j = 0; j < fine.count[1]; j++) {
    const double area = patch_mean_area(&fine, j);
    volume += ldexp(area, shift);
    for (int start = 0; start < fine.count[0]; start += PIECE) {
      const Segment cells = piece_of(&fine, start, j);
      if (first)
        program_evaluate(problem->boundary.bed, segment_line(cells, problem->physics.at), values[first],
                         PIECE);
      if (!first) sample_state(problem, cells, values);
      for (int k = first; k < vars; k++) {
        for (int i = 0; i < cells.count; i++) sums[k][(start + i) >> shift] += area * values[k][i];
      }
    }
  }
  for (int n = first * width; n < vars * width; n++)
    *view_cell(out, n % width, 0, n / width) = sums[n / width][n % width] / volume;
}

void sample_bed(const Problem *problem, int level, Block block, CentraView out) {
  for (int j = block.from[1]; j < block.to[1]; j++)
    average_row(problem, level, (Block){{block.from[0], j}, {block.to[0], j + 1}},
                problem->model.kernels.vars - 1, view_from(out, 0, j - block.from[1]));
}

void sample_over_bed(const Problem *problem, Field *state) {
  EACH_SEGMENT(segment, state) {
    const Patch *patch = segment.patch;
    const int i = segment_index(segment, 0), j = segment_index(segment, 1);
    if (patch->depth)
      average_row(problem, problem->forest.finest - patch->depth, (Block){{i, j}, {i + segment.count, j + 1}},
                  0, view_from(field_view(state, patch), segment.cell[0], segment.cell[1]));
  }
}

void sample_ranges(const Problem *problem, const Patch *patch, Interval *ranges) {
  const Block block = {{patch->first[0], patch->first[1]},
                       {patch->first[0] + patch->count[0], patch->first[1] + patch->count[1]}};
  const int shift =
      problem->physics.uneven_bed || patch->depth < DEEPEST_SEARCH ? patch->depth : DEEPEST_SEARCH;
  const Patch fine = finer_patch(&problem->forest, problem->forest.finest - patch->depth, block, shift);
  Piece values;
  for (int k = 0; k < problem->model.kernels.vars; k++) ranges[k] = (Interval){INFINITY, -INFINITY};
  for (int j = 0; j < fine.count[1]; j++) {
    for (int start = 0; start < fine.count[0]; start += PIECE) {
      const Segment cells = piece_of(&fine, start, j);
      sample_state(problem, cells, values);
      for (int k = 0; k < problem->model.kernels.vars; k++) {
        for (int i = 0; i < cells.count; i++)
          ranges[k] = (Interval){centra_min(values[k][i], ranges[k].lower),
                                 centra_max(values[k][i], ranges[k].upper)};
      }
    }
  }
}
