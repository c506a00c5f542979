#include "run/results.h"

#include <math.h>

#include "base/number.h"
#include "base/parallel.h"
#include "case/ini.h"
#include "io/folder.h"
#include "io/series.h"
#include "io/snapshot.h"
#include "run/summary.h"
#include "schemes/constrained_transport.h"
#include "state/statistics.h"
#include "stepping/budget.h"

static double rounded(double value, int digits) {
  number_scan(number_rounded(value, digits).text, &value);
  return value;
}

double next_snapshot_time(const Settings *settings, double time) {
  const double every = settings->every, slack = 1e-9;
  if (every == 0) return settings->end;
  double next = (floor(time / every + slack) + 1) * every;
  if (rounded(every, 9) == every) next = rounded(next, 15); /* 3 * 0.1 means 0.3 */
  return next < settings->end - slack * fmin(every, settings->end) ? next : settings->end;
}

static Series series_of(const Results *results) {
  return (Series){results->folder, &results->problem->domain, results->names, results->name_count};
}

static int snapshot_count(const Results *results) {
  return (int)(results->snapshot_times.length / sizeof(double));
}

/* The columns of history.csv; append_history() has their values. */
static CentraStatus name_columns(const Physics *physics, Text *header) {
  text_append(header, "step,time,dt");
  for (int k = 0; k < physics_evolved(physics); k++)
    text_append(header, ",total_%s", physics_total_name(physics, k));
  for (int k = 0; k < physics->kernels->vars; k++) {
    const char *field = physics->kernels->info->fields[k];
    text_append(header, ",min_%s,max_%s", field, field);
  }
  if (physics->kernels->magnetic) text_append(header, ",max_div_B");
  return text_status(header);
}

static CentraStatus append_history(Results *results, Solver *solver) {
  const Physics *physics = solver->physics;
  const Clock *clock = &solver->clock;
  const Statistics statistics = statistics_of(&solver->state, physics, clock->time);
  double row[3 * CENTRA_MAX_VARS + 3] = {clock->time, clock->dt};
  int count = 2;
  for (int k = 0; k < physics_evolved(physics); k++) row[count++] = statistics.total[k];
  for (int k = 0; k < physics->kernels->vars; k++)
    row[count++] = statistics.least[k], row[count++] = statistics.most[k];
  if (physics->kernels->magnetic)
    row[count++] = transport_greatest_divergence(&solver->space, &solver->state, clock->time);
  return ON_ROOT(results->problem->comm, history_append(&results->history, clock->step, row, count));
}

static CentraStatus claim(Results *results, const Problem *problem) {
  *results = (Results){problem, problem->settings.folder, .checkpointed_step = -1};
  TRY(parallel_agree(problem->comm, ini_print(problem->spec, &results->case_text)));
  results->name_count = physics_list_variables(&problem->physics, results->names);
  TRY(parallel_agree(problem->comm, name_columns(&problem->physics, &results->columns)));
  TRY(ON_ROOT(problem->comm, folder_claim(results->folder, &results->lock)));
  results->locked = parallel_rank(problem->comm) == 0;
  return CENTRA_OK;
}

static CentraStatus start_files(Results *results) {
  TRY(folder_clear(results->folder, results->problem->settings.overwrite));
  Series series = series_of(results);
  TRY(series_rewrite(&series, NULL, 0));
  return history_start(results->folder, results->columns.data, &results->history);
}

CentraStatus results_start(Results *results, const Problem *problem) {
  TRY(claim(results, problem));
  return ON_ROOT(problem->comm, start_files(results));
}

static CentraStatus resume_files(Results *results, const char *origin, long step) {
  Path aside = {""};
  TRY(same_file(origin, results->folder)
          ? folder_rewind(results->folder, snapshot_count(results), step, &aside)
          : folder_clear(results->folder, results->problem->settings.overwrite));
  if (aside.text[0])
    parallel_warn(MPI_COMM_SELF, "what was written after the checkpoint is now in %s", aside.text);
  Series series = series_of(results);
  TRY(series_rewrite(&series, (const double *)results->snapshot_times.data, snapshot_count(results)));
  return history_resume(results->folder, origin, step, results->columns.data, &results->history);
}

CentraStatus results_resume(Results *results, const Problem *problem, const Restart *restart) {
  TRY(claim(results, problem));
  text_append_bytes(&results->snapshot_times, restart->snapshot_times.data, restart->snapshot_times.length);
  TRY(parallel_agree(problem->comm, text_status(&results->snapshot_times)));
  return ON_ROOT(problem->comm,
                 resume_files(results, path_folder(restart->path.text).text, restart->clock.step));
}

CentraStatus results_write_state(Solver *solver, const char *path, const char *case_text) {
  const Physics *physics = solver->physics;
  const Field *fields = solver_fields(solver);
  FieldFile layout = {path};
  for (int k = 0; k < fields->vars; k++)
    field_file_add(&layout, physics->kernels->info->fields[k], fields, k);
  for (int k = 0; !solver->state.staggered && k < fields->vars; k++) {
    if (physics_has_second_name(physics, k))
      field_file_add(&layout, physics_total_name(physics, k), &solver->state, k);
  }
  return snapshot_write(&layout, &(SnapshotLabel){solver->clock.time, solver->clock.step, case_text});
}

static CentraStatus write_snapshot(Results *results, Solver *solver) {
  MPI_Comm comm = results->problem->comm;
  int number = snapshot_count(results);
  TRY(results_write_state(solver, numbered_path(results->folder, SNAPSHOT_FILES, number).text,
                          results->case_text.data));
  text_append_bytes(&results->snapshot_times, &solver->clock.time, sizeof(double));
  TRY(parallel_agree(comm, text_status(&results->snapshot_times)));
  Series series = series_of(results);
  return ON_ROOT(comm, series_append(&series, number, solver->clock.time));
}

CentraStatus results_record(Results *results, Solver *solver, bool snapshot_due) {
  if (!snapshot_due && !solver_passes_multiple(solver, results->problem->settings.history_steps))
    return CENTRA_OK;
  TRY(append_history(results, solver));
  return snapshot_due ? write_snapshot(results, solver) : CENTRA_OK;
}

CentraStatus results_checkpoint(Results *results, Solver *solver) {
  const Problem *problem = results->problem;
  if (results->checkpointed_step == solver->clock.step) return CENTRA_OK;
  TRY(ON_ROOT(problem->comm, history_sync(&results->history))); /* a resumed run builds on these rows */
  budget_gather(solver);
  TRY(restart_write(numbered_path(results->folder, CHECKPOINT_FILES, solver->clock.step).text, solver,
                    problem->spec, &results->snapshot_times));
  results->checkpointed_step = solver->clock.step;
  return ON_ROOT(problem->comm, folder_prune(results->folder, problem->settings.checkpoints_kept));
}

CentraStatus results_save_last_good(Results *results, Solver *solver) {
  return results_write_state(solver, path_join(results->folder, LAST_GOOD_FILE).text,
                             results->case_text.data);
}

CentraStatus results_summarise(const Results *results, const Solver *solver, CentraStatus outcome,
                               const char *message) {
  return summary_write(results->folder, solver->mesh, &solver->clock, outcome, message);
}

void results_free(Results *results) {
  history_close(&results->history);
  if (results->locked) folder_release(results->folder, results->lock);
  text_free(&results->case_text);
  text_free(&results->columns);
  text_free(&results->snapshot_times);
}
