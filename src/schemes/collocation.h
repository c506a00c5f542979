/* The stage of a spectral viscosity scheme, on values at the nodes. Each axis is taken by itself, on
 * whole lines, so the bits do not depend on the partition. All functions are collective. */
#ifndef CENTRA_SCHEMES_COLLOCATION_H
#define CENTRA_SCHEMES_COLLOCATION_H

#include "schemes/stage.h"

CentraStatus collocation_create(Solver *solver);
void collocation_free(Solver *solver);

/* stage->in has its ghost cells. Returns this rank's rate, such that dt = cfl / rate is stable. */
double collocation_stage(Solver *solver, const Stage *stage);

#endif
