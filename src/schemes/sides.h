/* What sweeps are told of the domain's sides, and the room in which they report what crosses them. */
#ifndef CENTRA_SCHEMES_SIDES_H
#define CENTRA_SCHEMES_SIDES_H

#include "grid/boundary.h"

/* Starts as {0}. */
typedef struct {
  CentraSide of[2][2];
  bool *walls[2][2];
} Sides;

CentraStatus sides_create(const Boundary *boundary, const Grid *grid, Sides *sides);
void sides_free(Sides *sides);

/* For a sweep of the flux or of the diffusion over a field. It overwrites the report of the one before. */
void sides_describe(const Sides *sides, const Boundary *boundary, const Field *field, bool for_diffusion,
                    CentraSweep *sweep);

#endif
