#include "solids/apertures.h"

CutCell cell_geometry(const Patch *patch, const int cell[2]) {
  const int kind = cover_kind(patch->cover, cell[0], cell[1]);
  const double open = kind == CELL_WHOLE;
  return kind >= 0 ? patch->cover->cuts[kind] : (CutCell){open, .open = {{open, open}, {open, open}}};
}

static Aperture seen_by(const Patch *patch, const int cell[2], int axis, int end) {
  const int kind = cover_kind(patch->cover, cell[0], cell[1]);
  if (kind < 0) return (Aperture){kind == CELL_WHOLE};
  return (Aperture){patch->cover->cuts[kind].open[axis][end], patch->cover->cuts[kind].middle[axis][end]};
}

/* The two cells differ where a wall lies on the face, and the narrower view holds. */
Aperture face_aperture(const Patch *patch, const int cell[2], int axis, int end) {
  int below[2] = {cell[0], cell[1]}, above[2] = {cell[0], cell[1]};
  below[axis] -= !end, above[axis] += end;
  const Aperture lower = seen_by(patch, below, axis, 1), upper = seen_by(patch, above, axis, 0);
  if (patch_is_beyond_side(patch, axis, below[axis]) && patch->first[axis] + below[axis] < 0) return upper;
  return patch_is_beyond_side(patch, axis, above[axis]) || lower.open <= upper.open ? lower : upper;
}

Wall cell_wall(const Patch *patch, const int cell[2]) {
  const CutCell cut = cell_geometry(patch, cell);
  Wall wall = {.middle = {cut.wall_length * cut.wall[0], cut.wall_length * cut.wall[1]}, cut.wall_length};
  for (int n = 0; n < 4; n++) {
    const int axis = n / 2, end = n % 2;
    const Aperture face = face_aperture(patch, cell, axis, end);
    const double closed = cut.open[axis][end] - face.open;
    wall.area[axis] += end ? -face.open : face.open;
    wall.middle[axis] += closed * (end - 0.5);
    wall.middle[!axis] += cut.open[axis][end] * cut.middle[axis][end] - face.open * face.middle;
    wall.length += closed;
  }
  for (int axis = 0; axis < 2; axis++)
    wall.middle[axis] = wall.length > 0 ? fmax(-0.5, fmin(0.5, wall.middle[axis] / wall.length)) : 0;
  return wall;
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
