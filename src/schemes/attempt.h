/* One attempt at a step of a given length: its stages, and the implicit and split terms among them. */
#ifndef CENTRA_SCHEMES_ATTEMPT_H
#define CENTRA_SCHEMES_ATTEMPT_H

#include "schemes/solver.h"

typedef struct {
  /* Set by the caller: */
  double dt;
  bool implicit_source, implicit_diffusion;
  Findings findings; /* shared on return */

  Field *result; /* a work field; NULL if the attempt was rejected, and the error message then says why */
  bool unsolved; /* it was rejected because a solve failed */
  long fallback_cells;
} Attempt;

/* Collective. Fails only where a shorter step would be no cure. The state is left as it is. */
CentraStatus attempt_step(Solver *solver, Attempt *attempt);

/* Collective. Raises this rank's findings to the rates of the source and the diffusion on a state. */
void attempt_measure(Solver *solver, const Field *state, double time, Findings *findings);

#endif
