/* summary.json: how the run ended and where its time went. */
#ifndef CENTRA_IO_SUMMARY_H
#define CENTRA_IO_SUMMARY_H

#include "schemes/solver.h"

/* Time stepping, without output. */
double loop_seconds(const Clock *clock);
double cell_updates_per_second(const Grid *grid, const Clock *clock);

/* `message` says why a run did not finish. */
CentraStatus summary_write(const char *folder, const Grid *grid, const Clock *clock, CentraStatus outcome,
                           const char *message);

#endif
