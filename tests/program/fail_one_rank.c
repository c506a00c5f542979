/* Runs and resumes a case again and again, while each call that can fail does so once, on one rank alone. All
 * ranks must then return the same status and message; or, if they got by, the undisturbed result.
 *
 * Usage: fail_one_rank RANK FIELD CASE [section.key=value ...]. The linker routes the calls through here.
 */
#include <centra/centra.h>
#include <errno.h>
#include <execinfo.h>
#include <hdf5.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "base/hash.h"
#include "base/parallel.h"

enum { DEPTH = 6, MOST_SITES = 1 << 14, MOST_CELLS = 1 << 12 };

/* A site is a call together with its nearest callers. */
static struct {
  bool armed, fired;
  uint64_t tried[MOST_SITES];
  int count;
} sites;

static bool fails_now(int reason) {
  void *frames[DEPTH] = {0};
  if (!sites.armed || sites.fired || sites.count == MOST_SITES) return false;
  backtrace(frames, DEPTH);
  const uint64_t site = hash_bytes(0, (const void *)frames, sizeof frames);
  for (int n = 0; n < sites.count; n++) {
    if (sites.tried[n] == site) return false;
  }
  sites.tried[sites.count++] = site;
  errno = reason;
  return sites.fired = true;
}

/* NOLINTBEGIN(bugprone-reserved-identifier): the linker's names */
#define WRAP(type, name, parameters, result) \
  type __real_##name parameters;             \
  type __wrap_##name parameters;             \
  type __wrap_##name parameters { return result; }
#define REFUSED(type, name, parameters, arguments, reason, failure) \
  WRAP(type, name, parameters, fails_now(reason) ? (failure) : __real_##name arguments)
/* Other ranks take part in these, so they are made all the same. */
#define SPOILT(name, parameters, arguments) \
  WRAP(herr_t, name, parameters, __real_##name arguments < 0 || fails_now(EIO) ? -1 : 0)

// clang-format off
REFUSED(void *, calloc, (size_t count, size_t size), (count, size), ENOMEM, NULL)
REFUSED(void *, realloc, (void *memory, size_t size), (memory, size), ENOMEM, NULL)
REFUSED(void *, aligned_alloc, (size_t alignment, size_t size), (alignment, size), ENOMEM, NULL)
REFUSED(FILE *, fopen, (const char *path, const char *mode), (path, mode), EIO, NULL)
REFUSED(int, open, (const char *path, int flags, mode_t mode), (path, flags, mode), EIO, -1)
REFUSED(int, mkdir, (const char *path, mode_t mode), (path, mode), EIO, -1)
REFUSED(int, rename, (const char *from, const char *to), (from, to), EIO, -1)
REFUSED(int, memfd_create, (const char *name, unsigned flags), (name, flags), EMFILE, -1)
REFUSED(void *, dlopen, (const char *path, int flags), (path, flags), EIO, __real_dlopen("absent.so", flags))
REFUSED(hid_t, H5Fcreate, (const char *path, unsigned flags, hid_t a, hid_t b), (path, flags, a, b), EIO, -1)
WRAP(hid_t, H5Fopen, (const char *path, unsigned flags, hid_t access),
     flags == H5F_ACC_RDONLY && fails_now(EIO) ? -1 : __real_H5Fopen(path, flags, access))
WRAP(int, fsync, (int descriptor), (descriptor < 0 || fails_now(EIO)) ? -1 : 0) /* a real one would only take time */
SPOILT(H5Dread, (hid_t set, hid_t type, hid_t a, hid_t b, hid_t c, void *to), (set, type, a, b, c, to))
SPOILT(H5Dwrite, (hid_t set, hid_t type, hid_t a, hid_t b, hid_t c, const void *from), (set, type, a, b, c, from))
SPOILT(H5Fflush, (hid_t file, H5F_scope_t scope), (file, scope))
// clang-format on
/* NOLINTEND(bugprone-reserved-identifier) */

static CentraStatus run_and_resume(char **words, double *values) {
  CentraCase *spec;
  CentraRun *run = NULL;
  CentraStatus status = centra_case_load(MPI_COMM_WORLD, words[1], &spec);
  for (int n = 2; words[n] && status == CENTRA_OK; n++) status = centra_case_set(spec, words[n]);
  if (status == CENTRA_OK) status = centra_run_create(spec, &run);
  if (status == CENTRA_OK) status = centra_run_advance(run, 1e-3);
  centra_run_destroy(run);
  centra_case_destroy(spec);
  TRY(status);
  TRY(centra_run_resume(MPI_COMM_WORLD, "out", NULL, &run));
  status = centra_run_advance(run, INFINITY);
  if (status == CENTRA_OK) status = centra_run_read(run, words[0], values);
  centra_run_destroy(run);
  return status;
}

static bool all_agree(CentraStatus status) {
  const char *message = status == CENTRA_OK ? "" : error_message();
  const uint64_t own = hash_bytes(status, message, strlen(message));
  uint64_t first = own;
  MPI_Bcast(&first, 1, MPI_UINT64_T, 0, MPI_COMM_WORLD);
  return own == first && (status == CENTRA_OK || *message);
}

int main(int argc, char **argv) {
  static double expected[MOST_CELLS], found[MOST_CELLS];
  centra_prepare_environment();
  MPI_Init(&argc, &argv);
  bool sound = argc > 3 && run_and_resume(argv + 2, expected) == CENTRA_OK;
  int trials = 0, failures = 0;
  for (bool fired = true; sound && fired; trials++) {
    sites.armed = parallel_rank(MPI_COMM_WORLD) == strtol(argv[1], NULL, 10);
    sites.fired = false;
    const CentraStatus status = run_and_resume(argv + 2, found);
    sound = all_agree(status) && (status != CENTRA_OK || hash_bytes(0, expected, sizeof expected) ==
                                                             hash_bytes(0, found, sizeof found));
    failures += status != CENTRA_OK;
    MPI_Allreduce(&sites.fired, &fired, 1, MPI_C_BOOL, MPI_LOR, MPI_COMM_WORLD);
    MPI_Allreduce(MPI_IN_PLACE, &sound, 1, MPI_C_BOOL, MPI_LAND, MPI_COMM_WORLD);
  }
  if (!sound)
    fprintf(stderr, "trial %d on rank %d: %s\n", trials, parallel_rank(MPI_COMM_WORLD), error_message());
  if (parallel_rank(MPI_COMM_WORLD) == 0) printf("%d %d\n", trials, failures);
  sites.armed = false;
  MPI_Finalize();
  return !sound;
}
