/* The sizes of the conserved variables. Errors and finite differences are measured by them, so that no result
 * depends on the user's units. */
#ifndef CENTRA_SCHEMES_RANGES_H
#define CENTRA_SCHEMES_RANGES_H

#include "schemes/solver.h"

/* What a state holds, by variable. */
typedef struct {
  double negated_lower[CENTRA_MAX_VARS], upper[CENTRA_MAX_VARS]; /* with the given states on the sides */
  double change[CENTRA_MAX_VARS];                                /* the greatest from the solver's state */
} Survey;

/* Collective, like the next two. */
Survey ranges_survey(Solver *solver, const Field *state, double time);
/* From the solver's state. */
void ranges_start(Solver *solver);
void ranges_measure_fluxes(Solver *solver);

void ranges_widen(Ranges *ranges, const Survey *survey);

/* The greatest magnitude of variable k so far. One that is zero but for round-off, like the momentum of a gas
 * at rest, has the size that its flux could have given it by `time`. May be 0. */
double ranges_size(const Solver *solver, int k, double time);

/* Collective. The greatest difference of two states, relative to the size of each variable. */
double ranges_distance(Solver *solver, const Field *a, const Field *b, double time);

#endif
