/* Fills the ghost cells of a patch that lie beyond the sides of the domain, once the halo has filled the
 * others. Nothing here communicates. */
#ifndef CENTRA_SIDES_FILL_H
#define CENTRA_SIDES_FILL_H

#include "sides/boundary.h"

/* Fails where given values are not admissible. */
CentraStatus sides_fill_state(const Boundary *boundary, Field *state, const Patch *patch, GhostTime when);

/* Before the halo has arrived, on a patch that spans the domain's width: the left and right of its own rows.
 */
void sides_fill_beside(const Boundary *boundary, Field *state, const Patch *patch, GhostTime when);

/* For a field that holds values only in places. */
void sides_fill_unchecked(const Boundary *boundary, Field *field, const Patch *patch, GhostContent content,
                          GhostTime when);
/* On all patches. OF_FIELDS fills one layer, or near solids all, such that the mean of a ghost cell and its
 * neighbour is the value on the side. Given values that are not admissible go unreported. */
void sides_fill(const Boundary *boundary, Field *field, GhostContent content, double time);

/* Calls `visit` with the states that the case sets next to this rank's patches: variable k of point i is
 * states[k * PIECE + i]. */
typedef void GivenVisitor(void *context, CentraLine line, const double *states);
void sides_visit_given(const Boundary *boundary, const Field *state, double time, GivenVisitor *visit,
                       void *context);

#endif
