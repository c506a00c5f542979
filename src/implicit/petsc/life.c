#include "implicit/petsc/life.h"

static struct {
  bool ours, for_good;
  long number; /* of PETSc's lives that have ended */
  bool watched;
  int systems;
  char *options; /* that Centra started it with */
  size_t length;
  char **words; /* which PETSc keeps to its end */
  MPI_Comm world;
} life;

static const char *const own_words[] = {"centra", "-no_signal_handler", "-skip_petscrc"};
enum { OWN_WORDS = sizeof own_words / sizeof *own_words };

/* To be freed. */
static char **list_words(Words options, int *count) {
  char **words = calloc(options.length + OWN_WORDS + 1, sizeof *words);
  for (*count = 0; words && *count < OWN_WORDS; ++*count) words[*count] = (char *)own_words[*count];
  for (size_t at = 0; words && at < options.length; at += strlen(options.bytes + at) + 1)
    words[(*count)++] = (char *)options.bytes + at;
  return words;
}

char *life_host_options(void) {
  char *all;
  if (!PetscInitializeCalled || life.ours || PetscOptionsGetAll(NULL, &all)) return NULL;
  char *copy = strdup(all);
  PetscFree(all);
  return copy;
}

/* Those that PetscFinalize() reads have not been used yet. */
static void warn_of_unused_options(void) {
  static const char *const late[] = {"log_",     "options_",  "malloc_",   "memory_",
                                     "objects_", "citations", "no_signal", "skip_petscrc"};
  PetscInt count;
  char **names, **values;
  int rank;
  MPI_Comm_rank(MPI_COMM_WORLD, &rank);
  if (rank || PetscOptionsLeftGet(NULL, &count, &names, &values)) return;
  for (PetscInt n = 0; n < count; n++) {
    bool expected = false;
    for (size_t l = 0; l < sizeof late / sizeof *late; l++)
      expected |= strncmp(names[n], late[l], strlen(late[l])) == 0;
    if (!expected) fprintf(stderr, "centra: warning: the PETSc option -%s had no effect\n", names[n]);
  }
  PetscOptionsLeftRestore(NULL, &count, &names, &values);
}

/* PetscFinalize() calls it, whoever has called that. */
static PetscErrorCode note_end(void) {
  life.number++;
  life.systems = 0;
  life.ours = life.watched = false;
  return 0;
}

/* A host that starts PETSc later must find the world as it had left it. */
static void finish(void) {
  if (!life.ours) return;
  warn_of_unused_options();
  if (!life.for_good) PETSC_COMM_WORLD = MPI_COMM_SELF;
  PetscFinalize();
  PETSC_COMM_WORLD = life.world;
}

/* MPI_Finalize() deletes the attributes of MPI_COMM_SELF first, while MPI still works. */
static int finish_with_mpi(MPI_Comm self, int key, void *value, void *context) {
  (void)self, (void)key, (void)value, (void)context;
  finish();
  return MPI_SUCCESS;
}

/* The variables of the environment are among the options already, as rank 0 has them. */
static PetscErrorCode initialise(int count) {
  static const char *const names[] = {"PETSC_OPTIONS", "PETSC_OPTIONS_YAML"};
  char *kept[2];
  for (int n = 0; n < 2; n++) {
    const char *value = getenv(names[n]);
    kept[n] = value ? strdup(value) : NULL;
    unsetenv(names[n]);
  }
  const PetscErrorCode failure = PetscInitialize(&count, &life.words, NULL, NULL);
  for (int n = 0; n < 2; n++) {
    if (kept[n]) setenv(names[n], kept[n], 1);
    free(kept[n]);
  }
  return failure;
}

PetscErrorCode life_start(Words options, bool for_good) {
  static int key = MPI_KEYVAL_INVALID;
  int count = 0;
  if (PetscInitializeCalled) return 0;
  free(life.options), free((void *)life.words);
  life.options = malloc(options.length + 1);
  life.length = options.length;
  life.words =
      life.options
          ? list_words((Words){memcpy(life.options, options.bytes, life.length), life.length}, &count)
          : NULL;
  if (!life.words) return PETSC_ERR_MEM;
  life.world = PETSC_COMM_WORLD;
  PETSC_COMM_WORLD = for_good ? MPI_COMM_WORLD : MPI_COMM_SELF;
  const PetscErrorCode failure = initialise(count);
  PETSC_COMM_WORLD = failure || life.world != MPI_COMM_NULL ? life.world : MPI_COMM_WORLD;
  life.ours = !failure, life.for_good = for_good;
  if (failure || key != MPI_KEYVAL_INVALID) return failure;
  MPI_Comm_create_keyval(MPI_COMM_NULL_COPY_FN, finish_with_mpi, &key, NULL);
  return MPI_Comm_set_attr(MPI_COMM_SELF, key, NULL);
}

PetscErrorCode life_enrol(System *system) {
  const Words options = system->spec.options;
  system->life = life.number;
  life.systems++;
  /* PETSc leaves attributes on a communicator, which cannot be freed with them once PETSc has ended. */
  MPI_Comm_dup(system->spec.comm, &system->spec.comm);
  if (!life.watched) PetscCall(PetscRegisterFinalize(note_end));
  life.watched = true;
  if (life.ours && options.length == life.length && memcmp(options.bytes, life.options, life.length) == 0)
    return 0;
  PetscCall(PetscOptionsCreate(&system->options));
  int count;
  char **words = list_words(options, &count);
  const PetscErrorCode failure =
      words ? PetscOptionsInsertArgs(system->options, count - 1, words + 1) : PETSC_ERR_MEM;
  free((void *)words);
  return failure;
}

bool life_goes_on(const System *system) { return system->life == life.number; }

void life_release(System *system) {
  PetscOptionsDestroy(&system->options);
  MPI_Comm_free(&system->spec.comm);
  if (!--life.systems && !life.for_good) finish();
}
