/* Constrained transport for a magnetic field at cell centres: see "Constrained transport" in docs/methods.md.
 *
 * A sweep leaves the field's fluxes through x and y faces in the induction field. They are brought to the
 * corners, and the field changes by the curl of that. So its divergence at the corners, taken with the same
 * differences, never changes.
 */
#ifndef CENTRA_SCHEMES_CONSTRAINED_TRANSPORT_H
#define CENTRA_SCHEMES_CONSTRAINED_TRANSPORT_H

#include "schemes/space.h"
#include "schemes/stage.h"

/* The variables of the induction field, on a cell's lower faces and its lower corner. */
enum { INDUCTION_X, INDUCTION_Y, INDUCTION_CORNER, INDUCTION_VARS };

/* After the sweep of a stage: replaces the two components of the field in stage->out. */
void transport_update(const Space *space, const Stage *stage, const Field *induction);

/* Collective. The greatest divergence of a state's field, over the corners that need no boundary values. */
double transport_greatest_divergence(Space *space, Field *state, double time);

/* Collective. Warns if that is large in an initial state. Does nothing for a model without such a field. */
void transport_warn_of_divergence(Space *space, Field *state);

/* Adds the curl of a vector potential along z, taken with the same differences, to variables `first` and the
 * next. */
CentraStatus transport_add_potential(Program *potential, const Scheme *scheme, int first, Field *fields);

#endif
