/* What a run writes into its folder, and when. All functions but the first and last are collective. */
#ifndef CENTRA_RUN_RESULTS_H
#define CENTRA_RUN_RESULTS_H

#include "io/history.h"
#include "problem/problem.h"
#include "run/restart.h"
#include "state/gauges.h"

typedef struct {
  const Problem *problem;
  const char *folder;
  bool locked;
  int lock;
  Text case_text;
  Text snapshot_times;                        /* an array of doubles */
  const char *names[3 * CENTRA_MAX_VARS + 1]; /* of the datasets in a snapshot */
  int name_count;
  Text columns, gauge_columns; /* the headers of the next two */
  History history, gauge_file;
  Gauges gauges;
  bool warned_of_integral;
  long checkpointed_step; /* -1 before the first checkpoint */
} Results;

/* The first snapshot time after `time`; the last is time.end. */
double next_snapshot_time(const Settings *settings, double time);

/* Takes the folder for a new run. */
CentraStatus results_start(Results *results, const Problem *problem);
/* Takes the folder for a run that goes on from a checkpoint: its own, or one without results. */
CentraStatus results_resume(Results *results, const Problem *problem, const Restart *restart);
/* Writes what is due at the solver's step and time. */
CentraStatus results_record(Results *results, Solver *solver, bool snapshot_due);
/* Writes the rows that the gauges hold back. */
CentraStatus results_flush(Results *results);
/* Writes a checkpoint, unless this step has one, and only then removes older ones. */
CentraStatus results_checkpoint(Results *results, Solver *solver);
/* Writes the state of a failed run under a name of its own, as it is not at a time that was asked for. */
CentraStatus results_save_last_good(Results *results, Solver *solver);
CentraStatus results_summarise(const Results *results, const Solver *solver, CentraStatus outcome,
                               const char *message);

void results_free(Results *results);

#endif
