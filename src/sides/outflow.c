/* An outflow side: its ghost cells repeat the last cell. */
#include "sides/kinds.h"
#include "sides/rest.h"

/* Where the model extrapolates, it takes the next state in the rows after the last, and then the distance. */
static void fill(const Filling *filling, const Ghosts *ghosts, Piece values) {
  const Field *field = filling->field;
  CentraLineKernel *extrapolate =
      filling->content == OF_STATE ? filling->boundary->physics->kernels->extrapolate : NULL;
  ghosts_load(field, ghosts_inside(filling, ghosts, 0), values);
  rest_keep_fields(filling, ghosts, 0, values);
  if (!extrapolate || filling_count(filling, ghosts->axis) < 2) return;
  ghosts_load(field, ghosts_inside(filling, ghosts, 1), values + field->vars);
  for (int i = 0; i < ghosts->cells.count; i++) values[2 * field->vars][i] = ghosts->layer;
  ghosts_map(filling, ghosts->cells, extrapolate, values, values);
}

const SideKind side_outflow = {"outflow", "the ghost cells repeat the last cell", SIDE_COPIED,
                               .precedence = 2, fill};
