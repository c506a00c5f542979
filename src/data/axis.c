#include "data/axis.h"

#include <float.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "base/number.h"

Role role_of(const char *name) {
  static const char *const words[] = {
      [ROLE_X] =
          " x xc xs xx xi x1 x1v nx ix xdim xcoord lon long longitude east easting col cols column columns ",
      [ROLE_Y] = " y yc ys yy yi x2 x2v ny iy ydim ycoord lat latitude north northing row rows ",
      [ROLE_TIME] = " t time times date datetime timestamp seconds minutes hours days "};
  const char *last = strrchr(name, '_');
  const Path whole = path_format(" %s ", name), head = path_format(" %.*s ", (int)strcspn(name, "_ "), name);
  for (Role role = ROLE_X; role < ROLE_UNKNOWN && *name; role++) {
    if (strcasestr(words[role], whole.text) || strcasestr(words[role], head.text)) return role;
    if (last && same_word(last + 1, role == ROLE_X ? "x" : role == ROLE_Y ? "y" : "time")) return role;
  }
  return ROLE_UNKNOWN;
}

static long find_disorder(const double *coordinates, long count) {
  const bool falls = coordinates[count - 1] < coordinates[0];
  for (long i = 0; i < count; i++) {
    if (!isfinite(coordinates[i])) return i;
    if (i && (falls ? coordinates[i] >= coordinates[i - 1] : coordinates[i] <= coordinates[i - 1])) return i;
  }
  return -1;
}

CentraStatus axis_from_coordinates(double *coordinates, bool single_precision, Axis *axis, long *fault) {
  const long last = axis->count - 1;
  axis->knots = coordinates;
  axis->placed = true;
  *fault = find_disorder(coordinates, axis->count);
  REQUIRE(*fault < 0, "'%s' must rise or fall throughout, but is %s after %s", axis->name,
          EXACT(coordinates[*fault]), *fault ? EXACT(coordinates[*fault - 1]) : "nothing");
  axis->reversed = coordinates[last] < coordinates[0];
  for (long i = 0; axis->reversed && i < last - i; i++) {
    const double kept = coordinates[i];
    coordinates[i] = coordinates[last - i], coordinates[last - i] = kept;
  }
  const double size = fmax(fabs(coordinates[0]), fabs(coordinates[last])),
               span = coordinates[last] - coordinates[0],
               rounding = size * (single_precision ? FLT_EPSILON : 4 * DBL_EPSILON);
  *fault = last;
  REQUIRE(isfinite(4 * span) && (!last || isnormal(span / (double)last)),
          "'%s' spans too much, or too little", axis->name);
  axis->first = coordinates[0];
  axis->step = last ? span / (double)last : 0;
  axis->slack = 1e-6 * span + rounding;
  double worst = 0;
  for (long i = 0; i <= last; i++)
    worst = fmax(worst, fabs(coordinates[i] - (axis->first + (double)i * axis->step)));
  axis->even = worst <= 0.01 * axis->step + rounding;
  if (worst <= 4 * DBL_EPSILON * size) free(coordinates), axis->knots = NULL;
  return CENTRA_OK;
}

void axis_span(Interval extent, Axis *axis) {
  free(axis->knots);
  axis->knots = NULL;
  axis->even = axis->cells = true;
  axis->step = (extent.upper - extent.lower) / (double)axis->count;
  axis->first = extent.lower + 0.5 * axis->step;
  axis->slack = 1e-6 * axis->step + 4 * DBL_EPSILON * fmax(fabs(extent.lower), fabs(extent.upper));
}

double axis_knot(const Axis *axis, long index) {
  const double *knots = axis->knots;
  if (!knots) return axis->first + (double)index * axis->step;
  if (index < 0) return knots[0] - (knots[1] - knots[0]);
  return index < axis->count ? knots[index] : knots[index - 1] + (knots[index - 1] - knots[index - 2]);
}

Interval axis_reach(const Axis *axis, bool rim) {
  const double first = axis_knot(axis, 0), last = axis_knot(axis, axis->count - 1);
  if (!rim) return (Interval){first, last};
  return (Interval){0.5 * (first + axis_knot(axis, -1)), 0.5 * (last + axis_knot(axis, axis->count))};
}

/* The last knot that is not above the coordinate, or -1. */
static long find_knot(const Axis *axis, double coordinate) {
  const double *knots = axis->knots;
  long lower = -1, upper = axis->count;
  while (upper - lower > 1) {
    const long middle = lower + (upper - lower) / 2;
    *(knots[middle] <= coordinate ? &lower : &upper) = middle;
  }
  return lower;
}

bool axis_locate(const Axis *axis, bool rim, double coordinate, Position *position) {
  const Interval reach = axis_reach(axis, rim);
  if (!(coordinate >= reach.lower - axis->slack && coordinate <= reach.upper + axis->slack)) return false;
  coordinate = coordinate < reach.lower ? reach.lower : coordinate > reach.upper ? reach.upper : coordinate;
  long index =
      axis->knots ? find_knot(axis, coordinate) : (long)floor((coordinate - axis->first) / axis->step);
  if (!rim) index = index < 0 ? 0 : index > axis->count - 2 ? axis->count - 2 : index;
  /* Within round-off of a knot, a point has exactly its value. */
  const double from = axis_knot(axis, index), to = axis_knot(axis, index + 1),
               noise = 4 * DBL_EPSILON * (axis->even ? fabs(reach.lower) + fabs(reach.upper) : fabs(from));
  *position = (Position){index, coordinate - from <= noise ? 0
                                : to - coordinate <= noise ? 1
                                                           : (coordinate - from) / (to - from)};
  return true;
}

bool axis_cover(const Axis *axis, bool rim, Interval range, long knots[2]) {
  const Interval reach = axis_reach(axis, rim);
  Position ends[2];
  if (!axis_locate(axis, rim, fmax(range.lower, reach.lower), &ends[0]) ||
      !axis_locate(axis, rim, fmin(range.upper, reach.upper), &ends[1]))
    return false;
  knots[0] = ends[0].index;
  knots[1] = ends[1].index + 1;
  return true;
}
