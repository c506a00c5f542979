/* snapshots.xdmf, which shows the snapshots to ParaView and VisIt as a series in time. */
#ifndef CENTRA_IO_SERIES_H
#define CENTRA_IO_SERIES_H

#include "mesh/domain.h"

typedef struct {
  const char *folder;
  const Domain *domain;
  const char *const *names; /* of the fields */
  int count;
  bool patches; /* it is patches.xdmf, which shows those of a refined run */
} Series;

/* Lists those of the first `count` snapshots that are in the folder. */
CentraStatus series_rewrite(const Series *series, const double *times, int count);
CentraStatus series_append(const Series *series, int number, double time);

#endif
