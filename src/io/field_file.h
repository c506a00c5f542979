/* An HDF5 file with one dataset for each variable of some distributed fields. That of a refined field has its
 * patches one after another, and BOXES_NAME lists those. */
#ifndef CENTRA_IO_FIELD_FILE_H
#define CENTRA_IO_FIELD_FILE_H

#include "mesh/field.h"

struct H5File;

#define BOXES_NAME "patches/boxes"
/* A patch's row in that. */
enum { BOX_LEVEL, BOX_FIRST, BOX_COUNT = BOX_FIRST + 2, BOX_WIDTH = BOX_COUNT + 2 };

/* Variable k of a field. */
typedef struct {
  char name[80];
  const Field *field;
  int k;
} Dataset;

/* A 2D dataset that is not on the grid. Each rank has a run of its rows, which may be empty. */
typedef struct {
  char name[32];
  long width, height, first, count;
  const double **rows;
} Slab;

typedef struct FieldFile {
  const char *path;
  Dataset datasets[2 * (3 * CENTRA_MAX_VARS + 1)];
  int count;
  /* Adds all but the field's data. Runs on rank 0 alone, once the datasets exist. */
  CentraStatus (*describe)(const struct H5File *file, const struct FieldFile *layout);
  const void *context;
  size_t described_bytes; /* roughly what `describe` adds */
  const Slab *slabs;
  int slab_count;
} FieldFile;

void field_file_add(FieldFile *layout, const char *name, const Field *field, int k);

/* Collective. The file appears under its name complete and flushed, or not at all. */
CentraStatus field_file_write(const FieldFile *layout);

/* Fills this rank's patches from the dataset, whose shape must be the grid's. */
CentraStatus field_file_read(const struct H5File *file, const Dataset *dataset);

/* Makes sure that an HDF5 file with so many bytes of data will fit at path_partial(path). HDF5 1.10 crashes
 * at exit after a close that failed. */
CentraStatus field_file_reserve(const char *path, size_t bytes);

/* All rows of BOXES_NAME. Call free() on *boxes whatever it returns. */
CentraStatus field_file_read_boxes(const struct H5File *file, double (**boxes)[BOX_WIDTH], long *count);
#endif
