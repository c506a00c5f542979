#include "sides/rest.h"

#include "state/hydrostatic.h"

static int next_depth(const Filling *filling, const Ghosts *ghosts) {
  return filling_count(filling, ghosts->axis) > 1;
}

/* The last three cells, with the last one last. */
static void load_columns(const Filling *filling, const Ghosts *ghosts, const Field *field, Column *columns) {
  const Physics *physics = filling->boundary->physics;
  for (int depth = 0, last = filling_count(filling, ghosts->axis) - 1; depth < 3; depth++) {
    const Segment cells = ghosts_inside(filling, ghosts, depth < last ? depth : last);
    Piece fields;
    ghosts_load(field, cells, fields);
    ghosts_map(filling, cells, physics->kernels->to_fields, fields, fields);
    for (int i = 0; i < cells.count; i++) column_set(&columns[i], 2 - depth, physics, fields[0] + i, PIECE);
  }
}

/* The factor by which the temperature goes on from cell to cell: the lapse rate inside, as far as gravity
 * could explain it. */
static double warming(const Column *column, double height) {
  double warmth[3];
  for (int n = 0; n < 3; n++) warmth[n] = column->pressure[n] / column->density[n];
  const double rise = centra_minmod(warmth[2] - warmth[1], warmth[1] - warmth[0], 0) / warmth[2],
               most = fmin(fabs(height), 1);
  return fmax(1 / (1 + most), fmin(1 + rise, 1 + most));
}

/* Half cell 2n is the centre of the cell n outwards from the last one, and an odd one is a face. */
static void stratify(const Column *column, double pull, int from, int to, double *density, double *pressure) {
  const double *p = column->pressure, rise = (p[2] - p[1]) * p[2] / fmax(p[1], p[2]),
               last = centra_held_weight(pull * column->density[2], (double[]){-rise, 0, rise}, 0) / p[2],
               ratio = warming(column, last), root = sqrt(ratio);
  double height = last;
  for (int half = 0; half > from; half -= 2) height *= ratio;
  for (int half = from < 0 ? from : 0; half < to; half++) {
    if (half % 2) height /= ratio;
    const double factor = half % 2 ? 1 / centra_isothermal(height).lower : centra_isothermal(height).upper;
    if (half >= from) *pressure *= factor, *density *= factor / root;
  }
}

void rest_stratify(const Filling *filling, const Ghosts *ghosts, const Field *field, int from, int to,
                   Piece values) {
  const Physics *physics = filling->boundary->physics;
  const double pull =
      (ghosts->end ? 1 : -1) * physics->gravity[ghosts->axis] * filling->patch->domain->spacing[ghosts->axis];
  if (pull == 0 || filling->patch->domain->basis) return;
  Column columns[PIECE];
  load_columns(filling, ghosts, field, columns);
  ghosts_map(filling, ghosts->cells, physics->kernels->to_fields, values, values);
  for (int i = 0; i < ghosts->cells.count; i++)
    stratify(&columns[i], pull, from, to, &values[0][i], &values[physics->kernels->pressure][i]);
  ghosts_map(filling, ghosts->cells, physics->kernels->from_fields, values, values);
}

/* The bed comes from its formula. One from a file, or that is not defined there, goes on straight. */
static void move_to_bed(const Filling *filling, const Ghosts *ghosts, const Field *field, bool on_side,
                        Piece values) {
  const Boundary *boundary = filling->boundary;
  const Program *given = ghosts_side(filling, ghosts)->values.program;
  const int bed = field->vars - 1, count = ghosts->cells.count;
  if (!boundary->physics->uneven_bed || (given && program_sets(given, bed))) return;
  double *there = values[field->vars];
  Piece inside[2];
  for (int n = 0; n < 2; n++)
    ghosts_load(field, ghosts_inside(filling, ghosts, n * next_depth(filling, ghosts)), inside[n]);
  for (int i = 0; i < count; i++) there[i] = NAN;
  CentraLine line = on_side ? ghosts_side_line(filling, ghosts) : ghosts_line(filling, ghosts->cells);
  line.at.t = 0;
  if (boundary->bed) program_evaluate(boundary->bed, line, there, PIECE);
  for (int i = 0; i < count; i++) {
    if (!isfinite(there[i]))
      there[i] =
          inside[0][bed][i] + (on_side ? 0.5 : ghosts->layer) * (inside[0][bed][i] - inside[1][bed][i]);
  }
  ghosts_map(filling, ghosts->cells, boundary->physics->kernels->move_to_bed, values, values);
}

/* Where the capacities vary, it is the primitive variables that go on. A layered medium is mirrored instead.
 */
void rest_keep_fields(const Filling *filling, const Ghosts *ghosts, int depth, Piece values) {
  const Physics *physics = filling->boundary->physics;
  if (filling->content != OF_STATE || !physics->maps_vary || physics->layered) return;
  ghosts_map(filling, ghosts_inside(filling, ghosts, depth), physics->kernels->to_fields, values, values);
  ghosts_map(filling, ghosts->cells, physics->kernels->from_fields, values, values);
}

/* The last staggered cell lies on the side itself. */
static int side_place(const Filling *filling) { return !filling->field->staggered; }

void rest_continue(const Filling *filling, const Ghosts *ghosts, const Field *field, Piece values) {
  ghosts_load(field, ghosts_inside(filling, ghosts, 0), values);
  rest_keep_fields(filling, ghosts, 0, values);
  rest_stratify(filling, ghosts, field, 0, 2 * ghosts->layer, values);
  move_to_bed(filling, ghosts, field, false, values);
}

void rest_to_side(const Filling *filling, const Ghosts *ghosts, const Field *field, Piece values) {
  rest_keep_fields(filling, ghosts, 0, values);
  rest_stratify(filling, ghosts, field, 0, side_place(filling), values);
  move_to_bed(filling, ghosts, field, true, values);
}

void rest_from_side(const Filling *filling, const Ghosts *ghosts, const Field *field, bool over_bed,
                    Piece values) {
  rest_stratify(filling, ghosts, field, side_place(filling), 2 * ghosts->layer, values);
  if (over_bed) move_to_bed(filling, ghosts, field, false, values);
}
