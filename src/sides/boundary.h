/* The sides of the domain, and the ghost cells that no other rank fills. */
#ifndef CENTRA_SIDES_BOUNDARY_H
#define CENTRA_SIDES_BOUNDARY_H

#include "grid/sampler.h"

/* Where two sides meet, the later kind fills the corner: a wall must stay a mirror to conserve. */
typedef enum {
  BOUNDARY_GIVEN,
  BOUNDARY_OPEN,
  BOUNDARY_OUTFLOW,
  BOUNDARY_WALL,
  BOUNDARY_NOSLIP,
  BOUNDARY_PERIODIC
} BoundaryKind;

typedef struct {
  BoundaryKind kind;
  Program *kinds;   /* for a side that is split: the kind at each place, in place of `kind` */
  unsigned present; /* a bit for each kind that it may have */
  Sampler values;   /* has a program if the case sets a field, or the temperature, on it */
  bool continues;   /* the values vary along the normal, and so continue the solution beyond the side */
  /* Optional. For each variable its flux into the domain, in the fields; then that flux's derivative by the
   * variable, where it is known. */
  Program *fluxes;
  bool tied; /* a wall that a magnetic field enters */
} Side;

typedef struct {
  const Physics *physics;
  Side sides[2][2]; /* [axis][0 for the lower end, 1 for the upper] */
  Sampler start;    /* the far state of open sides, at t = 0 */
  Field *stored;    /* optional: the initial state, with its ghost cells, for the fields that `start` lacks */
  Program *bed;     /* optional: the formula of an uneven bed */
} Boundary;

extern const char *const side_names[2][2];

static inline bool side_has(const Side *side, BoundaryKind kind) { return side->present & 1U << kind; }
/* By variable: whether a wall on this side reverses it. */
const bool *boundary_odd(const Boundary *boundary, int axis, int end);
bool boundary_is_outer(const Grid *grid, int axis, int end);
bool boundary_has(const Boundary *boundary, BoundaryKind kind);
bool boundary_continues(const Boundary *boundary);

/* Frees the programs of the sides, and that of the bed. */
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

/* For a field of marks on cells: walls mirror it without a change of sign, and other sides copy. */
void boundary_fill_marks(const Boundary *boundary, Field *marks, double time);

/* For taking differences of the fields, not of the conserved state: one layer, such that the mean
 * of a ghost cell and its neighbour is the value on the boundary. */
void boundary_fill_fields(const Boundary *boundary, Field *fields, double time);

/* Calls `visit` with the states that the case sets next to this block: variable k of point i is
 * states[k * PIECE + i]. */
typedef void GivenVisitor(void *context, CentraLine line, const double *states);
void boundary_visit_given(const Boundary *boundary, const Field *state, double time, GivenVisitor *visit,
                          void *context);

#endif
