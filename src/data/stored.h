/* Tables and rasters in a checkpoint: an index of bytes, and for each a dataset with a row for every tile
 * that some rank keeps. docs/formats.md describes them. */
#ifndef CENTRA_DATA_STORED_H
#define CENTRA_DATA_STORED_H

#include "data/data.h"
#include "io/field_file.h"

/* Starts as {0}. */
typedef struct {
  Text index;
  Slab slabs[MOST_RASTERS];
  int count;
} Stored;

/* Collective. Each tile is written by the lowest rank that has it. Call stored_free() whatever it returns. */
CentraStatus stored_gather(const Data *data, MPI_Comm comm, Stored *stored);
void stored_free(Stored *stored);

/* Collective. Refuses tiles that do not match their checksum. */
CentraStatus stored_verify(const char *path, const Text *index, MPI_Comm comm);
CentraStatus stored_open(const char *path, const Text *index, Data *data);

#endif
