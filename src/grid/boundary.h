/* Fills the ghost cells that no other rank does. */
#ifndef CENTRA_GRID_BOUNDARY_H
#define CENTRA_GRID_BOUNDARY_H

#include "grid/sampler.h"

/* Where two sides meet, the later kind fills the corner: a wall must stay a mirror to conserve. */
typedef enum {
  BOUNDARY_GIVEN,
  BOUNDARY_OUTFLOW,
  BOUNDARY_WALL,
  BOUNDARY_NOSLIP,
  BOUNDARY_PERIODIC
} BoundaryKind;

typedef struct {
  BoundaryKind kind;
  Program *kinds; /* for a side that is split: the kind at each place, in place of `kind` */
  Sampler values; /* has a program if any part of the side is given, or is a moving no-slip wall */
} Side;

typedef struct {
  const Physics *physics;
  Side sides[2][2]; /* [axis][0 for the lower end, 1 for the upper] */
} Boundary;

extern const char *const side_names[2][2];

void boundary_free(Boundary *boundary);

/* After the halo exchange. Not collective: it fails where given values are not admissible. */
CentraStatus boundary_fill(const Boundary *boundary, Field *state, double time);

/* Before the halo has arrived, on a block that spans the grid's width: the left and right of its own rows. */
void boundary_fill_beside(const Boundary *boundary, Field *state, double time);

/* For a field of marks on cells: walls mirror it without a change of sign, and given sides copy. */
void boundary_fill_marks(const Boundary *boundary, Field *marks, double time);

/* For taking differences of the fields, not of the conserved state: one layer, such that the mean
 * of a ghost cell and its neighbour is the value on the boundary. */
void boundary_fill_fields(const Boundary *boundary, Field *fields, double time);

/* Raises speed[] to the wave speeds of the values that depend on t, taken at `time`. */
void boundary_speeds(const Boundary *boundary, const Field *state, double time, double speed[2]);

#endif
