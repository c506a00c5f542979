/* A run: a problem, its solution and its results, and the time loop. All functions are collective. */
#ifndef CENTRA_RUN_RUN_H
#define CENTRA_RUN_RUN_H

#include "run/progress.h"
#include "run/results.h"

typedef struct CentraRun {
  Problem problem;
  Solver solver;
  Results results;
  Progress progress;
  double next_snapshot;
} Run;

/* Checks the whole case and sets the initial state, and writes nothing. Call run_destroy() whatever
 * it returns. */
CentraStatus run_create(const Case *spec, Run **run);
/* Takes the output folder and writes the first results. */
CentraStatus run_start(Run *run);
/* Steps to `until`, at most time.end. The summary is written when the run ends, in whatever way. */
CentraStatus run_advance(Run *run, double until);
void run_destroy(Run *run);

#endif
