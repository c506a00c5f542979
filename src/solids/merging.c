#include "solids/merging.h"

enum { CENTRE = 4 };

double cell_volume(const Patch *patch, const int cell[2]) {
  double volume = 1;
  segment_weigh((Segment){patch, 0, {cell[0], cell[1]}, 1}, &volume, &volume);
  return volume;
}

static double fraction_of(const Patch *patch, const int cell[2], unsigned cells) {
  double sum = 0;
  for (int n = 0; n < 9; n++)
    sum += cells >> n & 1 ? cover_fraction(patch->cover, cell[0] + n % 3 - 1, cell[1] + n / 3 - 1) : 0;
  return sum;
}

/* First the neighbour away from the wall; then the three on that side of it; then all. */
unsigned neighbourhood_of(const Patch *patch, const int cell[2]) {
  static const bool no_side[2][2];
  const double fraction = cover_fraction(patch->cover, cell[0], cell[1]);
  if (fraction == 0 || fraction >= ENOUGH || patch_is_beyond_side(patch, 0, cell[0]) ||
      patch_is_beyond_side(patch, 1, cell[1]))
    return 0;
  const Wall wall = cell_wall(patch, cell);
  const unsigned joined = cells_joined(patch, cell, no_side);
  const double size[2] = {fabs(wall.area[0]), fabs(wall.area[1])};
  const int away[2] = {wall.area[0] < 0 ? 1 : -1, wall.area[1] < 0 ? 3 : -3}, axis = size[1] > size[0];
  const unsigned normal = 1U << CENTRE | 1U << (CENTRE + away[axis]),
                 corner = normal | 1U << (CENTRE + away[!axis]) | 1U << (CENTRE + away[0] + away[1]);
  if (size[!axis] < (1 - 1e-6) * size[axis] && fraction_of(patch, cell, normal & joined) >= ENOUGH)
    return normal & joined;
  if (size[!axis] > 1e-6 * size[axis] && fraction_of(patch, cell, corner & joined) >= ENOUGH)
    return corner & joined;
  return joined;
}

static bool takes(const Patch *patch, const int owner[2], const int member[2]) {
  return neighbourhood_of(patch, owner) >> (CENTRE + (member[0] - owner[0]) + 3 * (member[1] - owner[1])) & 1;
}

/* The smaller the owner, the more it takes; and a cell is shared equally among all that want it, and itself.
 */
double share_taken(const Patch *patch, const int owner[2], const int member[2]) {
  int claims = 1;
  if (!takes(patch, owner, member)) return 0;
  for (int n = 0; n < 9; n++)
    claims += n != CENTRE && takes(patch, (int[]){member[0] + n % 3 - 1, member[1] + n / 3 - 1}, member);
  return (1 - cover_fraction(patch->cover, owner[0], owner[1]) / ENOUGH) / claims;
}

double share_kept(const Patch *patch, const int cell[2]) {
  double kept = 1;
  for (int n = 0; n < 9; n++)
    kept -= n == CENTRE ? 0 : share_taken(patch, (int[]){cell[0] + n % 3 - 1, cell[1] + n / 3 - 1}, cell);
  return kept;
}
