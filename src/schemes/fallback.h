/* Redoes a step with first-order fluxes round the cells that it left inadmissible. Both cells at a
 * face see the same flux, so totals are kept, and no value is floored. */
#ifndef CENTRA_SCHEMES_FALLBACK_H
#define CENTRA_SCHEMES_FALLBACK_H

#include "schemes/solver.h"

/* Collective. Leaves shared findings, and in *cells how many fell back, summed over the stages.
 * If the step is still inadmissible, the error message names the first such cell. */
CentraStatus fallback_attempt(Solver *solver, double dt, Findings *findings, long *cells);

#endif
