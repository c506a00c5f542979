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

static void sample_state(const Sampler *sampler, Segment cells, Piece state) {
  Piece fields;
  for (int k = 0; k < sampler->physics->kernels->vars; k++) {
    for (int i = 0; i < cells.count; i++) fields[k][i] = 0;
  }
  sampler_average(sampler, cells, 0, fields, state);
}

/* Of the variables from `first` on, over one row of a level. The bed alone comes from its own formula, or
 * from the equilibrium's. */
static void average_row(const Problem *problem, const Sampler *sampler, int level, Block row, int first,
                        CentraView out) {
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
      if (first && !problem->scheme.balanced) {
        program_evaluate(problem->boundary.bed, segment_line(cells, problem->physics.at), values[first],
                         PIECE);
      } else {
        sample_state(sampler, cells, values);
      }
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
    average_row(problem, &problem->equilibrium.cells, level,
                (Block){{block.from[0], j}, {block.to[0], j + 1}}, problem->model.kernels.vars - 1,
                view_from(out, 0, j - block.from[1]));
}

void sample_means(const Problem *problem, const Sampler *sampler, Segment segment, Field *field) {
  const Patch *patch = segment.patch;
  const int i = segment_index(segment, 0), j = segment_index(segment, 1);
  const CentraView out = view_from(field_view(field, patch), segment.cell[0], segment.cell[1]);
  if (patch->depth) {
    average_row(problem, sampler, problem->forest.finest - patch->depth,
                (Block){{i, j}, {i + segment.count, j + 1}}, 0, out);
    return;
  }
  Piece state;
  sample_state(sampler, segment, state);
  copy_cells((CentraView){state[0], PIECE}, field->vars, (int[]){segment.count, 1}, out);
}

static void widen(Interval *range, const double *values, int count) {
  for (int i = 0; i < count; i++)
    *range = (Interval){centra_min(values[i], range->lower), centra_max(values[i], range->upper)};
}

/* By the values at the centres. */
static void widen_ranges(const Problem *problem, Segment cells, Ranges *ranges) {
  const bool balanced = problem->scheme.balanced;
  Piece values, steady;
  sample_state(&(Sampler){&problem->physics, problem->initial.cells.program, 1}, cells, values);
  if (balanced)
    sample_state(&(Sampler){&problem->physics, problem->equilibrium.cells.program, 1}, cells, steady);
  widen(&ranges->depth, values[0], cells.count);
  for (int k = 0; k < problem->model.kernels.vars; k++) {
    for (int i = 0; balanced && i < cells.count; i++) values[k][i] -= steady[k][i];
    widen(&ranges->of[k], values[k], cells.count);
  }
}

void sample_ranges(const Problem *problem, const Patch *patch, Ranges *ranges) {
  const Block block = {{patch->first[0], patch->first[1]},
                       {patch->first[0] + patch->count[0], patch->first[1] + patch->count[1]}};
  const int shift =
      problem->physics.uneven_bed || patch->depth < DEEPEST_SEARCH ? patch->depth : DEEPEST_SEARCH;
  const Patch fine = finer_patch(&problem->forest, problem->forest.finest - patch->depth, block, shift);
  ranges->depth = (Interval){INFINITY, -INFINITY};
  for (int k = 0; k < problem->model.kernels.vars; k++) ranges->of[k] = ranges->depth;
  for (int j = 0; j < fine.count[1]; j++) {
    for (int start = 0; start < fine.count[0]; start += PIECE)
      widen_ranges(problem, piece_of(&fine, start, j), ranges);
  }
}
