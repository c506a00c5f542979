/* The module's entry point: PETSc's life, and its errors as messages. */
#include "implicit/petsc/system.h"

#define TEXT_OF(number) #number
#define VERSION_TEXT(major, minor, patch) "PETSc " TEXT_OF(major) "." TEXT_OF(minor) "." TEXT_OF(patch)

static char last_message[512];
static MPI_Comm world = MPI_COMM_NULL;

static const char *message(void) { return last_message; }

static PetscErrorCode record(MPI_Comm comm, int line, const char *function, const char *file,
                             PetscErrorCode code, PetscErrorType type, const char *text, void *context) {
  (void)comm, (void)line, (void)file, (void)context;
  if (type == PETSC_ERROR_INITIAL)
    snprintf(last_message, sizeof last_message, "%.*s (in %s)", text ? (int)strcspn(text, "\n") : 0,
             text ? text : "", function);
  return code;
}

/* Evaluates a call with errors recorded and not printed. The caller's own handler is left as it was. */
#define QUIETLY(call) (PetscPushErrorHandler(record, NULL), popped(call))

static bool popped(PetscErrorCode code) {
  PetscPopErrorHandler();
  return !code;
}

/* Those that PetscFinalize() reads have not been used yet. */
static void warn_of_unused_options(void) {
  static const char *const late[] = {"log_",     "options_",  "malloc_",  "memory_",
                                     "objects_", "citations", "no_signal"};
  PetscInt count;
  char **names, **values;
  int rank;
  MPI_Comm_rank(world, &rank);
  if (rank || PetscOptionsLeftGet(NULL, &count, &names, &values)) return;
  for (PetscInt n = 0; n < count; n++) {
    bool expected = false;
    for (size_t l = 0; l < sizeof late / sizeof *late; l++)
      expected |= strncmp(names[n], late[l], strlen(late[l])) == 0;
    if (!expected) fprintf(stderr, "centra: warning: the PETSc option -%s had no effect\n", names[n]);
  }
  PetscOptionsLeftRestore(NULL, &count, &names, &values);
}

/* MPI_Finalize() deletes the attributes of MPI_COMM_SELF first, while MPI still works. */
static int finish(MPI_Comm self, int key, void *value, void *context) {
  (void)self, (void)key, (void)value, (void)context;
  warn_of_unused_options();
  PetscFinalize();
  return MPI_Comm_free(&world);
}

static bool start(MPI_Comm comm, int option_count, char **options) {
  if (PetscInitializeCalled) return true;
  char **words = calloc((size_t)option_count + 3, sizeof *words); /* PETSc keeps them to the end */
  snprintf(last_message, sizeof last_message, "it refuses its options");
  if (!words) return false;
  words[0] = "centra";
  words[1] = "-no_signal_handler";
  for (int n = 0; n < option_count; n++) words[2 + n] = options[n];
  MPI_Comm_dup(comm, &world);
  PETSC_COMM_WORLD = world;
  if (PetscInitialize(&(int){option_count + 2}, &words, NULL, NULL)) return false;
  int key;
  MPI_Comm_create_keyval(MPI_COMM_NULL_COPY_FN, finish, &key, NULL);
  return MPI_Comm_set_attr(MPI_COMM_SELF, key, NULL) == MPI_SUCCESS;
}

static bool create(const SystemSpec *spec, System **system) { return QUIETLY(system_create(spec, system)); }

static bool linearise(System *system, const double *x, const double *steps) {
  return QUIETLY(system_linearise(system, x, steps));
}

static bool solve(System *system, double stretch, Tolerance tolerance, double *x, SolveReport *report) {
  return QUIETLY(system_solve(system, stretch, tolerance, x, report));
}

__attribute__((visibility("default"))) const Backend centra_backend = {
    BACKEND_VERSION, VERSION_TEXT(PETSC_VERSION_MAJOR, PETSC_VERSION_MINOR, PETSC_VERSION_SUBMINOR),
    message,         start,
    create,          linearise,
    solve,           system_destroy,
};
