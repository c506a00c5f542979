/* Checkpoints: all that a run needs to go on. docs/formats.md describes the file. */
#ifndef CENTRA_IO_CHECKPOINT_H
#define CENTRA_IO_CHECKPOINT_H

#include "schemes/solver.h"

enum { CHECKPOINT_FORMAT = 1 };

/* Collective, after budget_gather(). `snapshot_times` is an array of doubles. */
CentraStatus checkpoint_write(const char *path, const Solver *solver, const Case *spec,
                              const Text *snapshot_times);

/* All of a checkpoint but its fields. */
typedef struct {
  Path path;
  Case *spec; /* with the content of the files that it names */
  Text snapshot_times;
  struct CheckpointNumbers {
    Clock clock;
    long staggered;
    unsigned long checksum; /* of the fields */
    bool has_extras;        /* the budget, and what controls the step */
  } numbers;
} Checkpoint;

/* Collective. Refuses a file that is foreign, damaged or newer. Call checkpoint_free() whatever it returns.
 */
CentraStatus checkpoint_open(MPI_Comm comm, const char *path, Checkpoint *checkpoint);
/* Collective. Sets the solver's clock and fields, on any partition; refuses damaged fields. */
CentraStatus checkpoint_restore(const Checkpoint *checkpoint, Solver *solver);
void checkpoint_free(Checkpoint *checkpoint);

#endif
