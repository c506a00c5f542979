/* What a run keeps in a checkpoint: all that it needs to go on. All functions but the last are collective. */
#ifndef CENTRA_RUN_RESTART_H
#define CENTRA_RUN_RESTART_H

#include "base/files.h"
#include "case/case.h"
#include "problem/problem.h"
#include "stepping/solver.h"

/* After budget_gather(). `snapshot_times` is an array of doubles. */
CentraStatus restart_write(const char *path, const Solver *solver, const Case *spec,
                           const Text *snapshot_times);

/* All of a checkpoint but its fields. */
typedef struct {
  Path path;
  Case *spec; /* with the content of the files that it names */
  Text snapshot_times;
  Clock clock;
  long staggered;
  long chosen; /* a bit for each key that Centra chose to suit the scheme; `spec` has those as defaults */
  long manufactured;      /* as in Case */
  unsigned long checksum; /* of the fields */
  bool has_control;       /* and the budget, which the first release did not keep */
} Restart;

/* Refuses a file that is foreign, damaged or newer. Call restart_free() whatever it returns. */
CentraStatus restart_open(MPI_Comm comm, const char *path, Restart *restart);
/* Sets the solver's clock and fields, on any partition; refuses damaged fields. */
CentraStatus restart_restore(const Restart *restart, Problem *problem, Solver *solver);
void restart_free(Restart *restart);

static inline double restart_last_snapshot_time(const Restart *restart) {
  return ((const double *)(restart->snapshot_times.data + restart->snapshot_times.length))[-1];
}

#endif
