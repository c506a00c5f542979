/* Snapshots: the primitive fields on the case's own grid. docs/formats.md describes the file. */
#ifndef CENTRA_IO_SNAPSHOT_H
#define CENTRA_IO_SNAPSHOT_H

#include "base/text.h"
#include "io/field_file.h"

#define PATCHES_PREFIX "patches/"
#define FRACTION_NAME "fluid_fraction"

enum { SNAPSHOT_FORMAT = 1 };

typedef struct {
  double time;
  long step;
  const char *case_text;
} SnapshotLabel;

/* Collective. `layout` has its path and its datasets. */
CentraStatus snapshot_write(FieldFile *layout, const SnapshotLabel *label);

/* What one process sees of a snapshot, or of any HDF5 file with arrays of one shape in its root. */
typedef struct {
  struct SnapshotFile *file;
  int dim, field_count;
  long cells[2];
  char names[3 * CENTRA_MAX_VARS + 1][64];
  double time;               /* NaN if the file does not say */
  double lower[2], upper[2]; /* of the domain; likewise */
  Text basis; /* "fourier", "legendre" or "chebyshev" for the nodal values of a spectral run; else empty */
  double (*boxes)[BOX_WIDTH]; /* of a refined run; else NULL */
  long patch_count;
  int output_level;
} Snapshot;

/* Call snapshot_close() whatever it returns, on the file opened last first. */
CentraStatus snapshot_open(const char *path, Snapshot *snapshot);
void snapshot_close(Snapshot *snapshot);
bool snapshot_has_field(const Snapshot *snapshot, const char *name);
/* Appends the resolved case, if the file has it. */
CentraStatus snapshot_read_case(const Snapshot *snapshot, Text *text);
/* Reads `count` cells of one row. */
CentraStatus snapshot_read(const Snapshot *snapshot, const char *field, long row, long first, long count,
                           double *values);

#endif
