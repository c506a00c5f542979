#include "solids/cracks.h"

#include "solids/apertures.h"
#include "solids/merging.h"

enum { CENTRE = 4 };
/* A neighbourhood is throttled beyond this perimeter for its volume, in units of a cell. A whole cell has 4.
 */
static const double MOST_PERIMETER = 8, MOST_IF_CRAMPED = 4.5;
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

/* Of a neighbourhood that takes these shares of the 3 x 3 cells: its walls, and each face by the jump in the
 * share. */
static double perimeter_of(const Patch *patch, const int centre[2], const double taken[9]) {
  double perimeter = 0;
  for (int n = 0; n < 9; n++) {
    const int step[2] = {n % 3 - 1, n / 3 - 1}, cell[2] = {centre[0] + step[0], centre[1] + step[1]};
    for (int side = 0; taken[n] > 0 && side < 4; side++) {
      const int axis = side / 2, way = side % 2 ? 1 : -1;
      const double next = step[axis] == way ? 0 : taken[n + way * (axis ? 3 : 1)];
      const Aperture face = face_aperture(patch, cell, axis, side % 2);
      perimeter +=
          fmax(0, taken[n] - next) * face.open * radius_in(patch, cell, axis ? 0.5 * way : face.middle);
    }
    const Wall wall = taken[n] > 0 ? cell_wall(patch, cell) : (Wall){0};
    perimeter += taken[n] * wall.length * radius_in(patch, cell, wall.middle[1]);
  }
  return perimeter;
}

double bearable_share(const Patch *patch, const int cell[2], bool cramped) {
  const unsigned merged = neighbourhood_of(patch, cell);
  double taken[9] = {[CENTRE] = merged ? share_kept(patch, cell) : 1}, volume = 0;
  for (int n = 0; n < 9; n++) {
    const int other[2] = {cell[0] + n % 3 - 1, cell[1] + n / 3 - 1};
    if (n != CENTRE && merged >> n & 1) taken[n] = share_taken(patch, cell, other);
    if (taken[n] > 0) volume += taken[n] * cell_volume(patch, other);
  }
  return fmin(1, (cramped ? MOST_IF_CRAMPED : MOST_PERIMETER) * volume / perimeter_of(patch, cell, taken));
}
