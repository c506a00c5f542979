/* What the Python package needs beside the public API, because ctypes cannot know MPI's types. It names a
 * communicator by its Fortran handle, or MPI_COMM_SELF by -1. */
#include <centra/centra.h>
#include <stdbool.h>
#include <stdio.h>
#include <string.h>
#include <unistd.h>

#include "base/launch.h"

CENTRA_API const char *bridge_mpi_version(void);
CENTRA_API bool bridge_mpi_is_over(void);
CENTRA_API void bridge_start(void);
CENTRA_API char *bridge_next_warning(void);
CENTRA_API CentraStatus bridge_case(int comm, const char *source, bool is_text, CentraCase **spec);
CENTRA_API CentraStatus bridge_resume(int comm, const char *source, const char *const *overrides,
                                      CentraRun **run);

static pid_t starter;

/* Warnings wait for Python to ask: a call back into it would swallow a KeyboardInterrupt. */
static struct {
  char texts[32][1024];
  int count, taken;
} warnings;

static void keep_warning(const char *message) {
  if (warnings.count == sizeof warnings.texts / sizeof *warnings.texts) {
    fprintf(stderr, "centra: warning: %s\n", message);
    return;
  }
  snprintf(warnings.texts[warnings.count++], sizeof *warnings.texts, "%s", message);
}

char *bridge_next_warning(void) {
  if (warnings.taken < warnings.count) return warnings.texts[warnings.taken++];
  warnings.count = warnings.taken = 0;
  return NULL;
}

const char *bridge_mpi_version(void) {
  static char version[MPI_MAX_LIBRARY_VERSION_STRING];
  MPI_Get_library_version(version, &(int){0});
  return version;
}

bool bridge_mpi_is_over(void) {
  int finalised;
  MPI_Finalized(&finalised);
  return finalised;
}

static void finish(void) {
  if (getpid() == starter && !bridge_mpi_is_over()) MPI_Finalize();
}

/* What MPI adds to the environment would make an mpirun that this process starts take itself for a rank. */
static void forget_variables(char *const *before, size_t count) {
  for (size_t n = 0; environ[n];) {
    char name[256];
    size_t old = 0;
    snprintf(name, sizeof name, "%.*s", (int)strcspn(environ[n], "=") + 1, environ[n]);
    while (old < count && strncmp(before[old], name, strlen(name)) != 0) old++;
    name[strlen(name) - 1] = '\0';
    if (old < count || !getenv(name) || unsetenv(name) != 0) n++;
  }
}

void bridge_start(void) {
  int started;
  size_t count = 0;
  centra_set_warning_handler(keep_warning);
  centra_prepare_environment();
  MPI_Initialized(&started);
  if (started) return;
  while (environ[count]) count++;
  char **before = (char **)calloc(count + 1, sizeof *before);
  if (before) memcpy((void *)before, (const void *)environ, count * sizeof *before);
  const bool alone = !launcher_rank();
  launch_prepare_if_alone();
  MPI_Init_thread(NULL, NULL, MPI_THREAD_MULTIPLE, &(int){0}); /* what mpi4py counts on, if it comes later */
  if (before && alone) forget_variables(before, count);
  free((void *)before);
  starter = getpid();
  atexit(finish);
}

static MPI_Comm communicator(int handle) { return handle == -1 ? MPI_COMM_SELF : MPI_Comm_f2c(handle); }

CentraStatus bridge_case(int comm, const char *source, bool is_text, CentraCase **spec) {
  return (is_text ? centra_case_parse : centra_case_load)(communicator(comm), source, spec);
}

CentraStatus bridge_resume(int comm, const char *source, const char *const *overrides, CentraRun **run) {
  return centra_run_resume(communicator(comm), source, overrides, run);
}
