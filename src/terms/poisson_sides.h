/* What the sides of the domain impose on the potential. */
#ifndef CENTRA_TERMS_POISSON_SIDES_H
#define CENTRA_TERMS_POISSON_SIDES_H

#include "schemes/space.h"
#include "spectral/transforms/line_modes.h"

typedef struct {
  bool uniform;       /* each side has one kind of condition, everywhere and always, */
  LineEnd ends[2][2]; /* which is this: odd about its value where it fixes the potential */
  bool timed;         /* the kind of condition may change in time */
} PoissonSides;

PoissonSides poisson_sides(const Space *space);

/* Collective. Whether any part of a side fixes the potential at that time. `fields` only lends its shape. */
bool poisson_sides_fix_level(const Space *space, const Field *fields, double time);

/* Moves the given values into the charge on this rank's block, which leaves an equation in which they are 0.
 * The sides are uniform. Overwrites the potential in `fields`. */
void poisson_sides_move_values(const Space *space, Field *fields, double time, double *charge);

#endif
