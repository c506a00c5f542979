/* Measures the sizes of the conserved variables, for the run's scales. */
#ifndef CENTRA_TERMS_SURVEY_H
#define CENTRA_TERMS_SURVEY_H

#include "schemes/space.h"

/* What a state holds, by variable. */
typedef struct {
  double negated_lower[CENTRA_MAX_VARS], upper[CENTRA_MAX_VARS]; /* with the given states on the sides */
  double change[CENTRA_MAX_VARS];                                /* the greatest from an earlier state */
} Survey;

/* Collective, like all but the last. `earlier` may be NULL. */
Survey survey_state(const Space *space, const Field *state, const Field *earlier, double time);
/* Sets the ranges and the fluxes of the scales to those of a state. */
void survey_start(const Space *space, const Field *state, double time, Scales *scales);
void survey_fluxes(const Space *space, const Field *state, double time, Scales *scales);

/* The greatest difference of two states, relative to the size of each variable. */
double survey_distance(const Space *space, const Field *a, const Field *b, double time);

void survey_widen(const Survey *survey, Scales *scales);

#endif
