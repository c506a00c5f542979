/* Where a run's time and work have gone. */
#ifndef CENTRA_SCHEMES_COSTS_H
#define CENTRA_SCHEMES_COSTS_H

typedef enum {
  PHASE_COMPUTE,
  PHASE_HALO,
  PHASE_REDUCTION,
  PHASE_SOLVER,
  PHASE_REGRID,
  PHASE_OUTPUT,
  PHASE_COUNT
} Phase;

typedef struct {
  double seconds[PHASE_COUNT];
  long linear_solves, linear_iterations, linearisations;
  long overlapped_cells; /* that this rank has swept while its messages were under way */
  long skipped_cells;    /* that it has not had to compute: see shortcuts.h */
  double cell_updates;   /* of a refined grid, on all ranks */
  long most_bytes;       /* that its fields have taken on this rank */
} Costs;

#endif
