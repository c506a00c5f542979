/* The stage of a spectral viscosity scheme, on values at the nodes. Each axis is taken by itself, on
 * whole lines, so the bits do not depend on the partition. All functions are collective. */
#ifndef CENTRA_SCHEMES_COLLOCATION_H
#define CENTRA_SCHEMES_COLLOCATION_H

#include "mesh/lines.h"
#include "schemes/space.h"
#include "schemes/stage.h"
#include "spectral/viscosity.h"

enum { COLLOCATION_COPIES = 4 }; /* of the state, about, that it works in */

/* Starts as {0}. */
typedef struct {
  Space *space;
  Lines lines[2];
  LineOperator *along[2];
  double *whole; /* the lines of the flux, the state and the rate */
  Field rate[2];
} Collocation;

CentraStatus collocation_create(Space *space, Collocation *self);
void collocation_free(Collocation *self);

/* Leaves out the stage's increment and its check. */
StageReport collocation_stage(Collocation *self, const Stage *stage);

#endif
