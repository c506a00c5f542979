/* history.csv: totals and extremes as the run goes on. */
#ifndef CENTRA_IO_HISTORY_H
#define CENTRA_IO_HISTORY_H

#include "base/files.h"

typedef struct {
  FILE *file;
  Path path;
} History;

/* `header` names the columns, of which the first is the step. */
CentraStatus history_start(const char *folder, const char *header, History *history);
/* Starts from the rows up to `step` of the history in the folder `origin`, which may be `folder`. */
CentraStatus history_resume(const char *folder, const char *origin, long step, const char *header,
                            History *history);
/* Sends the rows so far to the disk. */
CentraStatus history_sync(const History *history);
CentraStatus history_append(History *history, long step, const double *values, int count);
void history_close(History *history);

#endif
