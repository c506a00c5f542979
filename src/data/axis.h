/* The knots of a table or raster along one of its arguments, and what its name says of it. */
#ifndef CENTRA_DATA_AXIS_H
#define CENTRA_DATA_AXIS_H

#include "formula/lookup.h"

/* In the order in which a function takes its arguments. */
typedef enum { ROLE_X, ROLE_Y, ROLE_TIME, ROLE_UNKNOWN } Role;

/* Of a name such as "lon", "Easting" or "time". */
Role role_of(const char *name);

typedef struct {
  char name[64], unit[64]; /* as the file has them; either may be empty */
  Role role;
  long count;
  bool placed;        /* the file gives the knots; else they are the centres of cells that span the domain */
  bool cells;         /* they are known to be such centres */
  bool reversed;      /* in the file, they fall */
  bool even;          /* to within 1% of a step */
  double first, step; /* the mean one */
  double slack;       /* by which rounding may have moved a knot */
  double *knots;      /* rising; NULL where `first` and `step` give them */
} Axis;

/* Takes over `count` coordinates. If they neither rise nor fall throughout, it fails, and *fault is the first
 * that does not fit. */
CentraStatus axis_from_coordinates(double *coordinates, bool single_precision, Axis *axis, long *fault);
/* Puts the knots at the centres of equal cells. */
void axis_span(Interval extent, Axis *axis);

/* From -1 to count: one knot beyond each end repeats the last step. */
double axis_knot(const Axis *axis, long index);

/* `weight` of the way from a knot to the next. */
typedef struct {
  long index;
  double weight;
} Position;

/* With a rim, the axis reaches half a step beyond its knots, as each stands for a cell. */
Interval axis_reach(const Axis *axis, bool rim);
/* False if the axis does not reach there. */
bool axis_locate(const Axis *axis, bool rim, double coordinate, Position *position);
/* The knots, from -1 to count, between which a range lies as far as the axis reaches; false if it is outside.
 */
bool axis_cover(const Axis *axis, bool rim, Interval range, long knots[2]);

#endif
