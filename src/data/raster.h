/* Values on the knots of one or two axes. They are held in tiles, which are read when they are first needed.
 * Once the source is closed, only the tiles that were kept are there. */
#ifndef CENTRA_DATA_RASTER_H
#define CENTRA_DATA_RASTER_H

#include <math.h>

#include "data/axis.h"

/* Where the values come from, in the file's own order. Each kind of file has this as its first member. */
typedef struct Source {
  /* Fills count[0] values of each of count[1] rows. A missing one is NaN. There is room for a tile. */
  CentraStatus (*read)(struct Source *source, const long first[2], const long count[2], double *values);
  void (*close)(struct Source *source);
} Source;

enum { MOST_PASSING_TILES = 64 };

/* Starts as {0}. A table is a raster of one row. */
typedef struct {
  char name[80];  /* of its function */
  char file[256]; /* for messages */
  int dim;
  Axis axes[2];
  bool transposed; /* the file's rows run along the second axis */
  bool marks_gaps; /* the file says which value stands for a missing one */
  Source *source;
  /* From raster_divide(): */
  int shift[2];  /* a tile has 2^shift knots along each axis */
  long along[2]; /* tiles */
  double **tiles;
  bool *kept;
  long passing[MOST_PASSING_TILES], passed; /* the last tiles that were read without being kept */
  char *failure;                            /* of the first read that failed */
} Raster;

CentraStatus raster_divide(Raster *raster);
void raster_free(Raster *raster);

static inline long raster_tile_count(const Raster *raster) { return raster->along[0] * raster->along[1]; }
static inline long raster_tile_size(const Raster *raster) {
  return 1L << (raster->shift[0] + raster->shift[1]);
}
static inline double raster_size(const Raster *raster) {
  return (double)raster->axes[0].count * (double)raster->axes[1].count;
}

/* Whether each knot of an axis stands for a cell. Those of a table are points, unless many are evenly spaced.
 */
bool raster_has_cells(const Raster *raster, int axis);

/* NULL if it cannot be had. */
const double *raster_fetch(Raster *raster, long tile);

static inline double raster_value(Raster *raster, long i, long j) {
  const long number = (j >> raster->shift[1]) * raster->along[0] + (i >> raster->shift[0]),
             column = i & ((1L << raster->shift[0]) - 1), row = j & ((1L << raster->shift[1]) - 1);
  const double *tile = raster->tiles[number] ? raster->tiles[number] : raster_fetch(raster, number);
  return tile ? tile[(row << raster->shift[0]) + column] : NAN;
}

/* Keeps what interpolation needs in a range of the arguments. */
CentraStatus raster_keep(Raster *raster, const Interval range[2]);
/* Drops the other tiles, and closes the source. */
void raster_close(Raster *raster);

/* A value in the kept tiles that looks like a mark for a missing one, though the file declares none; or 0. */
double raster_find_undeclared_mark(const Raster *raster);

#endif
