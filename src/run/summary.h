/* summary.json: how the run ended and where its time went. */
#ifndef CENTRA_RUN_SUMMARY_H
#define CENTRA_RUN_SUMMARY_H

#include "stepping/solver.h"

/* Time stepping, without output. */
double loop_seconds(const Clock *clock);
double cell_updates_per_second(const Solver *solver);

/* Collective. `message` says why a run did not finish. */
CentraStatus summary_write(const char *folder, const Solver *solver, CentraStatus outcome,
                           const char *message);

#endif
