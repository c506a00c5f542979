#include "solids/apertures.h"

#include <string.h>

#include "solids/cutting.h"

/* A shorter piece of wall is the round-off of cutting, and faces nowhere in particular. */
static const double LEAST_LENGTH = 1e-9;
/* Walls that add up, as vectors, to this share of their length act as one. The steps of a raster have
 * sqrt(1/2). */
static const double UNBENT = 0.7;
/* The lattice cuts off a tip with a stub, which would be blunt. So a piece under this share of the longest is
 * spread over the others. */
static const double STUB = 0.3;

const CutCell *cell_geometry(const Patch *patch, const int cell[2]) {
  static const CutCell covered, whole = {1, .parts[0].faces = {{{1}, {1}}, {{1}, {1}}}};
  const int kind = cover_kind(patch->cover, cell[0], cell[1]);
  return kind >= 0 ? &patch->cover->cuts[kind] : kind == CELL_WHOLE ? &whole : &covered;
}

/* A cell, and one of its parts. */
typedef struct {
  int cell[2], part;
} Part;

typedef struct {
  Aperture aperture;
  Part parts[2]; /* below and above */
} Opening;

static int count_open(const CutCell *cut, int axis, int end) {
  return (cut->parts[0].faces[axis][end].open > 0) + (cut->parts[1].faces[axis][end].open > 0);
}

static int nearest_part(const CutCell *cut, int axis, int end, double middle) {
  const Aperture first = cut->parts[0].faces[axis][end], second = cut->parts[1].faces[axis][end];
  return !(first.open > 0) || (second.open > 0 && fabs(second.middle - middle) < fabs(first.middle - middle));
}

/* Returns their number. The cell that sees more of them says where they are. The two cells differ in size too
 * where a wall lies on the face, and the narrower view holds. At a side, that of the cell inside does. */
static int face_openings(const Patch *patch, const int cell[2], int axis, int end, Opening openings[2]) {
  Part parts[2] = {{{cell[0], cell[1]}}, {{cell[0], cell[1]}}};
  parts[0].cell[axis] -= !end, parts[1].cell[axis] += end;
  const CutCell *cuts[2] = {cell_geometry(patch, parts[0].cell), cell_geometry(patch, parts[1].cell)};
  const double open[2] = {cut_open(cuts[0], axis, 1), cut_open(cuts[1], axis, 0)};
  const int more = count_open(cuts[1], axis, 0) - count_open(cuts[0], axis, 1);
  const bool below = patch_is_beyond_side(patch, axis, parts[0].cell[axis]) &&
                     patch->first[axis] + parts[0].cell[axis] < 0,
             on_side = below || patch_is_beyond_side(patch, axis, parts[1].cell[axis]),
             lead = on_side ? below
                    : more  ? more > 0
                            : open[1] < open[0];
  int count = 0;
  for (int n = 0; n < 2 && (on_side || open[!lead] > 0); n++) {
    Aperture aperture = cuts[lead]->parts[n].faces[axis][!lead];
    if (!(aperture.open > 0)) continue;
    if (!on_side && open[!lead] < open[lead]) aperture.open *= open[!lead] / open[lead];
    parts[lead].part = n,
    parts[!lead].part = on_side ? 0 : nearest_part(cuts[!lead], axis, lead, aperture.middle);
    openings[count++] = (Opening){aperture, {parts[0], parts[1]}};
  }
  return count;
}

/* Whether a face joins the lesser part of a cell to that of the next. */
static bool joins_lesser_parts(const Patch *patch, const int cell[2], int axis, int end) {
  Opening openings[2];
  for (int n = face_openings(patch, cell, axis, end, openings) - 1; n >= 0; n--) {
    if (openings[n].parts[0].part && openings[n].parts[1].part) return true;
  }
  return false;
}

/* The cell whose state a part has. A lesser part stays with its own where it touches a side, or would have a
 * small host, or is one of a chain. */
static Part holder_of(const Patch *patch, Part part) {
  const Part own = {{part.cell[0], part.cell[1]}};
  const CellPart *lesser = &cell_geometry(patch, part.cell)->parts[1];
  Part host = own;
  int widest = 0;
  if (!part.part) return own;
  for (int n = 0; n < 4; n++) {
    const double open = lesser->faces[n / 2][n % 2].open;
    if (patch_is_beyond_side(patch, n / 2, own.cell[n / 2] + (open > 0 ? 2 * (n % 2) - 1 : 0))) return own;
    if (open > lesser->faces[widest / 2][widest % 2].open) widest = n;
  }
  const int axis = widest / 2, end = widest % 2;
  host.cell[axis] += 2 * end - 1;
  return lesser->faces[axis][end].open > 0 &&
                 cover_fraction(patch->cover, host.cell[0], host.cell[1]) >= ENOUGH &&
                 !joins_lesser_parts(patch, own.cell, axis, 0) &&
                 !joins_lesser_parts(patch, own.cell, axis, 1)
             ? host
             : own;
}

static bool holds(const Patch *patch, const int cell[2], Part part) {
  const Part holder = holder_of(patch, part);
  return holder.cell[0] == cell[0] && holder.cell[1] == cell[1];
}

static bool is_skew(const Patch *patch, const Opening *opening) {
  return !holds(patch, opening->parts[0].cell, opening->parts[0]) ||
         !holds(patch, opening->parts[1].cell, opening->parts[1]);
}

Aperture face_aperture(const Patch *patch, const int cell[2], int axis, int end) {
  Opening openings[2];
  Aperture sum = {0};
  for (int n = face_openings(patch, cell, axis, end, openings) - 1; n >= 0; n--) {
    const Aperture aperture = openings[n].aperture;
    if (is_skew(patch, &openings[n])) continue;
    sum.open += aperture.open, sum.middle += aperture.open / sum.open * (aperture.middle - sum.middle);
  }
  return sum;
}

/* The parts that have the state of a cell. Returns their number. */
static int parts_held(const Patch *patch, const int cell[2], Part parts[6]) {
  static const int steps[5][2] = {{0, 0}, {-1, 0}, {1, 0}, {0, -1}, {0, 1}};
  int count = 0;
  parts[count++] = (Part){{cell[0], cell[1]}};
  for (int n = 0; n < 5; n++) {
    parts[count] = (Part){{cell[0] + steps[n][0], cell[1] + steps[n][1]}, 1};
    count += cell_geometry(patch, parts[count].cell)->split && holds(patch, cell, parts[count]);
  }
  return count;
}

int cell_skew_faces(const Patch *patch, const int cell[2], SkewFace faces[MOST_SKEW_FACES]) {
  Part parts[6];
  Opening openings[2];
  int count = 0;
  for (int m = 4 * parts_held(patch, cell, parts) - 1; m >= 0; m--) {
    const Part part = parts[m / 4];
    const int axis = m % 4 / 2, end = m % 2;
    for (int n = face_openings(patch, part.cell, axis, end, openings) - 1; n >= 0; n--) {
      if (openings[n].parts[!end].part != part.part || !is_skew(patch, &openings[n]) ||
          holds(patch, cell, openings[n].parts[end]))
        continue;
      const Part next = holder_of(patch, openings[n].parts[end]);
      SkewFace *face = &faces[count++];
      const int *below = openings[n].parts[0].cell;
      *face = (SkewFace){
          axis, end, {next.cell[0], next.cell[1]}, {below[0], below[1]}, openings[n].aperture.open};
      face->middle[axis] = 0.5, face->middle[!axis] = openings[n].aperture.middle;
    }
  }
  return count;
}

/* What a part sees open of a face, and its neighbour does not, is a wall too. */
static void add_walls_of(const Patch *patch, const int cell[2], Part part, Wall walls[WALL_DIRECTIONS]) {
  const CellPart *outline = &cell_geometry(patch, part.cell)->parts[part.part];
  const int shift[2] = {part.cell[0] - cell[0], part.cell[1] - cell[1]};
  for (int n = 0; n < WALL_DIRECTIONS; n++) {
    const Wall *wall = &outline->walls[n];
    walls[n].length += wall->length;
    for (int axis = 0; axis < 2; axis++)
      walls[n].area[axis] += wall->area[axis],
          walls[n].moment[axis] += wall->moment[axis] + wall->length * shift[axis];
  }
  for (int face = 0; face < 4; face++) {
    const int axis = face / 2, end = face % 2;
    Opening openings[2];
    double closed = outline->faces[axis][end].open, moment = closed * outline->faces[axis][end].middle,
           area[2] = {0}, middle[2];
    for (int n = face_openings(patch, part.cell, axis, end, openings) - 1; n >= 0; n--) {
      const Aperture open = openings[n].aperture;
      if (openings[n].parts[!end].part == part.part) closed -= open.open, moment -= open.open * open.middle;
    }
    if (closed < LEAST_LENGTH) continue;
    area[axis] = end ? closed : -closed, middle[axis] = shift[axis] + (end - 0.5);
    middle[!axis] = shift[!axis] + fmax(-0.5, fmin(0.5, moment / closed));
    walls_add(walls, area, middle);
  }
}

static void add_wall(Wall *sum, double share, const Wall *wall) {
  sum->length += share * wall->length;
  for (int axis = 0; axis < 2; axis++)
    sum->area[axis] += share * wall->area[axis], sum->moment[axis] += share * wall->moment[axis];
}

/* Returns their sum. */
static Wall walls_by_direction(const Patch *patch, const int cell[2], Wall walls[WALL_DIRECTIONS]) {
  Part parts[6];
  Wall sum = {0};
  memset(walls, 0, WALL_DIRECTIONS * sizeof *walls);
  for (int n = parts_held(patch, cell, parts) - 1; n >= 0; n--) add_walls_of(patch, cell, parts[n], walls);
  for (int n = 0; n < WALL_DIRECTIONS; n++) add_wall(&sum, 1, &walls[n]);
  return sum;
}

Wall cell_wall(const Patch *patch, const int cell[2]) {
  return walls_by_direction(patch, cell, (Wall[WALL_DIRECTIONS]){0});
}

int cell_walls(const Patch *patch, const int cell[2], Wall walls[WALL_DIRECTIONS]) {
  const Wall sum = walls_by_direction(patch, cell, walls);
  Wall stubs = {0};
  double longest = 0;
  int count = 0;
  if (sum.length < LEAST_LENGTH) return 0;
  if (hypot(sum.area[0], sum.area[1]) > UNBENT * sum.length) return walls[0] = sum, 1;
  for (int n = 0; n < WALL_DIRECTIONS; n++) longest = fmax(longest, walls[n].length);
  for (int n = 0; n < WALL_DIRECTIONS; n++) {
    const Wall wall = walls[n];
    if (wall.length < STUB * longest) {
      add_wall(&stubs, 1, &wall);
    } else {
      walls[count++] = wall;
      if (wall.length == longest) walls[count - 1] = walls[0], walls[0] = wall;
    }
  }
  for (int n = 0; n < count; n++) add_wall(&walls[n], walls[n].length / (sum.length - stubs.length), &stubs);
  return count;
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
