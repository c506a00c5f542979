#include "sides/ghosts.h"

void ghosts_aim(const Filling *filling, Ghosts *ghosts, int first, int count) {
  int axis = ghosts->axis;
  ghosts->cells = (Segment){filling->patch, .axis = 1 - axis, .count = count < PIECE ? count : PIECE,
                            .staggered = filling->field->staggered};
  ghosts->cells.cell[1 - axis] = first;
  ghosts->cells.cell[axis] = index_at_depth(filling, axis, ghosts->end, -ghosts->layer);
}

bool ghosts_next_run(const Filling *filling, Ghosts *ghosts, int *first, int to) {
  for (; *first < to; ++*first) {
    ghosts_aim(filling, ghosts, *first, to - *first);
    int count = filling->patch->cover ? 0 : ghosts->cells.count;
    while (count < ghosts->cells.count && segment_kind(ghosts->cells, count) != CELL_COVERED) count++;
    ghosts->cells.count = count;
    *first += count;
    if (count) return true;
  }
  return false;
}

static void fill_with_nan(const Filling *filling, const Ghosts *ghosts, Piece values) {
  for (int n = 0; n < filling->field->vars * ghosts->cells.count; n++)
    values[n / ghosts->cells.count][n % ghosts->cells.count] = NAN;
}

/* Where the choice of a split side rests on data that give no value, the step must fail. */
static const SideKind undecided = {"undecided", .traits = SIDE_GIVEN, .fill = fill_with_nan};

static const SideKind *kind_in_effect(const Filling *filling, const SideKind *kind) {
  return kind->acts_as[filling->content] ? kind->acts_as[filling->content] : kind;
}

unsigned ghosts_find_kinds(const Filling *filling, Ghosts *ghosts) {
  const Side *side = ghosts_side(filling, ghosts);
  if (side->kind) {
    const SideKind *kind = kind_in_effect(filling, side->kind);
    for (int i = 0; i < ghosts->cells.count; i++) ghosts->kinds[i] = kind;
    return kind->traits;
  }
  double chosen[PIECE];
  unsigned traits = 0;
  program_evaluate(side->split, ghosts_side_line(filling, ghosts), chosen, PIECE);
  bool decided = true;
  for (int i = 0; i < ghosts->cells.count; i++) decided &= !isnan(chosen[i]);
  for (int i = 0; i < ghosts->cells.count; i++) {
    ghosts->kinds[i] = decided ? kind_in_effect(filling, side->choices[(int)chosen[i]]) : &undecided;
    traits |= ghosts->kinds[i]->traits;
  }
  return traits;
}

Segment ghosts_inside(const Filling *filling, const Ghosts *ghosts, int depth) {
  Segment cells = ghosts->cells;
  cells.cell[ghosts->axis] = index_at_depth(filling, ghosts->axis, ghosts->end, depth);
  return cells;
}

Segment ghosts_nearest(const Filling *filling, const Ghosts *ghosts) {
  Segment cells = ghosts_inside(filling, ghosts, 0);
  const int along = cells.axis, last = filling_count(filling, along) - 1;
  if (filling->patch->domain->periodic[along]) return cells;
  if (filling->patch->outer[along][0] && cells.cell[along] < 0) cells.cell[along] = 0;
  if (filling->patch->outer[along][1] && cells.cell[along] > last) cells.cell[along] = last;
  return cells;
}

CentraLine ghosts_line(const Filling *filling, Segment cells) {
  return segment_line(cells, physics_at(filling->boundary->physics, filling->time));
}

CentraLine ghosts_side_line(const Filling *filling, const Ghosts *ghosts) {
  const Domain *domain = filling->patch->domain;
  CentraLine line = ghosts_line(filling, ghosts->cells);
  *(ghosts->axis ? &line.at.y : &line.at.x) = (ghosts->end ? domain->upper : domain->lower)[ghosts->axis];
  return line;
}

/* A solid may start one cell in from a side. The last cell then stands for those that it covers. */
static void load_instead_of_covered(const Field *field, Segment cells, Piece values) {
  const int normal = 1 - cells.axis, last = cells.patch->count[normal] - 1;
  for (int i = 0; i < cells.count; i++) {
    if (segment_kind(cells, i) != CELL_COVERED) continue;
    Segment cell = segment_cell(cells, i);
    cell.cell[normal] =
        cells.patch->outer[normal][1] && (2 * cells.cell[normal] > last || !cells.patch->outer[normal][0])
            ? last
            : 0;
    for (int k = 0; k < field->vars; k++) values[k][i] = *field_values(field, cell, k);
  }
}

void ghosts_load(const Field *field, Segment cells, Piece values) {
  const ptrdiff_t step = field_step(field, cells.patch, cells.axis);
  for (int k = 0; k < field->vars; k++) {
    const double *first = field_values(field, cells, k);
    for (int i = 0; i < cells.count; i++) values[k][i] = first[i * step];
  }
  if (cells.patch->cover && !cells.patch->domain->periodic[1 - cells.axis])
    load_instead_of_covered(field, cells, values);
}

void ghosts_map(const Filling *filling, Segment cells, CentraLineKernel *kernel, Piece in,
                double (*out)[PIECE]) {
  physics_map(kernel, ghosts_line(filling, cells), in[0], PIECE, out[0], PIECE);
}

void ghosts_replace_faulty(const Filling *filling, Segment cells, Piece values, Piece spare) {
  double fault[1][PIECE];
  ghosts_map(filling, cells, filling->boundary->physics->kernels->fault, values, fault);
  for (int k = 0; k < filling->field->vars; k++) {
    for (int i = 0; i < cells.count; i++) values[k][i] = fault[0][i] == 0 ? values[k][i] : spare[k][i];
  }
}

void ghosts_overlay(const Filling *filling, Segment cells, const Sampler *sampler, double time,
                    Piece values) {
  Piece fields;
  ghosts_map(filling, cells, filling->boundary->physics->kernels->to_fields, values, fields);
  sampler_average(sampler, cells, time, fields, values);
}
