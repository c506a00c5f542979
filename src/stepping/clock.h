/* With the fields of a checkpoint, all that the next step depends on, and the counts so far. */
#ifndef CENTRA_STEPPING_CLOCK_H
#define CENTRA_STEPPING_CLOCK_H

#include "schemes/costs.h"
#include "state/ledger.h"
#include "terms/implicit_diffusion.h"

/* By variable: the fastest change that a rejected attempt has shown, and the time up to which it did. */
typedef struct {
  double rate[CENTRA_MAX_VARS], until[CENTRA_MAX_VARS];
} Onset;

typedef struct {
  Ledger ledger;
  double initial[CENTRA_MAX_VARS];   /* the totals when the ledger was opened */
  double magnitude[CENTRA_MAX_VARS]; /* the greatest totals of magnitudes at any audit */
  double imbalance;                  /* the greatest at any audit; NaN where no budget is kept */
} Budget;

typedef struct {
  double time, dt; /* dt of the last step */
  double proposal; /* the next step, as far as the error of the terms goes; 0 before the first */
  Scales scales;
  Onset onset;
  Budget budget;
  double calm_variation[CENTRA_MAX_VARS];    /* see oscillation.h */
  double peak_disturbance, peak_level_range; /* see refine/indicator.c */
  Linearisation matrix;
  long step, redone_steps, fallback_cells, repaired_cells;
  long start_replaced; /* by a caller, so the far state of open sides is not that of the case */
  Costs costs;
} Clock;

#endif
