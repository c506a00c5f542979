/* A run: a problem, its solution and its results, and the time loop. All functions are collective. */
#ifndef CENTRA_RUN_RUN_H
#define CENTRA_RUN_RUN_H

#include "run/progress.h"
#include "run/results.h"
#include "run/watch.h"

typedef struct CentraRun {
  Problem problem;
  Solver solver;
  Results results;
  Progress progress;
  Watch watch;
  double next_snapshot;
  bool ended; /* in whatever way; the summary has been written */
} Run;

/* Checks the case. Call run_destroy() whatever it returns. */
CentraStatus run_read(const Case *spec, Run **run);
/* After that: makes room for the solution; or does so, and sets and checks the initial state. */
CentraStatus run_allocate(Run *run);
CentraStatus run_fill(Run *run);
/* run_read() and run_fill(). Writes nothing. */
CentraStatus run_create(const Case *spec, Run **run);
/* Takes the output folder and writes the first results. */
CentraStatus run_start(Run *run);
CentraStatus run_start_without_files(Run *run);
/* Replaces the first results, once the initial state has changed. */
CentraStatus run_start_again(Run *run);
/* In place of run_start(), for a run whose solver has been restored from the checkpoint. */
CentraStatus run_go_on(Run *run, const Restart *restart);
/* Steps to `until`, at most time.end; or `once`, until the state is on the plain grid. The summary is written
 * when the run ends, in whatever way. */
CentraStatus run_advance(Run *run, double until, bool once);
void run_destroy(Run *run);

#endif
