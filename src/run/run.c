#include "run/run.h"

#include <math.h>
#include <stdlib.h>

#include "base/number.h"
#include "base/parallel.h"
#include "io/folder.h"
#include "io/summary.h"
#include "schemes/step.h"

static CentraStatus allocate(const Case *spec, Run **run) {
  if (parallel_agree(spec->comm, ALLOCATE(*run, 1)) != CENTRA_OK || !*run) {
    free(*run);
    *run = NULL;
    return CENTRA_FAILED;
  }
  Problem *problem = &(*run)->problem;
  TRY(problem_create(spec, problem));
  (*run)->solver = (Solver){&problem->grid, &problem->physics, &problem->boundary, .scheme = problem->scheme};
  return parallel_agree(problem->comm, solver_allocate(&(*run)->solver));
}

CentraStatus run_create(const Case *spec, Run **run) {
  TRY(allocate(spec, run));
  TRY(problem_fill_initial(&(*run)->problem, &(*run)->solver.state));
  REQUIRE(step_prepare(&(*run)->solver) == CENTRA_OK, "%s: %s", spec->name.text, error_message());
  return CENTRA_OK;
}

void run_destroy(Run *run) {
  if (!run) return;
  results_free(&run->results);
  solver_free(&run->solver);
  problem_free(&run->problem);
  free(run);
}

static CentraStatus record(Run *run) {
  Clock *clock = &run->solver.clock;
  bool snapshot_due = clock->time == run->next_snapshot;
  double start = MPI_Wtime();
  TRY(results_record(&run->results, &run->solver, snapshot_due));
  clock->seconds[PHASE_OUTPUT] += MPI_Wtime() - start;
  if (snapshot_due) run->next_snapshot = next_snapshot_time(&run->problem.settings, clock->time);
  return CENTRA_OK;
}

static void report_finish(Run *run) {
  const Clock *clock = &run->solver.clock;
  progress_say(&run->progress, "finished at t = %s: %ld steps in %s s, %s million cell updates per second",
               BRIEF(clock->time), clock->step, number_rounded(loop_seconds(clock), 3).text,
               number_rounded(cell_updates_per_second(&run->problem.grid, clock) / 1e6, 3).text);
  if (clock->fallback_cells)
    progress_say(&run->progress, "%ld cell updates fell back to first order to stay admissible",
                 clock->fallback_cells);
  progress_say(&run->progress, "results are in %s", run->results.folder);
}

/* If the summary of a failed run cannot be written either, the first failure is the one to report. */
static CentraStatus conclude(Run *run, CentraStatus outcome) {
  progress_clear(&run->progress);
  Path message = path_format("%s", error_message());
  CentraStatus written = results_summarise(&run->results, &run->solver, outcome, message.text);
  if (outcome != CENTRA_OK) error_record("%s", message.text);
  TRY(outcome);
  TRY(written);
  report_finish(run);
  return CENTRA_OK;
}

static void announce(Run *run) {
  const Problem *problem = &run->problem;
  const GridShape *shape = &problem->grid.shape;
  int ranks = parallel_size(problem->comm);
  run->progress = progress_start(problem->settings.progress && parallel_rank(problem->comm) == 0,
                                 run->solver.clock.time, problem->settings.end);
  Path cells = path_format(shape->dim == 1 ? "%d" : "%d x %d", shape->cells[0], shape->cells[1]);
  progress_say(&run->progress, "%s with %s on %s cells, %d rank%s, from t = %s to %s",
               problem->physics.kernels->info->name, case_find(problem->spec, "scheme", "name")->value,
               cells.text, ranks, ranks > 1 ? "s" : "", BRIEF(run->solver.clock.time),
               BRIEF(problem->settings.end));
}

CentraStatus run_start(Run *run) {
  TRY(results_start(&run->results, &run->problem));
  announce(run);
  CentraStatus status = record(run);
  return status == CENTRA_OK ? status : conclude(run, status);
}

static CentraStatus save_after_failure(Run *run) {
  Path cause = path_format("%s", error_message());
  if (results_save_last_good(&run->results, &run->solver) != CENTRA_OK) {
    return FAIL("%s. Saving the last good state failed too: %s", cause.text, error_message());
  }
  return FAIL("%s. The last good state is in %s", cause.text,
              path_join(run->results.folder, LAST_GOOD_FILE).text);
}

static CentraStatus take_step(Run *run, double until) {
  int request = 0;
  if (step_towards(&run->solver, fmin(until, run->next_snapshot), &request) != CENTRA_OK)
    return save_after_failure(run);
  progress_update(&run->progress, &run->solver.clock);
  return record(run);
}

CentraStatus run_advance(Run *run, double until) {
  CentraStatus status = CENTRA_OK;
  while (status == CENTRA_OK && run->solver.clock.time < until) status = take_step(run, until);
  return status == CENTRA_OK && until < run->problem.settings.end ? status : conclude(run, status);
}
