/* A slip wall: its ghost cells are the mirror image of the cells inside. */
#include "sides/kinds.h"
#include "sides/rest.h"

/* The stream function is odd about its value on the wall. On a side that is split, values belong to the part
 * that is given or open. */
static void add_streamline(const Filling *filling, const Ghosts *ghosts, Piece values) {
  const Side *side = ghosts_side(filling, ghosts);
  const CentraKernels *kernels = filling->boundary->physics->kernels;
  if (!kernels->stream_function || !side->values.program || side_has(side, SIDE_GIVEN | SIDE_OPEN)) return;
  CentraLine line = ghosts_side_line(filling, ghosts);
  Piece on_side;
  line.at.t += filling->lead;
  program_evaluate(side->values.program, line, on_side[0], PIECE);
  for (int i = 0; i < line.count; i++) values[kernels->potential][i] += 2 * on_side[kernels->potential][i];
}

/* A staggered end cell lies on the wall and is its own image. */
static void fill(const Filling *filling, const Ghosts *ghosts, Piece values) {
  const int depth = ghosts->layer - !filling->field->staggered;
  ghosts_load(filling->field, ghosts_inside(filling, ghosts, depth), values);
  if (filling->content == OF_COPIES) return;
  rest_keep_fields(filling, ghosts, depth, values);
  const bool *odd = boundary_odd(filling->boundary, ghosts->axis, ghosts->end);
  for (int k = 0; k < filling->field->vars; k++) {
    for (int i = 0; odd[k] && i < ghosts->cells.count; i++) values[k][i] = -values[k][i];
  }
  add_streamline(filling, ghosts, values);
  if (filling->content == OF_STATE)
    rest_stratify(filling, ghosts, filling->field, -2 * depth, 2 * ghosts->layer, values);
}

/* It must stay a mirror in the corners to conserve, so it comes before the kinds that let things through. */
const SideKind side_wall = {"wall", "a mirror, along which the fluid slips", SIDE_CLOSED, .precedence = 3,
                            fill};
