/* The arrays in a binary file, as HDF5, netCDF and NumPy describe them. Their readers know no convention;
 * those of CF and xarray are in array.c and coordinates.c. */
#ifndef CENTRA_DATA_CATALOGUE_H
#define CENTRA_DATA_CATALOGUE_H

#include "data/reader.h"

enum { MOST_DIMENSIONS = 8, MOST_ARRAYS = 10000 };

typedef struct {
  char name[256]; /* may be empty; an array of this path has its coordinates */
  long size;
} Dimension;

typedef struct {
  char path[256]; /* with its groups, and no leading slash; empty in a file of one array */
  int rank;
  Dimension dimensions[MOST_DIMENSIONS]; /* the slowest first */
  bool real;                             /* it holds integers or floating-point numbers */
  bool single_precision;
  int signed_bits; /* of a signed integer; else 0 */
} Array;

/* Each kind of file has this as its first member. With no array, attributes are those of the file. */
typedef struct Catalogue {
  Path path;
  Array *arrays;
  int count;
  CentraStatus (*read)(struct Catalogue *catalogue, const Array *array, const long *first, const long *count,
                       double *values);
  /* Optional: reads an attribute of up to `most` numbers, and returns how many it has; 0 if it is absent, and
   * -1 if it is something else. */
  int (*numbers)(struct Catalogue *catalogue, const Array *array, const char *name, double *values, int most);
  /* Optional: leaves the text as it is if there is no such attribute. */
  void (*text)(struct Catalogue *catalogue, const Array *array, const char *name, char *text, size_t size);
  void (*close)(struct Catalogue *catalogue);
} Catalogue;

/* If *catalogue is not NULL, the caller closes it, whatever this returns. */
typedef CentraStatus CatalogueOpener(const char *path, Catalogue **catalogue);
CatalogueOpener hdf5_catalogue, netcdf_catalogue, npy_catalogue;

/* See raster_open(). */
CentraStatus array_open(CatalogueOpener *opener, const Wanted *wanted, Raster *raster, Found *found);

/* What the module libcentra_netcdf.so exports as centra_netcdf. It fails with a message of its own. */
enum { NETCDF_MODULE_VERSION = 1 };
typedef struct {
  int version;
  void (*connect)(void (*record_error)(const char *format, ...));
  CatalogueOpener *open;
} NetcdfModule;

#endif
