#include "io/history.h"

#include <errno.h>
#include <stdlib.h>
#include <unistd.h>

#include "base/number.h"
#include "io/folder.h"

static CentraStatus flush(History *history) {
  return fflush(history->file) == 0 && !ferror(history->file) ? CENTRA_OK
                                                              : FAIL_ON_FILE("write", history->path.text);
}

static CentraStatus end_row(History *history) {
  fputc('\n', history->file);
  return flush(history);
}

static CentraStatus start_file(const char *path, const char *header, History *history) {
  TRY(file_open(path, "w", &history->file));
  fputs(header, history->file);
  return end_row(history);
}

CentraStatus history_start(const char *folder, const char *header, History *history) {
  *history = (History){.path = path_join(folder, HISTORY_FILE)};
  return start_file(history->path.text, header, history);
}

/* A killed run may have left half a row. */
static void copy_rows(FILE *from, long last_step, FILE *to) {
  char *row = NULL;
  size_t capacity = 0;
  for (ssize_t length; (length = getline(&row, &capacity, from)) > 0;) {
    if (is_digit(row[0]) && row[length - 1] == '\n' && strtol(row, NULL, 10) <= last_step) fputs(row, to);
  }
  free(row);
}

CentraStatus history_resume(const char *folder, const char *origin, long step, const char *header,
                            History *history) {
  *history = (History){.path = path_join(folder, HISTORY_FILE)};
  CentraStatus status = start_file(path_partial(history->path.text).text, header, history);
  Path earlier_path = path_join(origin, HISTORY_FILE);
  FILE *earlier = status == CENTRA_OK ? fopen(earlier_path.text, "r") : NULL;
  if (status == CENTRA_OK && !earlier && errno != ENOENT) status = FAIL_ON_FILE("read", earlier_path.text);
  if (earlier) {
    copy_rows(earlier, step, history->file);
    status = ferror(earlier) ? FAIL_ON_FILE("read", earlier_path.text) : flush(history);
    fclose(earlier);
  }
  return file_publish(history->path.text, status);
}

CentraStatus history_sync(const History *history) {
  return fsync(fileno(history->file)) == 0 || errno == EINVAL ? CENTRA_OK
                                                              : FAIL_ON_FILE("flush", history->path.text);
}

CentraStatus history_append(History *history, long step, const double *values, int count) {
  fprintf(history->file, "%ld", step);
  for (int n = 0; n < count; n++) fprintf(history->file, ",%s", EXACT(values[n]));
  return end_row(history);
}

void history_close(History *history) {
  if (history->file) fclose(history->file);
  history->file = NULL;
}
