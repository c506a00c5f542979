/* A periodic side of a patch that spans the domain. Between several patches, the halo joins the two sides. */
#include "sides/ghosts.h"

static void fill(const Filling *filling, const Ghosts *ghosts, Piece values) {
  const int depth = filling_count(filling, ghosts->axis) - ghosts->layer;
  ghosts_load(filling->field, ghosts_inside(filling, ghosts, depth), values);
}

const SideKind side_periodic = {"periodic", "joined to the opposite side", SIDE_PERIODIC, .precedence = 5,
                                fill};
