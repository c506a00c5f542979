/* An attempt under way, and the moves that every kind of step is made of. All functions are collective. Those
 * that return false have ended the attempt: it is rejected, or `status` says that it has failed for good. */
#ifndef CENTRA_STEPPING_STEPPER_H
#define CENTRA_STEPPING_STEPPER_H

#include "stepping/attempt.h"
#include "stepping/solver.h"

typedef struct {
  Solver *solver;
  Attempt *attempt;
  TermStep explicit_terms, implicit_terms; /* only which they are */
  bool careful;   /* ranks compare findings after every stage, and fall back where they must */
  bool unshared;  /* this rank has findings that the others lack */
  bool steady;    /* the step is that of the equilibrium, whose formulas all stay at t = 0 */
  Field *current; /* the state as far as the step has come */
  CentraStatus status;
} Stepper;

static inline bool has_any(TermStep terms) { return terms.source || terms.diffusion; }

/* At a fraction of the step. */
static inline double stepper_time(const Stepper *stepper, double fraction) {
  return stepper->steady ? 0 : stepper->solver->clock.time + fraction * stepper->attempt->dt;
}

/* Computes a stage and makes it the current state. `share` is that of its rate in the step. */
bool stepper_take_stage(Stepper *stepper, Stage stage, double share);
/* After terms have been added to the current state, which has this weight in the step. See sinks.h. */
void stepper_stop_sinks(Stepper *stepper, double weight);
/* For a state that no sweep has checked. */
bool stepper_check(Stepper *stepper, const Field *state, double time);
/* Likewise, where this rank has already looked for a fault. */
bool stepper_report(Stepper *stepper, const Field *state, double time, bool faulty);
bool stepper_share_findings(Stepper *stepper);

/* out = dt * explicit terms(in, time), booked with the weight that it has in the step. */
void stepper_evaluate_terms(Stepper *stepper, double time, double dt, double weight, Field *in, Field *out);
/* Solves u = given + dt * implicit terms(u, time) from the guess in `u`, and books that likewise. */
bool stepper_solve_terms(Stepper *stepper, double time, double dt, double weight, const Field *given,
                         Field *u);
/* Does nothing for a model without a Poisson equation. */
bool stepper_solve_potential(Stepper *stepper, Field *state, double time);

/* Drops what the attempt has booked and counted so far. */
void stepper_forget(Stepper *stepper);

#endif
