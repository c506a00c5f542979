#include "implicit/module.h"

#include <dlfcn.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>

#include "base/parallel.h"

/* For ranks to meet after PETSc has failed. */
static const double PATIENCE_SECONDS = 10;

static bool owns_process;
static MPI_Comm meeting = MPI_COMM_NULL;

void module_own_process(void) { owns_process = true; }

/* The run path of the program or library leads to the module. */
CentraStatus module_open(const Backend **backend) {
  void *handle = dlopen("libcentra_petsc.so", RTLD_NOW | RTLD_LOCAL);
  REQUIRE(handle,
          "this needs PETSc, and its module does not load: %s. Build Centra with PETSc (on Debian, "
          "libpetsc-real-dev)",
          dlerror());
  *backend = dlsym(handle, "centra_backend");
  REQUIRE(*backend && (*backend)->version == BACKEND_VERSION,
          "libcentra_petsc.so belongs to another version of Centra");
  return CENTRA_OK;
}

/* A rank that PETSc has failed on cannot know whether the others will ever come out of it. */
static void meet_or_abort(const Backend *backend, bool succeeded, CentraStatus kind) {
  MPI_Request request;
  int met = 0;
  MPI_Ibarrier(meeting, &request);
  if (succeeded) MPI_Wait(&request, MPI_STATUS_IGNORE);
  for (const double start = MPI_Wtime(); !met && MPI_Wtime() - start < PATIENCE_SECONDS;) {
    MPI_Test(&request, &met, MPI_STATUS_IGNORE);
    if (!met) nanosleep(&(struct timespec){.tv_nsec = 1000000}, NULL);
  }
  if (met) return;
  fprintf(stderr, "centra: error: PETSc has failed on rank %d alone: %s\n", parallel_rank(meeting),
          backend->message());
  MPI_Abort(meeting, (int)kind);
}

CentraStatus module_outcome(MPI_Comm comm, const Backend *backend, bool succeeded, CentraStatus kind) {
  if (meeting != MPI_COMM_NULL) meet_or_abort(backend, succeeded, kind);
  if (!succeeded) error_record("PETSc: %s", backend->message());
  return parallel_agree(comm, succeeded ? CENTRA_OK : kind);
}

/* On rank 0. */
static CentraStatus review_options(const Backend *backend, PetscChoices *choices) {
  char *hosts = backend->host_options();
  const CentraStatus status = hosts ? options_adopt(hosts, choices) : CENTRA_OK;
  free(hosts);
  TRY(status);
  TRY(options_check(choices));
  const Text *ambient = &choices->ambient, *words = &choices->words;
  if (!ambient->length) return CENTRA_OK;
  const bool used =
      ambient->length <= words->length && memcmp(ambient->data, words->data, ambient->length) == 0;
  parallel_warn(
      MPI_COMM_SELF,
      used ? "PETSc options from %s are in effect: %s"
           : "the run keeps the PETSc options of its checkpoint, so those from %s have no effect: %s",
      choices->sources.text, options_text(ambient).text);
  return CENTRA_OK;
}

CentraStatus module_create(SystemSpec spec, PetscChoices *choices, const Backend **backend, System **system) {
  TRY(parallel_agree(spec.comm, module_open(backend)));
  if (!*backend) return CENTRA_FAILED;
  REQUIRE((double)spec.unknowns * spec.cells[0] * spec.cells[1] < (*backend)->most_unknowns,
          "the implicit system has more unknowns than this PETSc's 32-bit indices hold; use one that is "
          "configured --with-64-bit-indices");
  if (!choices->in_effect) {
    TRY(ON_ROOT(spec.comm, review_options(*backend, choices)));
    TRY(parallel_share_text(spec.comm, &choices->words));
  }
  choices->in_effect = true;
  if (owns_process && meeting == MPI_COMM_NULL && parallel_size(MPI_COMM_WORLD) > 1)
    MPI_Comm_dup(MPI_COMM_WORLD, &meeting);
  spec.options = (Words){text_string(&choices->words), choices->words.length};
  TRY(module_outcome(spec.comm, *backend, (*backend)->start(spec.options, owns_process), CENTRA_BAD_INPUT));
  return module_outcome(spec.comm, *backend, (*backend)->create(&spec, system), CENTRA_BAD_INPUT);
}
