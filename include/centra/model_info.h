/* How a model describes itself, and what its functions are told about the place they act on.
 * Part of the model contract; see centra/model.h.
 */
#ifndef CENTRA_MODEL_INFO_H
#define CENTRA_MODEL_INFO_H

#include <stdbool.h>
#include <stddef.h>

/* The newest version of the model contract. A model file states the one it was written for. */
#define CENTRA_NEWEST_CONTRACT 1

enum { CENTRA_MAX_VARS = 32, CENTRA_MAX_PARAMETERS = 8, CENTRA_MAX_POSITIVE = 8 };

/* A number that the case file sets as model.<name>. Without bounds, any finite value is taken. */
typedef struct {
  const char *name;
  const char *preset; /* a constant formula; NULL makes the key required */
  const char *help;
  bool bounded;
  double above; /* with `bounded`: values must exceed this */
  bool or_equal;
  /* A term that some parameters enable costs nothing while all of them are zero. */
  bool enables_source, enables_diffusion;
} CentraParameter;

/* Lists end at their first NULL. Use designated initialisers: members will be added. */
typedef struct {
  const char *name;
  const char *help;
  const char *fields[CENTRA_MAX_VARS];       /* primitive variables, as in [initial] and snapshots */
  const char *conserved[CENTRA_MAX_VARS];    /* names of the totals; the fields if left out */
  const char *positive[CENTRA_MAX_POSITIVE]; /* names of what model_positive() returns */
  CentraParameter parameters[CENTRA_MAX_PARAMETERS];
  bool has_walls;
  /* [axis][k]: variable k changes sign at a wall across that axis. A no-slip wall holds all of these at 0. */
  bool odd[2][CENTRA_MAX_VARS];
  const char *initial[CENTRA_MAX_VARS]; /* formulas for the fields that [initial] may leave out */
  bool mild_source;                     /* the source is never stiff, so that need not be watched */
  bool diffuses[CENTRA_MAX_VARS];       /* the equations that model_diffusion() acts on */
  bool linear_diffusion; /* it is linear in the conserved variables, and the same at all times */
} CentraModelInfo;

/* Passed by value, so that the compiler keeps what a model uses in registers and drops the rest. */
typedef struct {
  double x, y, t;
  double parameter[CENTRA_MAX_PARAMETERS]; /* in the order of CentraModelInfo.parameters */
  const void *data;                        /* for built-in models only */
} CentraPoint;

#endif
