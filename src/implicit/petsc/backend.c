/* The module's entry point: each system's options, and PETSc's errors as messages. */
#include "implicit/petsc/life.h"

#define TEXT_OF(number) #number
#define VERSION_TEXT(major, minor, patch) "PETSc " TEXT_OF(major) "." TEXT_OF(minor) "." TEXT_OF(patch)

static char last_message[512];

static const char *message(void) { return last_message; }

static PetscErrorCode record(MPI_Comm comm, int line, const char *function, const char *file,
                             PetscErrorCode code, PetscErrorType type, const char *text, void *context) {
  (void)comm, (void)line, (void)file, (void)context;
  if (type == PETSC_ERROR_INITIAL)
    snprintf(last_message, sizeof last_message, "%.*s (in %s)", text ? (int)strcspn(text, "\n") : 0,
             text ? text : "", function);
  return code;
}

/* Evaluates a call with the system's options, and with errors recorded and not printed. A host's own handler
 * and options are left as they were. */
#define WITHIN(system, call) (enter(system) && leave(system, call))

static bool enter(const System *system) {
  snprintf(last_message, sizeof last_message,
           "the host program has finalised it while this run was using it");
  if (!life_goes_on(system)) return false;
  PetscPushErrorHandler(record, NULL);
  if (system->options) PetscOptionsPush(system->options);
  return true;
}

static bool leave(const System *system, PetscErrorCode code) {
  if (system->options) PetscOptionsPop();
  PetscPopErrorHandler();
  return !code;
}

static bool start(Words options, bool for_good) {
  snprintf(last_message, sizeof last_message, "it does not start with these options");
  return !life_start(options, for_good);
}

static bool create(const SystemSpec *spec, System **system) {
  snprintf(last_message, sizeof last_message, "there is no room for a system and its options");
  if (!(*system = calloc(1, sizeof **system))) return false;
  (*system)->spec = *spec;
  return !life_enrol(*system) && WITHIN(*system, system_create(*system));
}

static bool linearise(System *system, const double *x, const double *steps) {
  return WITHIN(system, system_linearise(system, x, steps));
}

static bool solve(System *system, double stretch, Tolerance tolerance, double *x, SolveReport *report) {
  return WITHIN(system, system_solve(system, stretch, tolerance, x, report));
}

/* Once PETSc has ended, its objects cannot be touched. */
static void destroy(System *system) {
  if (life_goes_on(system)) system_destroy(system), life_release(system);
  free(system);
}

__attribute__((visibility("default"))) const Backend centra_backend = {
    BACKEND_VERSION,
    VERSION_TEXT(PETSC_VERSION_MAJOR, PETSC_VERSION_MINOR, PETSC_VERSION_SUBMINOR),
    message,
    0.93 * (double)PETSC_MAX_INT,
    life_host_options,
    start,
    create,
    linearise,
    solve,
    destroy};
