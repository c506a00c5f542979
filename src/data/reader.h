/* What the reader of a format is asked for, and what it answers. */
#ifndef CENTRA_DATA_READER_H
#define CENTRA_DATA_READER_H

#include "data/raster.h"

enum { MOST_AXIS_KNOTS = 1 << 30 };

/* What is wanted of a file. */
typedef struct {
  Path path;
  char variable[256];        /* may be empty, if the file has only one */
  char axes[2][64];          /* likewise: the names of its coordinates, in the order of the arguments */
  const char *hint;          /* optional: a variable to prefer */
  int dim;                   /* 0 for as many as it has */
  const int *cells;          /* optional: the grid, whose shape may tell the order of the axes */
  const char *const *fields; /* with that: names of other values, up to a NULL, which are no coordinates */
  bool takes_nameless;       /* the one array of a file that has no names may stand for `variable` */
} Wanted;

/* What else was found. */
typedef struct {
  bool absent;        /* the refusal is for want of the variable */
  bool attached;      /* the coordinates belong to the array, and do not merely lie beside it */
  bool snapshot;      /* then the following are set */
  Interval extent[2]; /* its domain */
  char basis[16];
} Found;

/* The readers, which leave the rest to raster_open(). */
CentraStatus csv_open(const Wanted *wanted, Raster *raster, Found *found);
CentraStatus esri_open(const Wanted *wanted, Raster *raster);
bool esri_recognise(const char *first_word);

#endif
