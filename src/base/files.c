#include "base/files.h"

#include <errno.h>
#include <fcntl.h>
#include <ftw.h>
#include <stdarg.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/stat.h>
#include <time.h>
#include <unistd.h>

Path path_format(const char *format, ...) {
  Path path;
  va_list arguments;
  va_start(arguments, format);
  vsnprintf(path.text, sizeof path.text, format, arguments);
  va_end(arguments);
  return path;
}

Path path_join(const char *folder, const char *name) {
  if (name[0] == '/' || !folder[0]) return path_format("%s", name);
  return path_format("%s%s%s", folder, folder[strlen(folder) - 1] == '/' ? "" : "/", name);
}

const char *path_name(const char *path) {
  const char *slash = strrchr(path, '/');
  return slash ? slash + 1 : path;
}

Path path_folder(const char *path) {
  int length = (int)(path_name(path) - path);
  return length ? path_format("%.*s", length > 1 ? length - 1 : 1, path) : path_format(".");
}

Path path_partial(const char *path) { return path_format("%s" PARTIAL_SUFFIX, path); }

bool file_exists(const char *path) { return access(path, F_OK) == 0; }

bool is_folder(const char *path) {
  struct stat info;
  return stat(path, &info) == 0 && S_ISDIR(info.st_mode);
}

bool same_file(const char *a, const char *b) {
  struct stat first, second;
  return stat(a, &first) == 0 && stat(b, &second) == 0 && first.st_dev == second.st_dev &&
         first.st_ino == second.st_ino;
}

void file_record_error(const char *action, const char *path) {
  error_record("cannot %s %.1000s: %s", action, path, strerror(errno));
}

CentraStatus folder_create(const char *path) {
  for (size_t length = 1; length <= strlen(path); length++) {
    if (path[length] && path[length] != '/') continue;
    Path parent = path_format("%.*s", (int)length, path);
    if (is_folder(parent.text) || mkdir(parent.text, 0777) == 0 || is_folder(parent.text)) continue;
    if (errno == EEXIST) errno = ENOTDIR;
    return FAIL_ON_FILE("create the folder", path);
  }
  return CENTRA_OK;
}

CentraStatus folder_create_temporary(const char *parent, Path *folder) {
  *folder = path_join(parent, ".centra-XXXXXX");
  return mkdtemp(folder->text) ? CENTRA_OK : FAIL_ON_FILE("create a temporary folder in", parent);
}

static int remove_entry(const char *path, const struct stat *info, int kind, struct FTW *place) {
  (void)info, (void)kind, (void)place;
  return remove(path);
}

void folder_remove_temporary(const Path *folder) {
  nftw(folder->text, remove_entry, 8, FTW_DEPTH | FTW_PHYS);
}

CentraStatus file_read(const char *path, size_t most_bytes, Text *content) {
  FILE *file = fopen(path, "rb");
  REQUIRE(file, "cannot read %s: %s", path, strerror(errno));
  char block[1 << 16];
  text_resize(content, 0);
  while (content->length <= most_bytes && !content->out_of_memory && !feof(file) && !ferror(file)) {
    text_append_bytes(content, block, fread(block, 1, sizeof block, file));
  }
  int reason = ferror(file) ? errno : 0;
  fclose(file);
  REQUIRE(!reason, "cannot read %s: %s", path, strerror(reason));
  REQUIRE(content->length <= most_bytes, "%s is larger than the limit of %zu MiB", path, most_bytes >> 20);
  return text_status(content);
}

CentraStatus file_open(const char *path, const char *mode, FILE **file) {
  *file = fopen(path, mode);
  return *file ? CENTRA_OK : FAIL_ON_FILE("write", path);
}

CentraStatus file_close(FILE *file, const char *path) {
  bool failed = ferror(file);
  return fclose(file) != 0 || failed ? FAIL_ON_FILE("write", path) : CENTRA_OK;
}

CentraStatus file_sync(const char *path) {
  int descriptor = open(path, O_RDONLY | O_CLOEXEC);
  if (descriptor < 0) return FAIL_ON_FILE("open", path);
  /* EINVAL: this file system has nothing to flush for such a file. */
  CentraStatus status = fsync(descriptor) == 0 || errno == EINVAL ? CENTRA_OK : FAIL_ON_FILE("flush", path);
  close(descriptor);
  return status;
}

CentraStatus file_publish(const char *path, CentraStatus written) {
  Path partial = path_partial(path);
  CentraStatus status = written == CENTRA_OK ? file_sync(partial.text) : written;
  if (status == CENTRA_OK && rename(partial.text, path) != 0) status = FAIL_ON_FILE("write", path);
  if (status == CENTRA_OK) return file_sync(path_folder(path).text);
  unlink(partial.text);
  return status;
}

CentraStatus file_replace(const char *path, const void *bytes, size_t count) {
  FILE *file;
  TRY(file_open(path_partial(path).text, "wb", &file));
  fwrite(bytes, 1, count, file);
  return file_publish(path, file_close(file, path));
}

CentraStatus folder_create_scratch(Path *folder) {
  const char *parent = getenv("TMPDIR");
  return folder_create_temporary(parent && is_folder(parent) ? parent : "/tmp", folder);
}

int file_in_memory(const void *bytes, size_t count) {
  const int descriptor = memfd_create("centra", MFD_CLOEXEC);
  if (descriptor < 0 || write(descriptor, bytes, count) == (ssize_t)count) return descriptor;
  close(descriptor);
  return -1;
}

Path path_of_descriptor(int descriptor) { return path_format("/proc/self/fd/%d", descriptor); }

/* Opening the folder makes NFS look again. */
int file_open_shared(const char *path, int flags) {
  for (long wait = 1;; wait *= 2) {
    const int descriptor = open(path, flags | O_CLOEXEC);
    if (descriptor >= 0 || (errno != ENOENT && errno != ESTALE) || wait > 512) return descriptor;
    nanosleep(&(struct timespec){.tv_nsec = wait * 1000000}, NULL);
    const int folder = open(path_folder(path).text, O_RDONLY | O_CLOEXEC);
    if (folder >= 0) close(folder);
  }
}
