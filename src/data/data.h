/* The tables and rasters of a case, and the calls that its formulas make of them.
 *
 * While a case is read, any value can be had, as the files are open. data_keep() then takes what this rank's
 * cells will need, and data_close() lets go of the rest. */
#ifndef CENTRA_DATA_DATA_H
#define CENTRA_DATA_DATA_H

#include "data/interpolant.h"
#include "formula/region.h"

enum { MOST_RASTERS = 64 };

/* The arguments of one call. */
typedef struct Use {
  Interpolant *interpolant;
  Graph graph;
  Formula arguments[2];
  struct Use *next;
} Use;

/* Starts as {0}, and stays where it is. The caller sets the domain before any formula that varies is read. */
typedef struct Data {
  Region domain;
  Raster rasters[MOST_RASTERS];
  bool called[MOST_RASTERS], bare[MOST_RASTERS][2]; /* an argument is just x, y or t */
  int raster_count;
  const Lookup *lookups[MOST_LOOKUPS]; /* by number */
  int lookup_count;
  Use *uses;
  Miss miss;
} Data;

/* An empty one, for the caller to open and to name. */
CentraStatus data_add(Data *data, Raster **raster);
/* Takes back the last. */
void data_remove_last(Data *data);
Raster *data_find(Data *data, const char *name);

/* See Interpolant for `slopes_on`. */
CentraStatus data_call(Data *data, Raster *raster, const Formula *arguments, int count, bool slopes_on,
                       Graph *graph, Formula *formula);

/* Keeps what the calls need in a box of x and y. Those that are not opaque keep it for `whole` instead. */
CentraStatus data_keep(Data *data, Box box, Box whole);
/* Fails if any read has. */
CentraStatus data_status(const Data *data);
void data_close(Data *data);
void data_free(Data *data);

#endif
