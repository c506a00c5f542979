#include "run/results.h"

#include <math.h>

#include "base/number.h"
#include "base/parallel.h"
#include "case/ini.h"
#include "io/folder.h"
#include "io/series.h"
#include "io/snapshot.h"
#include "io/summary.h"
#include "schemes/budget.h"
#include "schemes/curl.h"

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
  return (Series){results->folder, &results->problem->grid, &results->problem->physics};
}

static int snapshot_count(const Results *results) {
  return (int)(results->snapshot_times.length / sizeof(double));
}

static CentraStatus claim(Results *results, const Problem *problem) {
  *results = (Results){problem, problem->settings.folder, .checkpointed_step = -1};
  TRY(parallel_agree(problem->comm, ini_print(problem->spec, &results->case_text)));
  TRY(ON_ROOT(problem->comm, folder_claim(results->folder, &results->lock)));
  results->locked = parallel_rank(problem->comm) == 0;
  return CENTRA_OK;
}

static CentraStatus start_files(Results *results) {
  TRY(folder_clear(results->folder, results->problem->settings.overwrite));
  Series series = series_of(results);
  TRY(series_rewrite(&series, NULL, 0));
  return history_start(results->folder, &results->problem->physics, &results->history);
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
  return history_resume(results->folder, origin, step, &results->problem->physics, &results->history);
}

CentraStatus results_resume(Results *results, const Problem *problem, const Checkpoint *checkpoint) {
  TRY(claim(results, problem));
  text_append_bytes(&results->snapshot_times, checkpoint->snapshot_times.data,
                    checkpoint->snapshot_times.length);
  TRY(parallel_agree(problem->comm, text_status(&results->snapshot_times)));
  return ON_ROOT(problem->comm, resume_files(results, path_folder(checkpoint->path.text).text,
                                             checkpoint->numbers.clock.step));
}

static CentraStatus write_state(const Results *results, Solver *solver, const char *path) {
  SnapshotLabel label = {solver->clock.time,
                         solver->clock.step,
                         results->case_text.data,
                         solver->physics->kernels->info->fields,
                         solver->state.staggered ? NULL : &solver->state,
                         solver->physics};
  return snapshot_write(path, solver_fields(solver), &label);
}

static CentraStatus write_snapshot(Results *results, Solver *solver) {
  MPI_Comm comm = results->problem->comm;
  int number = snapshot_count(results);
  TRY(write_state(results, solver, numbered_path(results->folder, SNAPSHOT_FILES, number).text));
  text_append_bytes(&results->snapshot_times, &solver->clock.time, sizeof(double));
  TRY(parallel_agree(comm, text_status(&results->snapshot_times)));
  Series series = series_of(results);
  return ON_ROOT(comm, series_append(&series, number, solver->clock.time));
}

CentraStatus results_record(Results *results, Solver *solver, bool snapshot_due) {
  if (!snapshot_due && !solver_passes_multiple(solver, results->problem->settings.history_steps))
    return CENTRA_OK;
  Statistics statistics = statistics_of(&solver->state, solver->physics, solver->clock.time);
  if (solver->physics->kernels->magnetic) statistics.divergence = curl_greatest_divergence(solver);
  TRY(ON_ROOT(results->problem->comm, history_append(&results->history, &solver->clock, &statistics)));
  return snapshot_due ? write_snapshot(results, solver) : CENTRA_OK;
}

CentraStatus results_checkpoint(Results *results, Solver *solver) {
  const Problem *problem = results->problem;
  if (results->checkpointed_step == solver->clock.step) return CENTRA_OK;
  TRY(ON_ROOT(problem->comm, history_sync(&results->history))); /* a resumed run builds on these rows */
  budget_gather(solver);
  TRY(checkpoint_write(numbered_path(results->folder, CHECKPOINT_FILES, solver->clock.step).text, solver,
                       problem->spec, &results->snapshot_times));
  results->checkpointed_step = solver->clock.step;
  return ON_ROOT(problem->comm, folder_prune(results->folder, problem->settings.checkpoints_kept));
}

CentraStatus results_save_last_good(Results *results, Solver *solver) {
  return write_state(results, solver, path_join(results->folder, LAST_GOOD_FILE).text);
}

CentraStatus results_summarise(const Results *results, const Solver *solver, CentraStatus outcome,
                               const char *message) {
  return ON_ROOT(results->problem->comm,
                 summary_write(results->folder, solver->grid, &solver->clock, outcome, message));
}

void results_free(Results *results) {
  history_close(&results->history);
  if (results->locked) folder_release(results->folder, results->lock);
  text_free(&results->case_text);
  text_free(&results->snapshot_times);
}
