/* With the fields of a checkpoint, all that the next step depends on, and the counts so far. */
#ifndef CENTRA_SCHEMES_CLOCK_H
#define CENTRA_SCHEMES_CLOCK_H

#include <centra/model_info.h>

#include "base/exact_sum.h"

typedef enum { PHASE_COMPUTE, PHASE_HALO, PHASE_REDUCTION, PHASE_SOLVER, PHASE_OUTPUT, PHASE_COUNT } Phase;

/* The fastest rates at which the source acts on a state. */
typedef struct {
  double stiffness; /* in any way */
  double growth;    /* by making a variable multiply itself */
  double undamped;  /* in a way that does not die out: growth or oscillation */
} SourceRates;

/* By conserved variable, the measures that stand in for its unit. */
typedef struct {
  double lower[CENTRA_MAX_VARS], upper[CENTRA_MAX_VARS]; /* over the run so far, given sides included */
  double flux[CENTRA_MAX_VARS];                          /* the greatest flux / spacing, as last measured */
} Ranges;

/* By variable: the fastest change that a rejected attempt has shown, and the time up to which it did. */
typedef struct {
  double rate[CENTRA_MAX_VARS], until[CENTRA_MAX_VARS];
} Onset;

/* What sides and sources have brought, in units of a cell's volume. */
typedef struct {
  ExactSum gained[CENTRA_MAX_VARS];
  double largest[CENTRA_MAX_VARS]; /* a bound on what any one booking moved, in or out */
  ExactSum repairs;                /* the energy that they added, which `gained` includes */
} Ledger;

typedef struct {
  Ledger ledger;
  double initial[CENTRA_MAX_VARS];   /* the totals when the ledger was opened */
  double magnitude[CENTRA_MAX_VARS]; /* the greatest totals of magnitudes at any audit */
  double imbalance;                  /* the greatest at any audit; NaN where no budget is kept */
} Budget;

/* For what the matrix of implicit diffusion was made. */
typedef struct {
  double time, step; /* the step is 0 while there is none */
  double scale[CENTRA_MAX_VARS];
  long with_source;
} Linearisation;

typedef struct {
  double time, dt;  /* dt of the last step */
  double rate;      /* the greatest wave speed / spacing that the last step met */
  double diffusion; /* the fastest rate at which it acts on the state */
  SourceRates source;
  double proposal; /* the next step, as far as the error of the terms goes; 0 before the first */
  Ranges ranges;
  Onset onset;
  Budget budget;
  double calm_variation[CENTRA_MAX_VARS]; /* see schemes/oscillation.h */
  Linearisation matrix;
  long step, redone_steps, fallback_cells, repaired_cells, linear_solves, linear_iterations, linearisations;
  double seconds[PHASE_COUNT];
} Clock;

#endif
