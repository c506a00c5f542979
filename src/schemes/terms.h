/* The source and the diffusion together: evaluated, solved for and measured. What they add is booked in the
 * budget, times the `weight` that it has in the step's result. All functions are collective. */
#ifndef CENTRA_SCHEMES_TERMS_H
#define CENTRA_SCHEMES_TERMS_H

#include "schemes/solver.h"

/* Some of the terms, over a stretch of time. */
typedef struct {
  bool source, diffusion;
  double time, dt, weight;
} TermStep;

/* out = dt * terms(in, time) */
void terms_evaluate(Solver *solver, TermStep step, Field *in, Field *out);

/* Solves u = given + dt * terms(u, time) as one system, from the guess in `u`. CENTRA_FAILED leaves room for
 * a shorter step to succeed. */
CentraStatus terms_solve(Solver *solver, TermStep step, const Field *given, Field *u);

/* Sets this rank's findings to the rates of the terms on a state. Overwrites the other work fields. */
void terms_measure(Solver *solver, const Field *state, double time, Findings *findings);

#endif
