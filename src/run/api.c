/* The public API, over the library's own functions. */
#include <centra/centra.h>
#include <math.h>
#include <string.h>

#include "base/number.h"
#include "base/parallel.h"
#include "case/ini.h"
#include "io/library.h"
#include "run/access.h"
#include "run/resume.h"

const char *centra_version(void) { return CENTRA_VERSION; }

const char *centra_error_message(void) { return error_message(); }

void centra_set_warning_handler(CentraWarningHandler *handler) { parallel_redirect_warnings(handler); }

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

CentraStatus centra_run_create_without_files(const CentraCase *spec, CentraRun **run) {
  CentraStatus status = run_create(spec, run);
  return run_or_null(status == CENTRA_OK ? run_start_without_files(*run) : status, run);
}

CentraStatus centra_run_resume(MPI_Comm comm, const char *source, const char *const *overrides,
                               CentraRun **run) {
  *run = NULL;
  TRY(require_mpi());
  return run_or_null(run_resume(comm, source, overrides, run), run);
}

static CentraStatus advance(Run *run, double until, bool once) {
  double now = run->solver.clock.time;
  REQUIRE(until >= now, "cannot advance to t = %s: the run is at t = %s", EXACT(until), EXACT(now));
  return run_advance(run, fmin(until, run->problem.settings.end), once);
}

CentraStatus centra_run_advance(CentraRun *run, double until) { return advance(run, until, false); }
CentraStatus centra_run_step(CentraRun *run, double until) { return advance(run, until, true); }

double centra_run_time(const CentraRun *run) { return run->solver.clock.time; }
double centra_run_end_time(const CentraRun *run) { return run->problem.settings.end; }
long centra_run_step_count(const CentraRun *run) { return run->solver.clock.step; }

int centra_run_grid(const CentraRun *run, int cells[2]) {
  memcpy(cells, mesh_for_output(&run->problem.mesh)->domain->cells, 2 * sizeof *cells);
  return run->problem.domain.dim;
}

const char *centra_run_field_name(const CentraRun *run, int index) {
  const char *names[2 * CENTRA_MAX_VARS];
  return index >= 0 && index < physics_list_variables(&run->problem.physics, names) ? names[index] : NULL;
}

void centra_run_block(const CentraRun *run, int first[2], int count[2]) {
  memcpy(first, mesh_for_output(&run->problem.mesh)->partition.first, 2 * sizeof *first);
  memcpy(count, mesh_for_output(&run->problem.mesh)->partition.count, 2 * sizeof *count);
}

CentraStatus centra_run_read(CentraRun *run, const char *field, double *values) {
  return access_read(run, field, values);
}

CentraStatus centra_run_write(CentraRun *run, int count, const char *const *fields,
                              const double *const *values) {
  return access_write(run, count, fields, values);
}

void centra_run_destroy(CentraRun *run) { run_destroy(run); }
