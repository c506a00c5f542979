/* The band round solids, which the sweeps leave out: its steps, its diffusion, and the force on its walls.
 * All functions are collective. See "Solids" in docs/methods.md. */
#ifndef CENTRA_SCHEMES_CUT_CELLS_H
#define CENTRA_SCHEMES_CUT_CELLS_H

#include "schemes/space.h"
#include "schemes/stage.h"

/* Once the space is allocated. */
void cut_cells_prepare(Space *space);
/* After the sweeps of a stage. `body_force` may be empty. */
void cut_cells_stage(Space *space, const Stage *stage, const Field *body_force, CentraSweepResult *result);
/* After the sweeps that have added dt times the diffusion of `fields` to `out`. */
void cut_cells_diffuse(Space *space, const Field *fields, double time, double dt, Field *out);
/* Adds the force on all walls: of the pressure in a state, or of the shear in its fields. Those have their
 * ghost cells. */
void cut_cells_add_force(Space *space, const Field *in, GhostContent content, double time, double force[2]);

#endif
