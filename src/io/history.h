/* history.csv: totals and extremes as the run goes on. */
#ifndef CENTRA_IO_HISTORY_H
#define CENTRA_IO_HISTORY_H

#include "base/files.h"
#include "grid/statistics.h"
#include "schemes/solver.h"

typedef struct {
  FILE *file;
  Path path;
  const Physics *physics;
} History;

CentraStatus history_start(const char *folder, const Physics *physics, History *history);
/* Starts from the rows up to `step` of the history in the folder `origin`, which may be `folder`. */
CentraStatus history_resume(const char *folder, const char *origin, long step, const Physics *physics,
                            History *history);
/* Sends the rows so far to the disk. */
CentraStatus history_sync(const History *history);
CentraStatus history_append(History *history, const Clock *clock, const Statistics *statistics);
void history_close(History *history);

#endif
