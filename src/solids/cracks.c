#include "solids/cracks.h"

#include "solids/apertures.h"

/* Of the length of some walls, the least that their sum as vectors has if they are about straight. */
static const double STRAIGHT = 0.85;
/* Likewise with the sides, which a wall may meet at a right angle, as on a plane of symmetry. */
static const double NOT_ACUTE = 0.6;

typedef struct {
  double sum[2], length;
} Walls;

static bool is_bent(Walls walls, double straight) {
  return sqrt(walls.sum[0] * walls.sum[0] + walls.sum[1] * walls.sum[1]) < straight * walls.length;
}

bool is_cramped(const Patch *patch, const int centre[2]) {
  static const bool no_side[2][2];
  const unsigned joined = cells_joined(patch, centre, no_side);
  Walls solids = {0}, all = {0};
  for (int n = 0; n < 9; n++) {
    const int cell[2] = {centre[0] + n % 3 - 1, centre[1] + n / 3 - 1};
    if (!(joined >> n & 1)) continue;
    const Wall wall = cell_wall(patch, cell);
    for (int axis = 0; axis < 2; axis++)
      solids.sum[axis] += wall.area[axis], all.sum[axis] += wall.area[axis];
    solids.length += wall.length, all.length += wall.length;
    for (int side = 0; side < 4; side++) {
      const int axis = side / 2, end = side % 2;
      if (!patch_is_beyond_side(patch, axis, cell[axis] + 2 * end - 1)) continue;
      const double open = face_aperture(patch, cell, axis, end).open;
      all.sum[axis] += end ? open : -open, all.length += open;
    }
  }
  return is_bent(solids, STRAIGHT) || is_bent(all, NOT_ACUTE);
}
