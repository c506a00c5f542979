/* One attempt at a step of a given length: its stages, and the terms among them. */
#ifndef CENTRA_SCHEMES_ATTEMPT_H
#define CENTRA_SCHEMES_ATTEMPT_H

#include "schemes/fallback.h"

typedef struct {
  /* Set by the caller: */
  double dt; /* of all its substeps */
  bool implicit_source, implicit_diffusion;
  bool may_repair;
  Findings findings; /* shared on return */

  Field *result; /* a work field; NULL if the attempt was rejected, and the error message then says why */
  bool unsolved; /* it was rejected because a solve failed */
  Troubled troubled;
} Attempt;

/* Collective. Fails only where a shorter step would be no cure. The state is left as it is. For a model with
 * terms, solver->gain is then what they added, and solver->error how a step of first order would differ. */
CentraStatus attempt_step(Solver *solver, Attempt *attempt);

/* Collective. Replaces solver->error by its effect on the attempt's last implicit solve, if that succeeds. */
CentraStatus attempt_filter_error(Solver *solver, const Attempt *attempt, bool *filtered);

#endif
