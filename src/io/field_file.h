/* An HDF5 file with one root dataset for each variable of a distributed field. */
#ifndef CENTRA_IO_FIELD_FILE_H
#define CENTRA_IO_FIELD_FILE_H

#include "grid/field.h"
#include "io/h5.h"

typedef struct FieldFile {
  const char *path;
  const Field *field;
  const char *names[CENTRA_MAX_VARS];
  /* Adds all but the field's data. Runs on rank 0 alone, once the datasets exist. */
  CentraStatus (*describe)(const H5File *file, const struct FieldFile *layout);
  const void *context;
  size_t described_bytes; /* roughly what `describe` adds */
} FieldFile;

/* Collective. The file appears under its name complete and flushed, or not at all. */
CentraStatus field_file_write(const FieldFile *layout);

/* Reads this rank's block of variable k from the dataset `name`, whose shape must be the grid's. */
CentraStatus field_file_read(const H5File *file, const char *name, Field *field, int k);

#endif
