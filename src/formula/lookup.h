/* A function of one or two arguments that data define, as a node of a formula sees it. It is continuous, and
 * linear in each argument between its knots. Where the data give no value, it is NaN. */
#ifndef CENTRA_FORMULA_LOOKUP_H
#define CENTRA_FORMULA_LOOKUP_H

#include "base/files.h"

typedef struct {
  double lower, upper;
} Interval;

/* Its derivatives have a bit for each argument that they are taken by. Any others are zero. */
enum { LOOKUP_BY_FIRST = 1, LOOKUP_BY_SECOND = 2, MOST_LOOKUPS = 256 };

/* One of one argument takes it twice. */
typedef struct Lookup {
  /* Stays first, for compiled models: see formula/emit.c. */
  double (*evaluate)(const struct Lookup *lookup, int derivative, double a, double b);
  /* Of the values that it has in a box; unbounded if that is not known, or if a table has a gap there. The
   * same on every rank. */
  Interval (*bound)(const struct Lookup *lookup, int derivative, Interval a, Interval b);
  /* Why it has no value there, as in "level(12), which is outside tide.csv". */
  Path (*explain)(const struct Lookup *lookup, double a, double b);
  int arguments;
  int number;  /* among those of a case */
  bool opaque; /* it is too large for any bounds */
} Lookup;

#endif
