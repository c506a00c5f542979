/* The source and the diffusion together: evaluated and solved for. All functions are collective. */
#ifndef CENTRA_TERMS_TERMS_H
#define CENTRA_TERMS_TERMS_H

#include "terms/implicit_diffusion.h"

typedef struct {
  Space *space;
  Diffusion diffusion;
  ImplicitDiffusion implicit;
  Field turns[2]; /* for a source that jumps, beside diffusion */
} TermSolver;

/* It stays where it was made, and keeps *matrix up to date. Call terms_free() whatever it returns. */
CentraStatus terms_create(Space *space, Linearisation *matrix, TermSolver *solver);
void terms_free(TermSolver *solver);
int terms_doubles_per_cell(const Physics *physics);

/* Some of the terms, over a stretch of time. What they add is booked, times its `weight` in the step's
 * result. */
typedef struct {
  bool source, diffusion;
  double time, dt, weight;
  Ledger *ledger; /* may be NULL at no weight */
} TermStep;

/* out = dt * terms(in, time) */
void terms_evaluate(TermSolver *solver, TermStep step, Field *in, Field *out);

/* Solves u = given + dt * terms(u, time) as one system, from the guess in `u`. CENTRA_FAILED leaves room for
 * a shorter step to succeed. */
CentraStatus terms_solve(TermSolver *solver, TermStep step, const Field *given, Field *u);

#endif
