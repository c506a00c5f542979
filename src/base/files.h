/* Paths, whole-file reads, and writes that either complete or leave the old file in place. */
#ifndef CENTRA_BASE_FILES_H
#define CENTRA_BASE_FILES_H

#include <stdio.h>

#include "base/text.h"

#define PARTIAL_SUFFIX ".partial"

/* Longer than any path the system takes, so one that was cut to fit is refused when it is used. */
typedef struct {
  char text[4352];
} Path;

Path path_format(const char *format, ...) PRINTF_LIKE(1);
Path path_join(const char *folder, const char *name); /* an absolute name stays as it is */
Path path_folder(const char *path);
const char *path_name(const char *path);
/* Where a file is written before file_publish() gives it its name. */
Path path_partial(const char *path);

bool file_exists(const char *path);
bool is_folder(const char *path);
bool same_file(const char *a, const char *b);
CentraStatus folder_create(const char *path); /* with its parents */

/* A new, private folder inside `parent`; and its removal, with all that is in it. */
CentraStatus folder_create_temporary(const char *parent, Path *folder);
CentraStatus folder_create_scratch(Path *folder); /* inside TMPDIR, or /tmp */
void folder_remove_temporary(const Path *folder);

/* A file that no folder holds: its descriptor, or -1; and a path that leads to it while that is open. */
int file_in_memory(const void *bytes, size_t count);
Path path_of_descriptor(int descriptor);

/* A missing, unreadable or oversized file is bad input. */
CentraStatus file_read(const char *path, size_t most_bytes, Text *content);

/* Fails with "cannot <action> <path>" and the system's reason. */
#define FAIL_ON_FILE(action, path) (file_record_error(action, path), CENTRA_FAILED)
void file_record_error(const char *action, const char *path);

/* As open(), for a file that another node has just made: a network file system may take a moment to show it.
 */
int file_open_shared(const char *path, int flags);

CentraStatus file_open(const char *path, const char *mode, FILE **file);
/* Closes in any case, and fails if any write to the file did. */
CentraStatus file_close(FILE *file, const char *path);
CentraStatus file_sync(const char *path);

/* Ends the writing of path_partial(path): if `written` is CENTRA_OK, flushes it to the disk and
 * renames it to `path`; otherwise, or if that fails, removes it. */
CentraStatus file_publish(const char *path, CentraStatus written);
CentraStatus file_replace(const char *path, const void *bytes, size_t count);

#endif
