#include "run/results.h"

#include <math.h>

#include "base/number.h"
#include "base/parallel.h"
#include "case/ini.h"
#include "io/folder.h"
#include "io/series.h"
#include "io/snapshot.h"
#include "run/state_file.h"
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

static Series series_of(const Results *results, bool patches) {
  return (Series){results->folder, mesh_for_output(&results->problem->mesh)->domain, results->names,
                  results->name_count, patches};
}

static int snapshot_count(const Results *results) {
  return (int)(results->snapshot_times.length / sizeof(double));
}

/* Both series of a refined run, like the next. */
static CentraStatus rewrite_series(const Results *results) {
  for (int patches = 0; patches <= results->problem->physics.refined; patches++) {
    const Series series = series_of(results, patches);
    TRY(series_rewrite(&series, (const double *)results->snapshot_times.data, snapshot_count(results)));
  }
  return CENTRA_OK;
}

static CentraStatus extend_series(const Results *results, int number, double time) {
  for (int patches = 0; patches <= results->problem->physics.refined; patches++) {
    const Series series = series_of(results, patches);
    TRY(series_append(&series, number, time));
  }
  return CENTRA_OK;
}

/* The columns of history.csv; append_history() has their values. */
static CentraStatus name_columns(const Problem *problem, Text *header) {
  const Physics *physics = &problem->physics;
  text_append(header, "step,time,dt");
  for (int k = 0; k < physics_evolved(physics); k++)
    text_append(header, ",total_%s", physics_total_name(physics, k));
  for (int k = 0; k < physics->kernels->vars; k++) {
    const char *field = physics->kernels->info->fields[k];
    text_append(header, ",min_%s,max_%s", field, field);
  }
  if (physics->kernels->magnetic) text_append(header, ",max_div_B");
  if (physics->solids) text_append(header, ",force_x,force_y");
  for (int n = 0; n < problem->outputs.integrals.count; n++)
    text_append(header, ",%s", problem->outputs.integrals.names[n]);
  return text_status(header);
}

/* On the grid that the state is on. */
static void integrate(Results *results, Solver *solver, double *values) {
  const Derived *integrals = &results->problem->outputs.integrals;
  const double time = solver->clock.time;
  Field *fields = solver_spare(solver, NULL, NULL, NULL);
  field_map(solver->physics->kernels->to_fields, physics_at(solver->physics, time), &solver->state, fields);
  if (integrals->sloped) space_fill_ghosts(&solver->space, fields, OF_COPIES, time);
  derived_integrate(integrals, solver->physics, fields, time, values);
  for (int n = 0; n < integrals->count && !results->warned_of_integral; n++) {
    results->warned_of_integral = isnan(values[n]);
    if (isnan(values[n]))
      parallel_warn(solver->mesh->comm,
                    "at t = %s, integrals.%s is not finite in some cell, so its column holds nan",
                    BRIEF(time), integrals->names[n]);
  }
}

static CentraStatus append_history(Results *results, Solver *solver) {
  const Physics *physics = solver->physics;
  const Clock *clock = &solver->clock;
  const Statistics statistics = statistics_of(&solver->state, physics, clock->time);
  const int integrals = results->problem->outputs.integrals.count;
  double row[4 * CENTRA_MAX_VARS + 4] = {clock->time, clock->dt};
  int count = 2;
  for (int k = 0; k < physics_evolved(physics); k++) row[count++] = statistics.total[k];
  for (int k = 0; k < physics->kernels->vars; k++)
    row[count++] = statistics.least[k], row[count++] = statistics.most[k];
  if (physics->kernels->magnetic)
    row[count++] = transport_greatest_divergence(&solver->space, &solver->state, clock->time);
  if (physics->solids) solver_find_force(solver, row + count), count += 2;
  if (integrals) integrate(results, solver, row + count);
  Text line = {0};
  text_append(&line, "%ld", clock->step);
  for (int n = 0; n < count + integrals; n++) text_append(&line, ",%s", EXACT(row[n]));
  text_append(&line, "\n");
  const CentraStatus status = ON_ROOT(results->problem->comm, history_append(&results->history, &line));
  text_free(&line);
  return status;
}

static CentraStatus prepare_gauges(Results *results, const Problem *problem) {
  const Outputs *outputs = &problem->outputs;
  Text *header = &results->gauge_columns;
  results->gauges = (Gauges){&problem->physics, &outputs->gauged, (const double(*)[2])outputs->places,
                             outputs->gauge_count};
  if (!outputs->gauge_count) return CENTRA_OK;
  text_append(header, "time");
  EACH_ENTRY(entry, problem->spec, "gauges") {
    for (int k = 0; k < problem->model.kernels.vars; k++)
      text_append(header, ",%s.%s", entry->key, problem->model.info.fields[k]);
    for (int n = 0; n < outputs->gauged.count; n++)
      text_append(header, ",%s.%s", entry->key, outputs->gauged.names[n]);
  }
  TRY(text_status(header));
  return gauges_create(&problem->mesh, &results->gauges);
}

static CentraStatus claim(Results *results, const Problem *problem) {
  *results = (Results){problem, problem->settings.folder, .checkpointed_step = -1};
  TRY(parallel_agree(problem->comm, ini_print(problem->spec, &results->case_text)));
  results->name_count = physics_list_variables(&problem->physics, results->names);
  for (int n = 0; n < problem->outputs.fields.count; n++)
    results->names[results->name_count++] = problem->outputs.fields.names[n];
  if (problem->physics.solids) results->names[results->name_count++] = FRACTION_NAME;
  TRY(parallel_agree(problem->comm, name_columns(problem, &results->columns)));
  TRY(parallel_agree(problem->comm, prepare_gauges(results, problem)));
  if (results->gauges.count) gauges_place(&results->gauges);
  TRY(folder_claim(problem->comm, results->folder, &results->lock));
  results->locked = parallel_rank(problem->comm) == 0;
  return CENTRA_OK;
}

static CentraStatus start_files(Results *results) {
  TRY(folder_clear(results->folder, results->problem->settings.overwrite));
  TRY(rewrite_series(results));
  if (results->gauges.count)
    TRY(history_start(path_join(results->folder, GAUGES_FILE).text, results->gauge_columns.data,
                      &results->gauge_file));
  return history_start(path_join(results->folder, HISTORY_FILE).text, results->columns.data,
                       &results->history);
}

CentraStatus results_start(Results *results, const Problem *problem) {
  TRY(claim(results, problem));
  return ON_ROOT(problem->comm, start_files(results));
}

static CentraStatus resume_files(Results *results, const char *origin, const Clock *clock) {
  Path aside = {""};
  TRY(same_file(origin, results->folder)
          ? folder_rewind(results->folder, snapshot_count(results), clock->step, &aside)
          : folder_clear(results->folder, results->problem->settings.overwrite));
  if (aside.text[0])
    parallel_warn(MPI_COMM_SELF, "what was written after the checkpoint is now in %s", aside.text);
  TRY(rewrite_series(results));
  if (results->gauges.count)
    TRY(history_resume(path_join(results->folder, GAUGES_FILE).text, origin, clock->time,
                       results->gauge_columns.data, &results->gauge_file));
  return history_resume(path_join(results->folder, HISTORY_FILE).text, origin, (double)clock->step,
                        results->columns.data, &results->history);
}

CentraStatus results_resume(Results *results, const Problem *problem, const Restart *restart) {
  TRY(claim(results, problem));
  text_append_bytes(&results->snapshot_times, restart->snapshot_times.data, restart->snapshot_times.length);
  TRY(parallel_agree(problem->comm, text_status(&results->snapshot_times)));
  return ON_ROOT(problem->comm, resume_files(results, path_folder(restart->path.text).text, &restart->clock));
}

static CentraStatus write_snapshot(Results *results, Solver *solver) {
  MPI_Comm comm = results->problem->comm;
  int number = snapshot_count(results);
  TRY(state_file_write(solver, &results->problem->outputs.fields,
                       numbered_path(results->folder, SNAPSHOT_FILES, number).text, results->case_text.data));
  text_append_bytes(&results->snapshot_times, &solver->clock.time, sizeof(double));
  TRY(parallel_agree(comm, text_status(&results->snapshot_times)));
  return ON_ROOT(comm, extend_series(results, number, solver->clock.time));
}

CentraStatus results_flush(Results *results) {
  if (!results->gauges.reading_count) return CENTRA_OK;
  Text rows = {0};
  gauges_gather(&results->gauges, &rows);
  const CentraStatus status = ON_ROOT(results->problem->comm, history_append(&results->gauge_file, &rows));
  text_free(&rows);
  return status;
}

static CentraStatus record_gauges(Results *results, const Solver *solver, bool snapshot_due) {
  const int steps = results->problem->settings.gauge_steps;
  if (!results->gauges.count || (steps && !snapshot_due && !solver_passes_multiple(solver, steps)))
    return CENTRA_OK;
  gauges_read(&results->gauges, &solver->state, solver->clock.time);
  return snapshot_due || gauges_are_full(&results->gauges) ? results_flush(results) : CENTRA_OK;
}

CentraStatus results_record(Results *results, Solver *solver, bool snapshot_due) {
  TRY(record_gauges(results, solver, snapshot_due));
  if (!snapshot_due && !solver_passes_multiple(solver, results->problem->settings.history_steps))
    return CENTRA_OK;
  TRY(append_history(results, solver));
  return snapshot_due ? write_snapshot(results, solver) : CENTRA_OK;
}

CentraStatus results_checkpoint(Results *results, Solver *solver) {
  const Problem *problem = results->problem;
  if (results->checkpointed_step == solver->clock.step) return CENTRA_OK;
  TRY(ON_ROOT(problem->comm, history_sync(&results->history))); /* a resumed run builds on these rows */
  TRY(results_flush(results));
  if (results->gauges.count) TRY(ON_ROOT(problem->comm, history_sync(&results->gauge_file)));
  budget_gather(solver);
  TRY(restart_write(numbered_path(results->folder, CHECKPOINT_FILES, solver->clock.step).text, solver,
                    problem->spec, &results->snapshot_times));
  results->checkpointed_step = solver->clock.step;
  return ON_ROOT(problem->comm, folder_prune(results->folder, problem->settings.checkpoints_kept));
}

CentraStatus results_save_last_good(Results *results, Solver *solver) {
  return state_file_write(solver, &results->problem->outputs.fields,
                          path_join(results->folder, LAST_GOOD_FILE).text, results->case_text.data);
}

CentraStatus results_summarise(const Results *results, const Solver *solver, CentraStatus outcome,
                               const char *message) {
  return summary_write(results->folder, solver, outcome, message);
}

void results_free(Results *results) {
  history_close(&results->history);
  history_close(&results->gauge_file);
  gauges_free(&results->gauges);
  text_free(&results->gauge_columns);
  if (results->locked) folder_release(results->folder, results->lock);
  text_free(&results->case_text);
  text_free(&results->columns);
  text_free(&results->snapshot_times);
}
