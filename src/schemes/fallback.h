/* Redoes a stage with first-order fluxes round the cells that it left inadmissible. Both cells at a
 * face see the same flux, so totals are kept, and no value is floored. Only a
 * model's repair, the last resort, adds energy. */
#ifndef CENTRA_SCHEMES_FALLBACK_H
#define CENTRA_SCHEMES_FALLBACK_H

#include "schemes/stage.h"

/* Counts of cells. */
typedef struct {
  long fallen_back, repaired;
} Troubled;

/* Collective. Computes a stage, with that fallback if it is needed, and leaves shared findings. If
 * `repair_weight` is not 0, cells that are still at fault get the model's repair, whose energy is booked
 * times that. */
CentraStatus fallback_stage(Solver *solver, const Stage *stage, double repair_weight, Findings *findings,
                            Troubled *cells);

#endif
