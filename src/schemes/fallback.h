/* Redoes a stage with first-order fluxes round the cells that it left inadmissible. Both cells at a
 * face see the same flux, so totals are kept, and no value is floored. */
#ifndef CENTRA_SCHEMES_FALLBACK_H
#define CENTRA_SCHEMES_FALLBACK_H

#include "schemes/stage.h"

/* Collective. Computes a stage, with that fallback if it is needed. Leaves shared findings, and adds
 * to *cells how many fell back. */
CentraStatus fallback_stage(Solver *solver, const Stage *stage, Findings *findings, long *cells);

#endif
