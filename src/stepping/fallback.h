/* Redoes a stage with first-order fluxes round the cells that it left inadmissible. Both cells at a
 * face see the same flux, so totals are kept, and no value is floored. Only a
 * model's repair, the last resort, adds energy. See "Fallback" in docs/methods.md. */
#ifndef CENTRA_STEPPING_FALLBACK_H
#define CENTRA_STEPPING_FALLBACK_H

#include "stepping/attempt.h"
#include "stepping/solver.h"

/* Collective. Computes a stage from an admissible state, with that fallback if it is needed, and leaves
 * shared findings. If `repair_weight` is not 0, cells that are still at fault get the model's repair, whose
 * energy is booked times that. */
CentraStatus fallback_stage(Solver *solver, const Stage *stage, double repair_weight, Findings *findings,
                            Troubled *cells);

#endif
