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
  bool continues; /* the values vary along the normal, and so continue the solution beyond the side */
  bool has_wall;  /* some part of it may be a wall */
} Side;

typedef struct {
  const Physics *physics;
  Side sides[2][2]; /* [axis][0 for the lower end, 1 for the upper] */
} Boundary;

extern const char *const side_names[2][2];

void boundary_free(Boundary *boundary);

/* For which moment ghost cells are wanted. A scheme of one stage moves them on by itself, which is right for
 * given values that continue the solution; other given values it needs as they are in the middle of its step.
 */
typedef struct {
  double time, lead;   /* the middle is at time + lead */
  const Field *origin; /* optional, with its ghost cells: values that continue the solution change from this
                          field to the state as the nearest cell does */
} GhostTime;

/* After the halo exchange. Not collective: it fails where given values are not admissible. */
CentraStatus boundary_fill(const Boundary *boundary, Field *state, GhostTime when);

/* Before the halo has arrived, on a block that spans the grid's width: the left and right of its own rows. */
void boundary_fill_beside(const Boundary *boundary, Field *state, GhostTime when);

/* For a field of marks on cells: walls mirror it without a change of sign, and given sides copy. */
void boundary_fill_marks(const Boundary *boundary, Field *marks, double time);

/* For taking differences of the fields, not of the conserved state: one layer, such that the mean
 * of a ghost cell and its neighbour is the value on the boundary. */
void boundary_fill_fields(const Boundary *boundary, Field *fields, double time);

bool boundary_is_outer(const Grid *grid, int axis, int end);
bool boundary_continues(const Boundary *boundary);
bool boundary_changes(const Boundary *boundary);

/* Sets wall[-1] to wall[count] along this block's part of a side. Diffusion passes a wall that is no-slip. */
void boundary_mark_walls(const Boundary *boundary, const Field *field, int axis, int end, double time,
                         bool for_diffusion, bool *wall);

/* Calls `visit` with the given states next to this block: variable k of point i is states[k * PIECE + i]. */
typedef void GivenVisitor(void *context, CentraLine line, const double *states);
void boundary_visit_given(const Boundary *boundary, const Field *state, double time, GivenVisitor *visit,
                          void *context);

#endif
