/* A CSV file that grows as the run goes on: history.csv or gauges.csv. */
#ifndef CENTRA_IO_HISTORY_H
#define CENTRA_IO_HISTORY_H

#include "base/files.h"

typedef struct {
  FILE *file;
  Path path;
} History;

/* `header` names the columns, of which the first rises from row to row. */
CentraStatus history_start(const char *path, const char *header, History *history);
/* Starts from the rows up to `last`, in that column, of the file of the same name in the folder `origin`.
 * That may be the same file. */
CentraStatus history_resume(const char *path, const char *origin, double last, const char *header,
                            History *history);
/* Sends the rows so far to the disk. */
CentraStatus history_sync(const History *history);
CentraStatus history_append(History *history, const Text *rows);
void history_close(History *history);

#endif
