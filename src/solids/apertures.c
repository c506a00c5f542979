#include "solids/apertures.h"

#include <string.h>

#include "solids/cutting.h"

/* A shorter piece of wall is the round-off of cutting, and faces nowhere in particular. */
static const double LEAST_LENGTH = 1e-9;

const CutCell *cell_geometry(const Patch *patch, const int cell[2]) {
  static const CutCell covered, whole = {1, .open = {{1, 1}, {1, 1}}};
  const int kind = cover_kind(patch->cover, cell[0], cell[1]);
  return kind >= 0 ? &patch->cover->cuts[kind] : kind == CELL_WHOLE ? &whole : &covered;
}

static Aperture seen_by(const Patch *patch, const int cell[2], int axis, int end) {
  const CutCell *cut = cell_geometry(patch, cell);
  return (Aperture){cut->open[axis][end], cut->middle[axis][end]};
}

/* The two cells differ where a wall lies on the face, and the narrower view holds. */
Aperture face_aperture(const Patch *patch, const int cell[2], int axis, int end) {
  int below[2] = {cell[0], cell[1]}, above[2] = {cell[0], cell[1]};
  below[axis] -= !end, above[axis] += end;
  const Aperture lower = seen_by(patch, below, axis, 1), upper = seen_by(patch, above, axis, 0);
  if (patch_is_beyond_side(patch, axis, below[axis]) && patch->first[axis] + below[axis] < 0) return upper;
  return patch_is_beyond_side(patch, axis, above[axis]) || lower.open <= upper.open ? lower : upper;
}

/* What the cell sees open of a face, and its neighbour does not, is a wall too. */
int cell_walls(const Patch *patch, const int cell[2], Wall walls[WALL_DIRECTIONS]) {
  int count = 0;
  memcpy(walls, cell_geometry(patch, cell)->walls, WALL_DIRECTIONS * sizeof *walls);
  for (int n = 0; n < 4; n++) {
    const int axis = n / 2, end = n % 2;
    const Aperture own = seen_by(patch, cell, axis, end), face = face_aperture(patch, cell, axis, end);
    const double closed = own.open - face.open;
    double area[2] = {0}, middle[2];
    if (closed < LEAST_LENGTH) continue;
    area[axis] = end ? closed : -closed, middle[axis] = end - 0.5;
    middle[!axis] = fmax(-0.5, fmin(0.5, (own.open * own.middle - face.open * face.middle) / closed));
    walls_add(walls, area, middle);
  }
  for (int n = 0; n < WALL_DIRECTIONS; n++) {
    const Wall wall = walls[n];
    if (wall.length < LEAST_LENGTH) continue;
    walls[count++] = wall;
    if (wall.length > walls[0].length) walls[count - 1] = walls[0], walls[0] = wall;
  }
  return count;
}

Wall cell_wall(const Patch *patch, const int cell[2]) {
  Wall walls[WALL_DIRECTIONS], sum = {0};
  for (int n = cell_walls(patch, cell, walls) - 1; n >= 0; n--)
    sum.area[0] += walls[n].area[0], sum.area[1] += walls[n].area[1], sum.length += walls[n].length;
  return sum;
}

static unsigned spread(const Patch *patch, const int centre[2], const bool through[2][2], int from,
                       unsigned joined) {
  const int step[2] = {from % 3 - 1, from / 3 - 1}, cell[2] = {centre[0] + step[0], centre[1] + step[1]};
  joined |= 1U << from;
  for (int n = 0; n < 4; n++) {
    const int axis = n / 2, end = n % 2, way = 2 * end - 1, to = from + way * (axis ? 3 : 1);
    if (step[axis] == way || joined >> to & 1 || !(face_aperture(patch, cell, axis, end).open > 0)) continue;
    if (!patch_is_beyond_side(patch, axis, cell[axis] + way) ||
        through[axis][patch->first[axis] + cell[axis] + way >= 0])
      joined = spread(patch, centre, through, to, joined);
  }
  return joined;
}

unsigned cells_joined(const Patch *patch, const int cell[2], const bool through[2][2]) {
  return spread(patch, cell, through, 4, 0);
}

double radius_in(const Patch *patch, const int cell[2], double height) {
  return patch->domain->curvature ? patch->centres[1][cell[1]] + height * patch->domain->spacing[1] : 1;
}
