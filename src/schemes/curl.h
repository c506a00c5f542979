/* Constrained transport for a magnetic field at cell centres, after Toth's (2000) flux-CT.
 *
 * A sweep leaves the field's fluxes through x and y faces in the first two variables of
 * solver->induction. They are brought to the corners, and the field changes by the curl of that. So its
 * divergence at the corners, taken with the same differences, never changes.
 */
#ifndef CENTRA_SCHEMES_CURL_H
#define CENTRA_SCHEMES_CURL_H

#include "schemes/stage.h"

/* After the sweep of a stage: replaces the two components of the field in stage->out. */
void curl_update(Solver *solver, const Stage *stage);

/* Collective. The greatest divergence of the state's field, over the corners that need no boundary values. */
double curl_greatest_divergence(Solver *solver);

/* Collective. Warns if that is large. */
void curl_warn_of_divergence(Solver *solver);

/* Adds the curl of a vector potential along z, taken with the same differences, to variables `first` and the
 * next. */
CentraStatus curl_add_potential(Program *potential, const Scheme *scheme, int first, Field *fields);

#endif
