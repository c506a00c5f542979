/* Differences between two snapshots, on the coarser of their grids along each axis. */
#ifndef CENTRA_IO_COMPARE_H
#define CENTRA_IO_COMPARE_H

#include "base/norms.h"
#include "io/snapshot.h"

CentraStatus snapshots_check_comparable(const Snapshot pair[2]);
/* Reads the files in pieces, so they may be larger than memory. */
CentraStatus snapshots_compare(const Snapshot pair[2], const char *field, Norms *norms);

/* Whether that is cell by cell of a refined one's patches, and not between the root datasets. */
bool snapshots_compare_patches(const Snapshot pair[2]);
#endif
