/* The few HDF5 operations that Centra's files need, with statuses in place of printed error stacks. */
#ifndef CENTRA_IO_H5_H
#define CENTRA_IO_H5_H

#include <hdf5.h>

#include "base/files.h"

typedef enum { H5_READ, H5_CREATE, H5_UPDATE } H5Mode;

typedef struct H5File {
  hid_t id, transfer;
  Path name; /* for messages */
  bool writing;
  int folder; /* a descriptor that the file was opened through, or -1 */
  H5E_auto2_t callers_handler;
  void *callers_data;
} H5File;

/* A dataset of up to two dimensions; a 1D one has one row. */
typedef struct {
  int dim;
  long count[2]; /* along x, then y */
} H5Shape;

/* A part of a dataset, and where its rows are in memory. */
typedef struct {
  long first[2], count[2];
  double *data;
  ptrdiff_t row_stride;
} H5Block;

/* Collective over `comm`, with MPI-IO if that has several ranks. Call h5_close() whatever it returns.
 * Files that are written are at path_partial(path). Failures on a file being read are bad input. */
CentraStatus h5_open(const char *path, H5Mode mode, MPI_Comm comm, H5File *file);
/* Returns `status`, or its own failure if that is CENTRA_OK. */
CentraStatus h5_close(H5File *file, CentraStatus status);

/* Fails, with the library's reason, if `result` is negative. */
CentraStatus h5_check(const H5File *file, hid_t result, const char *object);

/* Attributes of the root. Numbers are H5T_NATIVE_DOUBLE, H5T_NATIVE_INT64 and the like. */
bool h5_has_attribute(const H5File *file, const char *name);
CentraStatus h5_put_scalar(const H5File *file, const char *name, hid_t type, const void *value);
CentraStatus h5_get_scalar(const H5File *file, const char *name, hid_t type, void *value);
CentraStatus h5_put_string(const H5File *file, const char *name, const char *value);
CentraStatus h5_get_string(const H5File *file, const char *name, Text *value);

/* Datasets of bytes in the root. Unlike string attributes, they avoid the heap, which has no checksum. */
CentraStatus h5_put_bytes(const H5File *file, const char *name, const Text *bytes);
CentraStatus h5_get_bytes(const H5File *file, const char *name, Text *bytes);

/* Datasets of doubles in the root; reading converts from any type of number. */
bool h5_has_dataset(const H5File *file, const char *name);
CentraStatus h5_create_dataset(const H5File *file, const char *name, H5Shape shape);
CentraStatus h5_get_shape(const H5File *file, const char *name, H5Shape *shape);
/* For a file that one process writes alone: much quicker than h5_transfer() on a large block. */
CentraStatus h5_write_in_bands(const H5File *file, const char *name, H5Block block);
CentraStatus h5_transfer(const H5File *file, const char *name, H5Block block);

#endif
