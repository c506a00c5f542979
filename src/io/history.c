#include "io/history.h"

#include <errno.h>
#include <stdlib.h>
#include <unistd.h>

#include "base/number.h"

static CentraStatus flush(History *history) {
  return fflush(history->file) == 0 && !ferror(history->file) ? CENTRA_OK
                                                              : FAIL_ON_FILE("write", history->path.text);
}

static CentraStatus start_file(const char *path, const char *header, History *history) {
  TRY(file_open(path, "w", &history->file));
  fprintf(history->file, "%s\n", header);
  return flush(history);
}

CentraStatus history_start(const char *path, const char *header, History *history) {
  *history = (History){.path = path_format("%s", path)};
  return start_file(history->path.text, header, history);
}

/* A killed run may have left half a row. */
static void copy_rows(FILE *from, double last, FILE *to) {
  char *row = NULL;
  size_t capacity = 0;
  for (ssize_t length; (length = getline(&row, &capacity, from)) > 0;) {
    double first;
    if (number_scan(row, &first) && row[length - 1] == '\n' && first <= last) fputs(row, to);
  }
  free(row);
}

CentraStatus history_resume(const char *path, const char *origin, double last, const char *header,
                            History *history) {
  *history = (History){.path = path_format("%s", path)};
  CentraStatus status = start_file(path_partial(history->path.text).text, header, history);
  Path earlier_path = path_join(origin, path_name(path));
  FILE *earlier = status == CENTRA_OK ? fopen(earlier_path.text, "r") : NULL;
  if (status == CENTRA_OK && !earlier && errno != ENOENT) status = FAIL_ON_FILE("read", earlier_path.text);
  if (earlier) {
    copy_rows(earlier, last, history->file);
    status = ferror(earlier) ? FAIL_ON_FILE("read", earlier_path.text) : flush(history);
    fclose(earlier);
  }
  return file_publish(history->path.text, status);
}

CentraStatus history_sync(const History *history) {
  return fsync(fileno(history->file)) == 0 || errno == EINVAL ? CENTRA_OK
                                                              : FAIL_ON_FILE("flush", history->path.text);
}

CentraStatus history_append(History *history, const Text *rows) {
  TRY(text_status(rows));
  fwrite(text_string(rows), 1, rows->length, history->file);
  return flush(history);
}

void history_close(History *history) {
  if (history->file) fclose(history->file);
  history->file = NULL;
}
