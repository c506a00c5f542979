#include "run/run.h"

#include <math.h>
#include <stdlib.h>

#include "base/number.h"
#include "base/parallel.h"
#include "io/folder.h"
#include "refine/regrid.h"
#include "run/summary.h"
#include "stepping/budget.h"
#include "stepping/step.h"

CentraStatus run_read(const Case *spec, Run **run) {
  if (parallel_agree(spec->comm, ALLOCATE(*run, 1)) != CENTRA_OK || !*run) {
    free(*run);
    *run = NULL;
    return CENTRA_FAILED;
  }
  (*run)->watch = watch_start(&(*run)->problem.settings, parallel_rank(spec->comm) == 0);
  return problem_read(spec, &(*run)->problem);
}

CentraStatus run_allocate(Run *run) {
  Problem *problem = &run->problem;
  TRY(problem_place(problem));
  run->solver = (Solver){&problem->mesh,         &problem->physics, &problem->boundary,
                         &problem->steady_sides, &problem->forcing, &problem->scheme};
  return solver_allocate(&run->solver);
}

static CentraStatus set_initial_state(Run *run) {
  Problem *problem = &run->problem;
  TRY(problem_find_array_level(problem));
  if (problem->array_level) TRY(regrid_to(problem, &run->solver, NULL));
  TRY(problem_fill_initial(problem, &run->solver.state));
  TRY(problem_fill_equilibrium(problem, &run->solver.equilibrium.state));
  if (problem->physics.refined) TRY(regrid_start(problem, &run->solver));
  problem->data.miss = (Miss){0};
  if (step_prepare(&run->solver) == CENTRA_OK) return regrid_for_formulas(problem, &run->solver);
  problem_blame_data(problem);
  return REFUSE("%s: %s", problem->spec->name.text, error_message());
}

CentraStatus run_fill(Run *run) {
  TRY(run_allocate(run));
  return problem_finish(&run->problem, set_initial_state(run));
}

CentraStatus run_create(const Case *spec, Run **run) {
  TRY(run_read(spec, run));
  return run_fill(*run);
}

void run_destroy(Run *run) {
  if (!run) return;
  results_free(&run->results);
  solver_free(&run->solver);
  problem_free(&run->problem);
  free(run);
}

static bool has_files(const Run *run) { return run->problem.settings.folder; }

static void count_output(Run *run, double start, bool checkpoint) {
  double seconds = MPI_Wtime() - start;
  run->solver.clock.costs.seconds[PHASE_OUTPUT] += seconds;
  watch_written(&run->watch, seconds, checkpoint);
}

static CentraStatus save_checkpoint(Run *run) {
  double start = MPI_Wtime();
  if (!has_files(run)) return CENTRA_OK;
  TRY(results_checkpoint(&run->results, &run->solver));
  count_output(run, start, true);
  return CENTRA_OK;
}

static CentraStatus record(Run *run) {
  Clock *clock = &run->solver.clock;
  bool snapshot_due = clock->time == run->next_snapshot;
  double start = MPI_Wtime();
  if (has_files(run)) TRY(results_record(&run->results, &run->solver, snapshot_due));
  count_output(run, start, false);
  if (snapshot_due) run->next_snapshot = next_snapshot_time(&run->problem.settings, clock->time);
  return CENTRA_OK;
}

static void report_finish(Run *run) {
  const Clock *clock = &run->solver.clock;
  progress_say(&run->progress, "finished at t = %s: %ld steps in %s s, %s million cell updates per second",
               BRIEF(clock->time), clock->step, number_rounded(loop_seconds(clock), 3).text,
               number_rounded(cell_updates_per_second(&run->solver) / 1e6, 3).text);
  if (clock->fallback_cells)
    progress_say(&run->progress, "%ld cell updates fell back to first order to stay admissible",
                 clock->fallback_cells);
  if (clock->repaired_cells)
    progress_say(&run->progress, "%ld cell updates gained energy to keep a positive pressure",
                 clock->repaired_cells);
  if (has_files(run)) progress_say(&run->progress, "results are in %s", run->results.folder);
}

/* If the summary of a failed run cannot be written either, the first failure is the one to report. */
static CentraStatus conclude(Run *run, CentraStatus outcome) {
  progress_clear(&run->progress);
  run->ended = true;
  Path message = path_format("%s", error_message());
  if (outcome != CENTRA_OK) budget_audit(&run->solver); /* a run that finishes has had one in its last step */
  CentraStatus written =
      has_files(run) ? results_summarise(&run->results, &run->solver, outcome, message.text) : CENTRA_OK;
  if (outcome != CENTRA_OK) error_record("%s", message.text);
  TRY(outcome);
  TRY(written);
  report_finish(run);
  return CENTRA_OK;
}

static void announce(Run *run) {
  const Problem *problem = &run->problem;
  const Domain *domain = &problem->domain;
  int ranks = parallel_size(problem->comm);
  run->progress = progress_start(problem->settings.progress && parallel_rank(problem->comm) == 0,
                                 run->solver.clock.time, problem->settings.end);
  Path cells = path_format(domain->dim == 1           ? "%d"
                           : problem->physics.refined ? "up to %d x %d"
                                                      : "%d x %d",
                           domain->cells[0], domain->cells[1]);
  progress_say(&run->progress, "%s with %s on %s cells, %d rank%s, from t = %s to %s",
               problem->physics.kernels->info->name, case_find(problem->spec, "scheme", "name")->value,
               cells.text, ranks, ranks > 1 ? "s" : "", BRIEF(run->solver.clock.time),
               BRIEF(problem->settings.end));
  if (problem->petsc.in_effect && problem->petsc.words.length)
    progress_say(&run->progress, "PETSc options: %s", options_text(&problem->petsc.words).text);
}

/* A user who sets an interval expects kills, and one may come before the first interval is over. */
static bool wants_first_checkpoint(const Problem *problem) {
  return problem->settings.checkpoint_steps ||
         case_find(problem->spec, "checkpoint", "minutes")->origin != FROM_DEFAULT;
}

CentraStatus run_start(Run *run) {
  TRY(results_start(&run->results, &run->problem));
  announce(run);
  CentraStatus status = record(run);
  if (status == CENTRA_OK && wants_first_checkpoint(&run->problem)) status = save_checkpoint(run);
  return status == CENTRA_OK ? status : conclude(run, status);
}

CentraStatus run_start_without_files(Run *run) {
  run->problem.settings.folder = NULL;
  announce(run);
  return record(run);
}

CentraStatus run_start_again(Run *run) {
  if (!has_files(run)) return CENTRA_OK;
  results_free(&run->results);
  run->problem.settings.overwrite = true;
  run->next_snapshot = 0;
  return run_start(run);
}

CentraStatus run_go_on(Run *run, const Restart *restart) {
  TRY(results_resume(&run->results, &run->problem, restart));
  TRY(problem_finish(&run->problem, problem_fill_equilibrium(&run->problem, &run->solver.equilibrium.state)));
  regrid_sample_equilibrium(&run->problem, &run->solver);
  TRY(step_resume(&run->solver, restart->has_control));
  announce(run);
  progress_say(&run->progress, "resuming from %s", restart->path.text);
  /* From the last snapshot, so that one that is due within round-off of now is not passed over. */
  const Settings *settings = &run->problem.settings;
  double time = run->solver.clock.time, last = restart_last_snapshot_time(restart);
  run->next_snapshot = next_snapshot_time(settings, last);
  if (run->next_snapshot <= time) run->next_snapshot = next_snapshot_time(settings, time);
  return CENTRA_OK;
}

/* The checkpoint lets the user go on with a smaller step or another scheme. */
static CentraStatus save_after_failure(Run *run) {
  problem_blame_data(&run->problem);
  if (!has_files(run)) return CENTRA_FAILED;
  Path cause = path_format("%s", error_message());
  if (results_save_last_good(&run->results, &run->solver) != CENTRA_OK || save_checkpoint(run) != CENTRA_OK)
    return FAIL("%s. Saving the last good state failed too: %s", cause.text, error_message());
  return FAIL("%s. The last good state is in %s", cause.text,
              path_join(run->results.folder, LAST_GOOD_FILE).text);
}

static CentraStatus serve(Run *run, Request request) {
  const Settings *settings = &run->problem.settings;
  const Clock *clock = &run->solver.clock;
  if (request == REQUEST_NONE &&
      !(settings->checkpoint_steps && solver_passes_multiple(&run->solver, settings->checkpoint_steps)))
    return CENTRA_OK;
  TRY(save_checkpoint(run));
  const char *reason = watch_served(&run->watch, request);
  if (request <= REQUEST_CHECKPOINT || clock->time == settings->end) return CENTRA_OK;
  error_record("stopped %s, at t = %s after step %ld", reason, BRIEF(clock->time), clock->step);
  if (has_files(run)) error_record("%s; go on with 'centra resume %s'", error_message(), run->results.folder);
  return CENTRA_STOPPED;
}

/* After a failure the state may be half moved, so that not even its totals can be had. */
static CentraStatus adapt_mesh(Run *run) {
  TRY(results_flush(&run->results));
  if (regrid(&run->problem, &run->solver) != CENTRA_OK) {
    run->solver.clock.budget.imbalance = NAN;
    return CENTRA_FAILED;
  }
  if (run->results.gauges.count) gauges_place(&run->results.gauges);
  return CENTRA_OK;
}

static CentraStatus take_step(Run *run, double until) {
  if (regrid_is_due(&run->solver)) TRY(adapt_mesh(run));
  int request = (int)watch_poll(&run->watch);
  run->problem.data.miss = (Miss){0};
  if (step_towards(&run->solver, fmin(until, run->next_snapshot), &request) != CENTRA_OK)
    return save_after_failure(run);
  progress_update(&run->progress, &run->solver.clock);
  TRY(record(run));
  return serve(run, (Request)request);
}

CentraStatus run_advance(Run *run, double until, bool once) {
  const Clock *clock = &run->solver.clock;
  if (run->ended && clock->time == run->problem.settings.end) return CENTRA_OK;
  REQUIRE(!run->ended, "the run has stopped or failed%s",
          has_files(run) ? "; resume it from its checkpoint" : "");
  CentraStatus status = CENTRA_OK;
  while (status == CENTRA_OK && clock->time < until) {
    status = take_step(run, until);
    if (once && !run->solver.state.staggered) break;
  }
  if (status == CENTRA_OK) status = results_flush(&run->results);
  if (status == CENTRA_OK && clock->time < run->problem.settings.end) return CENTRA_OK;
  return conclude(run, status == CENTRA_OK ? save_checkpoint(run) : status);
}
