/* What sweeps are told of the faces on the domain's sides, and the room in which they report what crosses.
 * They report it where levels meet, too. */
#ifndef CENTRA_SIDES_FACES_H
#define CENTRA_SIDES_FACES_H

#include "sides/boundary.h"

/* Of one patch. Starts as {0}. */
typedef struct {
  CentraSide of[2][2];
  struct SideRoom {
    double *flux, *imposed;
    bool *wall, *fed, imposes[CENTRA_MAX_VARS];
  } room[2][2];
} SideFaces;

CentraStatus side_faces_create(const Boundary *boundary, const Patch *patch, SideFaces *faces);
void side_faces_free(SideFaces *faces);

/* For a sweep over a state, or with `for_diffusion` over its fields. A staggered scheme needs the ghost cells
 * along a side with a given flux. Returns the rate at which those fluxes answer to the cells beside them. */
double side_faces_describe(SideFaces *faces, const Boundary *boundary, const Field *field, const Patch *patch,
                           GhostTime when, bool for_diffusion, CentraSweep *sweep);

#endif
