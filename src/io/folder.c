#include "io/folder.h"

#include <dirent.h>
#include <errno.h>
#include <fcntl.h>
#include <stdlib.h>
#include <string.h>
#include <sys/file.h>
#include <sys/stat.h>
#include <time.h>
#include <unistd.h>

#include "base/parallel.h"

#define LOCK_FILE ".centra.lock"

Path numbered_name(Numbered kind, long number) {
  return path_format(kind == SNAPSHOT_FILES ? "snapshot_%04ld.h5" : "checkpoint_%012ld.h5", number);
}

Path numbered_path(const char *folder, Numbered kind, long number) {
  return path_join(folder, numbered_name(kind, number).text);
}

/* -1 unless the name is exactly one that we would write. */
static long number_in(const char *name, Numbered kind) {
  const char *mark = strchr(name, '_');
  long number = mark ? strtol(mark + 1, NULL, 10) : -1;
  return number >= 0 && strcmp(name, numbered_name(kind, number).text) == 0 ? number : -1;
}

static bool is_result(const char *name) {
  static const char *const fixed[] = {SERIES_FILE, PATCH_SERIES_FILE, NODES_FILE,    HISTORY_FILE,
                                      GAUGES_FILE, SUMMARY_FILE,      LAST_GOOD_FILE};
  for (int n = 0; n < COUNT_OF(fixed); n++) {
    if (strcmp(name, fixed[n]) == 0) return true;
  }
  return number_in(name, SNAPSHOT_FILES) >= 0 || number_in(name, CHECKPOINT_FILES) >= 0;
}

static bool is_partial_result(const char *name) {
  const char *suffix = strrchr(name, '.');
  return suffix && strcmp(suffix, PARTIAL_SUFFIX) == 0 &&
         is_result(path_format("%.*s", (int)(suffix - name), name).text);
}

typedef CentraStatus Visitor(const char *folder, const char *name, void *context);

static CentraStatus visit_files(const char *folder, Visitor *visit, void *context) {
  DIR *directory = opendir(folder);
  REQUIRE(directory, "cannot read the folder %s: %s", folder, strerror(errno));
  CentraStatus status = CENTRA_OK;
  for (const struct dirent *entry; status == CENTRA_OK && (entry = readdir(directory));)
    status = visit(folder, entry->d_name, context);
  closedir(directory);
  return status;
}

typedef struct {
  Numbered kind;
  Text numbers;
} Collection;

static CentraStatus collect_number(const char *folder, const char *name, void *context) {
  (void)folder;
  Collection *collection = context;
  long number = number_in(name, collection->kind);
  if (number >= 0) text_append_bytes(&collection->numbers, &number, sizeof number);
  return text_status(&collection->numbers);
}

static int compare_numbers(const void *a, const void *b) {
  return (*(const long *)a > *(const long *)b) - (*(const long *)a < *(const long *)b);
}

CentraStatus folder_list(const char *folder, Numbered kind, Listing *listing) {
  Collection collection = {.kind = kind};
  CentraStatus status = visit_files(folder, collect_number, &collection);
  *listing = (Listing){(long *)collection.numbers.data, (int)(collection.numbers.length / sizeof(long))};
  if (listing->count) qsort(listing->numbers, (size_t)listing->count, sizeof(long), compare_numbers);
  return status;
}

CentraStatus folder_last_snapshot(const char *source, Path *path) {
  *path = path_format("%s", source);
  if (!is_folder(source)) return CENTRA_OK;
  Listing listing;
  CentraStatus status = folder_list(source, SNAPSHOT_FILES, &listing);
  if (listing.count) *path = numbered_path(source, SNAPSHOT_FILES, listing.numbers[listing.count - 1]);
  free(listing.numbers);
  REQUIRE(listing.count || status != CENTRA_OK, "the folder %s holds no snapshots", source);
  return status;
}

/* The holder removes the file as it leaves, so a lock counts only on the file that has the name. */
static bool is_current(int lock, const char *path) {
  struct stat held, named;
  return fstat(lock, &held) == 0 && stat(path, &named) == 0 && held.st_ino == named.st_ino;
}

static CentraStatus take_lock(const char *folder, int *lock) {
  Path path = path_join(folder, LOCK_FILE);
  int descriptor = open(path.text, O_RDWR | O_CREAT | O_CLOEXEC, 0666);
  REQUIRE(descriptor >= 0, "cannot write into the folder %s: %s; set output.dir to another", folder,
          strerror(errno));
  int reason = flock(descriptor, LOCK_EX | LOCK_NB) == 0 ? 0 : errno;
  if (reason == EWOULDBLOCK || !is_current(descriptor, path.text)) {
    close(descriptor);
    return REFUSE("the folder %s is in use by another run; wait for it, or set output.dir to another",
                  folder);
  }
  if (reason)
    parallel_warn(MPI_COMM_SELF, "cannot lock %s (%s), so a second run into it would go unnoticed", folder,
                  strerror(reason));
  *lock = descriptor;
  return CENTRA_OK;
}

static CentraStatus remove_file(const char *folder, const char *name) {
  Path path = path_join(folder, name);
  return unlink(path.text) == 0 ? CENTRA_OK : FAIL_ON_FILE("remove", path.text);
}

static CentraStatus remove_partial(const char *folder, const char *name, void *context) {
  (void)context;
  return is_partial_result(name) ? remove_file(folder, name) : CENTRA_OK;
}

/* The lock's file gets a word that no other has. */
static CentraStatus create_and_lock(const char *folder, int *lock, Path *token) {
  char host[256] = "";
  REQUIRE(folder_create(folder) == CENTRA_OK, "%s; set output.dir to another", error_message());
  TRY(take_lock(folder, lock));
  gethostname(host, sizeof host - 1);
  *token = path_format("%s %d %ld\n", host, getpid(), (long)time(NULL));
  const ssize_t length = (ssize_t)strlen(token->text);
  if (pwrite(*lock, token->text, (size_t)length, 0) != length || (fsync(*lock) != 0 && errno != EINVAL))
    return FAIL_ON_FILE("write into", folder);
  return visit_files(folder, remove_partial, NULL);
}

static CentraStatus check_sight(const char *folder, const Path *token, int rank) {
  Path found = {""};
  char host[256] = "";
  const int descriptor = file_open_shared(path_join(folder, LOCK_FILE).text, O_RDONLY);
  const bool same = descriptor >= 0 && read(descriptor, found.text, strlen(token->text)) > 0 &&
                    strcmp(found.text, token->text) == 0;
  const char *reason = descriptor < 0 ? strerror(errno) : "it has another of that name";
  if (descriptor >= 0) close(descriptor);
  gethostname(host, sizeof host - 1);
  REQUIRE(
      same,
      "rank %d, on %s, does not see the folder %s of rank 0 (%s); set output.dir to one that all ranks share",
      rank, host, folder, reason);
  return CENTRA_OK;
}

CentraStatus folder_claim(MPI_Comm comm, const char *folder, int *lock) {
  const int rank = parallel_rank(comm);
  const bool fresh = !file_exists(folder);
  Path token = {""};
  *lock = -1;
  CentraStatus status = ON_ROOT(comm, create_and_lock(folder, lock, &token));
  MPI_Bcast(&token, sizeof token, MPI_BYTE, 0, comm);
  if (status == CENTRA_OK)
    status = parallel_agree(comm, rank ? check_sight(folder, &token, rank) : CENTRA_OK);
  if (status == CENTRA_OK || *lock < 0) return status;
  folder_release(folder, *lock);
  if (fresh) rmdir(folder);
  return status;
}

void folder_release(const char *folder, int lock) {
  unlink(path_join(folder, LOCK_FILE).text);
  close(lock);
}

static CentraStatus clear_result(const char *folder, const char *name, void *overwrite) {
  if (!is_result(name)) return CENTRA_OK;
  REQUIRE(*(bool *)overwrite,
          "the folder %s already holds results; set output.dir to another, or output.overwrite=yes to "
          "replace them",
          folder);
  return remove_file(folder, name);
}

CentraStatus folder_clear(const char *folder, bool overwrite) {
  return visit_files(folder, clear_result, &overwrite);
}

CentraStatus folder_prune(const char *folder, int kept) {
  Listing listing;
  CentraStatus status = folder_list(folder, CHECKPOINT_FILES, &listing);
  for (int n = 0; n < listing.count - kept && status == CENTRA_OK; n++)
    status = remove_file(folder, numbered_name(CHECKPOINT_FILES, listing.numbers[n]).text);
  free(listing.numbers);
  return status;
}

typedef struct {
  long snapshots, step;
  Path aside;
} Rewinding;

/* The history and the gauges stay until their earlier rows have been copied, so they are linked, where links
 * exist. */
static CentraStatus make_aside(const char *folder, Path *aside) {
  static const char *const tables[] = {HISTORY_FILE, GAUGES_FILE};
  for (int n = 1; !aside->text[0] || file_exists(aside->text); n++)
    *aside = path_join(folder, path_format("superseded-%d", n).text);
  TRY(folder_create(aside->text));
  for (int n = 0; n < COUNT_OF(tables); n++) {
    if (link(path_join(folder, tables[n]).text, path_join(aside->text, tables[n]).text) != 0 &&
        errno != ENOENT)
      parallel_warn(MPI_COMM_SELF, "cannot keep the later rows of %s: %s", tables[n], strerror(errno));
  }
  return CENTRA_OK;
}

static CentraStatus move_if_later(const char *folder, const char *name, void *context) {
  Rewinding *rewinding = context;
  if (number_in(name, SNAPSHOT_FILES) < rewinding->snapshots &&
      number_in(name, CHECKPOINT_FILES) <= rewinding->step && strcmp(name, LAST_GOOD_FILE) != 0)
    return CENTRA_OK;
  if (!rewinding->aside.text[0]) TRY(make_aside(folder, &rewinding->aside));
  Path path = path_join(folder, name);
  return rename(path.text, path_join(rewinding->aside.text, name).text) == 0
             ? CENTRA_OK
             : FAIL_ON_FILE("move", path.text);
}

CentraStatus folder_rewind(const char *folder, long snapshots, long step, Path *aside) {
  Rewinding rewinding = {snapshots, step};
  TRY(visit_files(folder, move_if_later, &rewinding));
  *aside = rewinding.aside;
  /* If the resumed run is killed, the summary of the earlier one must not speak for it. */
  return file_exists(path_join(folder, SUMMARY_FILE).text) ? remove_file(folder, SUMMARY_FILE) : CENTRA_OK;
}
