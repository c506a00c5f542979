/* Boundary conditions: the kind of each side of the domain, and what the case gives on it. */
#ifndef CENTRA_SIDES_BOUNDARY_H
#define CENTRA_SIDES_BOUNDARY_H

#include "state/sampler.h"

/* The traits of a kind of side, which are all that other code may ask of it. */
enum {
  SIDE_GIVEN = 1 << 0,    /* the case must give it values or fluxes */
  SIDE_OPEN = 1 << 1,     /* it has a far state, which is the initial one unless the case gives values */
  SIDE_COPIED = 1 << 2,   /* nothing outside holds the level of the solution */
  SIDE_CLOSED = 1 << 3,   /* it reverses the odd variables, and lets no other through but by a given flux */
  SIDE_STICKS = 1 << 4,   /* the fluid has its velocity */
  SIDE_PERIODIC = 1 << 5, /* it is joined to the opposite side */
};

/* Relative to its waves: a flow at a side that is slower is no stream, and one that changes less is steady.
 */
#define SIDE_SLIGHT 1e-3

/* What ghost cells are filled with. */
typedef enum {
  OF_STATE,  /* the conserved variables */
  OF_COPIES, /* anything, with no given value and no change of sign */
  OF_FIELDS, /* the fields, for differences */
  CONTENT_COUNT
} GhostContent;

struct Filling;
struct Ghosts;

/* Each kind is one of these in a file of its own, and kinds.c lists them. */
typedef struct SideKind {
  const char *name, *help;
  unsigned traits;
  int precedence; /* where two sides meet, the kind with the greater fills the corner */
  void (*fill)(const struct Filling *filling, const struct Ghosts *ghosts, Piece values);
  const struct SideKind *acts_as[CONTENT_COUNT]; /* optional: the kind that fills such content in its place */
  bool yields_name; /* to a definition: any kind that a release did not have, as its cases may use the name */
} SideKind;

typedef struct {
  const SideKind *kind;           /* NULL for a side that is split, */
  Program *split;                 /* which has at each place the kind of this number */
  const SideKind *const *choices; /* in this list, which ends with NULL */
  unsigned traits;                /* of all the kinds that it may have */
  Sampler values;                 /* has a program if the case sets a field, or the temperature, on it */
  bool continues; /* the values vary along the normal, and so continue the solution beyond the side */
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

/* Whether some part of the side has one of the traits. */
static inline bool side_has(const Side *side, unsigned traits) { return side->traits & traits; }
bool boundary_has(const Boundary *boundary, unsigned traits);
bool boundary_continues(const Boundary *boundary);
/* By variable: whether a wall on this side reverses it. */
const bool *boundary_odd(const Boundary *boundary, int axis, int end);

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

#endif
