/* One attempt at a step of a given length, and how it has turned out. */
#ifndef CENTRA_STEPPING_ATTEMPT_H
#define CENTRA_STEPPING_ATTEMPT_H

#include "stepping/findings.h"

/* Counts of cells. */
typedef struct {
  long fallen_back, repaired;
} Troubled;

typedef enum {
  NOT_REJECTED,
  REJECTED_OUT_OF_RANGE, /* a quantity that must be positive is not */
  REJECTED_UNDEFINED,    /* something is NaN or infinite */
  REJECTED_UNSOLVED      /* an implicit solve has failed */
} Rejection;

typedef struct {
  /* Set by the caller: */
  double dt; /* of all its substeps */
  bool implicit_source, implicit_diffusion;
  bool may_repair;
  Findings findings; /* shared on return */

  Field *result; /* a register; NULL if the attempt was rejected, and the error message then says why */
  Rejection rejection;
  Troubled troubled;
} Attempt;

#endif
