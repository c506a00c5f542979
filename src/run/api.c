/* The public API, over the library's own functions. */
#include <centra/centra.h>
#include <math.h>
#include <string.h>

#include "base/nearest.h"
#include "base/number.h"
#include "base/parallel.h"
#include "case/ini.h"
#include "io/library.h"
#include "run/resume.h"

const char *centra_version(void) { return CENTRA_VERSION; }

const char *centra_error_message(void) { return error_message(); }

void centra_prepare_environment(void) { io_prepare_environment(); }

static CentraStatus require_mpi(void) {
  int initialised, finalised;
  MPI_Initialized(&initialised);
  MPI_Finalized(&finalised);
  REQUIRE(initialised && !finalised, "MPI is not running; call MPI_Init() first");
  return CENTRA_OK;
}

static CentraStatus case_or_null(CentraStatus status, CentraCase **spec) {
  if (status == CENTRA_OK) return status;
  case_destroy(*spec);
  *spec = NULL;
  return status;
}

static CentraStatus run_or_null(CentraStatus status, CentraRun **run) {
  if (status == CENTRA_OK) return status;
  run_destroy(*run);
  *run = NULL;
  return status;
}

CentraStatus centra_case_load(MPI_Comm comm, const char *source, CentraCase **spec) {
  *spec = NULL;
  TRY(require_mpi());
  return case_or_null(ini_load(comm, source, spec), spec);
}

CentraStatus centra_case_parse(MPI_Comm comm, const char *text, CentraCase **spec) {
  *spec = NULL;
  TRY(require_mpi());
  CentraStatus status = case_create(comm, "case", spec);
  if (status == CENTRA_OK) status = ini_parse(*spec, text);
  return case_or_null(parallel_agree(comm, status), spec);
}

CentraStatus centra_case_set(CentraCase *spec, const char *assignment) {
  return parallel_agree(spec->comm, ini_override(spec, assignment));
}

void centra_case_destroy(CentraCase *spec) { case_destroy(spec); }

CentraStatus centra_run_create(const CentraCase *spec, CentraRun **run) {
  CentraStatus status = run_create(spec, run);
  return run_or_null(status == CENTRA_OK ? run_start(*run) : status, run);
}

CentraStatus centra_run_resume(MPI_Comm comm, const char *source, const char *const *overrides,
                               CentraRun **run) {
  *run = NULL;
  TRY(require_mpi());
  return run_or_null(run_resume(comm, source, overrides, run), run);
}

CentraStatus centra_run_advance(CentraRun *run, double until) {
  double now = run->solver.clock.time;
  REQUIRE(until >= now, "cannot advance to t = %s: the run is at t = %s", EXACT(until), EXACT(now));
  return run_advance(run, fmin(until, run->problem.settings.end));
}

double centra_run_time(const CentraRun *run) { return run->solver.clock.time; }

void centra_run_block(const CentraRun *run, int first[2], int count[2]) {
  memcpy(first, run->problem.mesh.partition.first, 2 * sizeof *first);
  memcpy(count, run->problem.mesh.partition.count, 2 * sizeof *count);
}

static CentraStatus refuse_field(const Physics *physics, const char *field) {
  Nearest nearest = {.word = field};
  const char *names[2 * CENTRA_MAX_VARS];
  for (int n = 0, count = physics_list_variables(physics, names); n < count; n++)
    nearest_offer(&nearest, names[n]);
  return REFUSE("there is no field '%s'; the fields are %s", field, nearest.offered);
}

CentraStatus centra_run_read(CentraRun *run, const char *field, double *values) {
  const Domain *domain = &run->problem.domain;
  const Partition *block = &run->problem.mesh.partition;
  const Field *state = &run->solver.state;
  const int total = state->staggered ? -1 : physics_find_second_name(&run->problem.physics, field),
            k = total >= 0 ? total : physics_find_field(&run->problem.physics, field);
  int axis = strcmp(field, "x") == 0 ? 0 : strcmp(field, "y") == 0 && domain->dim == 2 ? 1 : -1;
  if (k < 0 && axis < 0) return refuse_field(&run->problem.physics, field);
  if (k >= 0) field_pack(total >= 0 ? state : solver_fields(&run->solver), k, values);
  for (int j = 0; k < 0 && j < block->count[1]; j++) {
    for (int i = 0; i < block->count[0]; i++)
      *values++ = domain_coordinate(domain, axis, block->first[axis] + (axis ? j : i), 0);
  }
  return CENTRA_OK;
}

void centra_run_destroy(CentraRun *run) { run_destroy(run); }
