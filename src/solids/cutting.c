#include "solids/cutting.h"

#include <float.h>

enum { SQUARES = 16, BISECTIONS = 44 }; /* of a cell along each axis; and for the wall between two points */

/* Less fluid than this is round-off. */
static const double LEAST_FRACTION = 1e-13;

typedef struct {
  Shape *shape;
  Box box;
  bool solid[SQUARES + 1][SQUARES + 1];         /* by x, then y */
  bool greatest[SQUARES + 1][SQUARES + 1];      /* it lies in the greatest connected part of the fluid */
  double crossing[2][SQUARES + 1][SQUARES + 1]; /* the share of the way to the next point along an axis */
} Lattice;

Box cell_interior(const Domain *domain, const int cell[2]) {
  Box box = {0};
  for (int axis = 0; axis < 2; axis++) {
    const double rim = fmax(1e-12 * domain->spacing[axis],
                            4 * DBL_EPSILON * fmax(fabs(domain->lower[axis]), fabs(domain->upper[axis])));
    box.range[axis] = (Interval){domain_coordinate(domain, axis, cell[axis], -0.5) + rim,
                                 domain_coordinate(domain, axis, cell[axis], 0.5) - rim};
  }
  return box;
}

static bool is_solid(const Lattice *lattice, double a, double b) {
  const Interval *range = lattice->box.range;
  return shape_is_solid(lattice->shape, range[0].lower + a / SQUARES * interval_width(range[0]),
                        range[1].lower + b / SQUARES * interval_width(range[1]));
}

/* Bisection needs only the sign, so the formula may jump. */
static double find_crossing(const Lattice *lattice, int axis, int a, int b) {
  double share = 0.5;
  for (int n = 2; n <= BISECTIONS; n++)
    share +=
        ldexp(is_solid(lattice, a + !axis * share, b + axis * share) == lattice->solid[a][b] ? 1 : -1, -n);
  return share;
}

/* Returns how many of its points are solid. */
static int sample(Lattice *lattice) {
  int count = 0;
  for (int a = 0; a <= SQUARES; a++) {
    for (int b = 0; b <= SQUARES; b++) count += lattice->solid[a][b] = is_solid(lattice, a, b);
  }
  for (int a = 0; a <= SQUARES; a++) {
    for (int b = 0; b <= SQUARES; b++) {
      if (a < SQUARES && lattice->solid[a][b] != lattice->solid[a + 1][b])
        lattice->crossing[0][a][b] = find_crossing(lattice, 0, a, b);
      if (b < SQUARES && lattice->solid[a][b] != lattice->solid[a][b + 1])
        lattice->crossing[1][a][b] = find_crossing(lattice, 1, a, b);
    }
  }
  return count;
}

typedef struct {
  double at[2];
  bool leaves; /* the outline leaves the square's edge here, along a wall */
} Corner;

/* The fluid of the square from point (a, b), anticlockwise and in units of the lattice. Returns its corners.
 */
static int outline(const Lattice *lattice, int a, int b, Corner corners[8]) {
  static const int round[5][2] = {{0, 0}, {1, 0}, {1, 1}, {0, 1}, {0, 0}};
  int count = 0;
  for (int n = 0; n < 4; n++) {
    const int axis = n % 2, *from = round[n], *to = round[n + 1], *lower = n < 2 ? from : to;
    const bool solid = lattice->solid[a + from[0]][b + from[1]];
    if (!solid) corners[count++] = (Corner){{a + from[0], b + from[1]}};
    if (solid == lattice->solid[a + to[0]][b + to[1]]) continue;
    corners[count] = (Corner){{a + lower[0], b + lower[1]}, !solid};
    corners[count++].at[axis] += lattice->crossing[axis][a + lower[0]][b + lower[1]];
  }
  return count;
}

/* The sectors meet at tan(pi/8), which no wall of round numbers has. So round-off breaks no symmetry. */
void walls_add(Wall walls[WALL_DIRECTIONS], const double area[2], const double middle[2]) {
  const double length = sqrt(area[0] * area[0] + area[1] * area[1]), edge = sqrt(2) - 1;
  int direction = 0;
  if (!(length > 0)) return;
  for (int axis = 0; axis < 2; axis++)
    direction = 3 * direction + (fabs(area[axis]) < edge * fabs(area[!axis]) ? 1 : area[axis] < 0 ? 0 : 2);
  Wall *wall = &walls[direction - (direction > WALL_DIRECTIONS / 2)];
  wall->length += length;
  for (int axis = 0; axis < 2; axis++)
    wall->area[axis] += area[axis], wall->moment[axis] += length * middle[axis];
}

/* Marks the fluid that is joined to a point, and returns how many points that has. As in outline(), it passes
 * along the diagonal of a square. */
static int flood(const Lattice *lattice, int a, int b, bool marks[SQUARES + 1][SQUARES + 1]) {
  if (a < 0 || b < 0 || a > SQUARES || b > SQUARES || lattice->solid[a][b] || marks[a][b]) return 0;
  int count = marks[a][b] = true;
  for (int n = 0; n < 9; n++) count += flood(lattice, a + n % 3 - 1, b + n / 3 - 1, marks);
  return count;
}

static void find_greatest_part(Lattice *lattice) {
  const int width = SQUARES + 1;
  bool seen[SQUARES + 1][SQUARES + 1] = {0};
  int most = 0, seed = 0;
  for (int n = 0; n < width * width; n++) {
    const int count = flood(lattice, n % width, n / width, seen);
    if (count > most) most = count, seed = n;
  }
  flood(lattice, seed % width, seed / width, lattice->greatest);
}

/* Sums the area and the walls, and for the first part the area and its moments. Triangles from the first
 * corner keep the digits of a tiny area. */
static void add_square(const Lattice *lattice, int a, int b, CutCell *sums, double *first_area) {
  Corner corners[8];
  const int count = outline(lattice, a, b, corners);
  bool first = false;
  for (int n = 0; n < 4; n++) first |= lattice->greatest[a + n % 2][b + n / 2];
  for (int n = 0; n < count; n++) {
    const double *o = corners[0].at, *p = corners[n].at, *q = corners[(n + 1) % count].at;
    const double area = 0.5 * ((p[0] - o[0]) * (q[1] - o[1]) - (p[1] - o[1]) * (q[0] - o[0]));
    sums->fraction += area / (SQUARES * SQUARES), *first_area += first * area;
    for (int axis = 0; first && axis < 2; axis++)
      sums->centroid[axis] += area * (o[axis] + p[axis] + q[axis]) / 3;
    if (corners[n].leaves)
      walls_add(sums->parts[!first].walls, (double[]){(q[1] - p[1]) / SQUARES, (p[0] - q[0]) / SQUARES},
                (double[]){0.5 * (p[0] + q[0]) / SQUARES - 0.5, 0.5 * (p[1] + q[1]) / SQUARES - 0.5});
  }
}

/* Returns how often a wall meets the face. */
static int measure_face(const Lattice *lattice, int axis, int end, CutCell *cut) {
  double open[2] = {0}, moment[2] = {0};
  int crossings = 0;
  for (int n = 0; n < SQUARES; n++) {
    const int a = axis ? n : end * SQUARES, b = axis ? end * SQUARES : n,
              part = !lattice->greatest[a][b] && !lattice->greatest[a + axis][b + !axis];
    const bool first = lattice->solid[a][b], second = lattice->solid[a + axis][b + !axis];
    const double crossing = first != second ? lattice->crossing[!axis][a][b] : 0, from = first ? crossing : 0,
                 to = second ? crossing : 1;
    open[part] += to - from, moment[part] += (to - from) * (n + 0.5 * (from + to));
    crossings += first != second;
  }
  for (int n = 0; n < 2; n++)
    cut->parts[n].faces[axis][end] =
        (Aperture){open[n] / SQUARES, open[n] > 0 ? moment[n] / open[n] / SQUARES - 0.5 : 0};
  return crossings;
}

int cut_cell(Shape *shape, const Domain *domain, const int cell[2], CutCell *cut) {
  Lattice lattice = {shape, cell_interior(domain, cell)};
  double first_area = 0;
  int crossings = 0;
  *cut = (CutCell){0};
  if (!sample(&lattice)) return CELL_WHOLE;
  find_greatest_part(&lattice);
  for (int n = 0; n < SQUARES * SQUARES; n++)
    add_square(&lattice, n % SQUARES, n / SQUARES, cut, &first_area);
  if (cut->fraction < LEAST_FRACTION) return CELL_COVERED;
  for (int axis = 0; axis < 2; axis++) {
    cut->centroid[axis] = first_area > 0 ? cut->centroid[axis] / first_area / SQUARES - 0.5 : 0;
    for (int end = 0; end < 2; end++) crossings += measure_face(&lattice, axis, end, cut);
  }
  cut->split = crossings > 2;
  for (int n = 0; n < WALL_DIRECTIONS; n++) cut->split |= cut->parts[1].walls[n].length > 0;
  return 0;
}
