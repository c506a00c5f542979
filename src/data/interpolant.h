/* A raster as a function in formulas: bilinear between its knots.
 *
 * See "Between and beyond the values" in docs/data.md. */
#ifndef CENTRA_DATA_INTERPOLANT_H
#define CENTRA_DATA_INTERPOLANT_H

#include "data/raster.h"

/* The first place at which data gave no value. */
typedef struct {
  const Lookup *lookup; /* NULL if there was none */
  double at[2];
  bool explained; /* a message has named some such place */
} Miss;

/* The caller sets the members from `raster` on, up to `extremes`. */
typedef struct {
  Lookup lookup;
  Raster *raster;
  Miss *miss;
  bool rim[2];
  Interval range[2]; /* of the arguments over the domain; anything further out is wanted for a ghost cell */
  bool slopes_on;    /* there, where the data end, it keeps its slope, and not its value */
  Interval extremes; /* of the values in that range */
} Interpolant;

/* One that is not opaque reads its whole range. */
CentraStatus interpolant_complete(Interpolant *interpolant, int number, bool opaque);

#endif
