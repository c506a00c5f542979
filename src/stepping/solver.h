/* The solution on this rank, the operators that act on it, and the room that its steps work in. */
#ifndef CENTRA_STEPPING_SOLVER_H
#define CENTRA_STEPPING_SOLVER_H

#include "schemes/convection.h"
#include "stepping/clock.h"
#include "stepping/forcing.h"
#include "terms/poisson.h"
#include "terms/terms.h"

/* Each is given once in a run. */
typedef enum {
  WARNED_OF_COURANT = 1,
  WARNED_OF_COARSE_STEP = 2,
  WARNED_OF_HALVING = 4,
  WARNED_OF_IMBALANCE = 8,
  WARNED_OF_OSCILLATION = 16,
  WARNED_OF_REPAIR = 32,
  WARNED_OF_HOLDING = 64
} Warning;

/* What a step gives beside its result, for a model with a source or diffusion. */
typedef struct {
  Field gain;  /* what those terms have added */
  Field error; /* how a step of first order would differ */
} TermEffects;

/* All that a step from the equilibrium depends on. */
typedef struct {
  double dt; /* 0 while no step is kept */
  double given_rate;
  bool implicit_source, odd, predicts;
} SteadyKey;

/* A step from the equilibrium, which would change nothing but for the scheme's error. */
typedef struct {
  SteadyKey key;
  Field result;
  TermEffects effects;
  Ledger refund; /* the opposite of what it has booked */
} SteadyStep;

typedef struct {
  Field state;
  SteadyStep step, other; /* the second is for a stepper whose odd steps differ from the even ones */
} Equilibrium;

/* Fields and parts that the problem has no use for stay empty. They point at each other, so it stays where it
 * is. */
typedef struct {
  const Mesh *mesh;
  const Physics *physics;
  const Boundary *boundary;
  const Boundary *steady_sides; /* those of the equilibrium, if the case has one */
  const Forcing *forcing;
  const Scheme *scheme;
  Clock clock;
  Field state;
  const Scheme *chosen_scheme; /* by the case; `scheme` is that or the next */
  Scheme runge_kutta;

  Space space;
  Convection convection;
  TermSolver terms;
  Poisson poisson;

  Registers registers;
  Field increment, implicit_increment; /* what all terms, and the implicit ones, add to a stage */
  TermEffects effects;                 /* of the last attempt */
  Field troubled; /* marks the cells that fall back to first order; exists once some have */
  Equilibrium equilibrium;

  Ledger attempted, accepted; /* this rank's bookings that are not yet in the clock */
  bool watching;              /* for oscillations */
  Path *trace;                /* while a step that has failed is taken again: see state/tracing.h */
  unsigned warned;
  long coarse_steps, fine_steps; /* of a fixed length: those that were too coarse, and those since */
} Solver;

/* Collective. The first six members are set by the caller. */
CentraStatus solver_allocate(Solver *solver);
/* Collective, once a refined mesh has changed, and the state and the equilibrium are on it. See space_refit()
 * for `former`. */
CentraStatus solver_refit(Solver *solver, const int *former);
void solver_free(Solver *solver);
/* How many doubles a cell takes, apart from PETSc's. */
int solver_doubles_per_cell(const Scheme *scheme, const Physics *physics);

/* A register that is none of the three, which may be NULL. */
static inline Field *solver_spare(Solver *solver, const Field *a, const Field *b, const Field *c) {
  return registers_spare(&solver->registers, a, b, c);
}

/* Whether the last step, or pair of steps, has reached a multiple of `steps`. */
static inline bool solver_passes_multiple(const Solver *solver, long steps) {
  return solver->clock.step % steps < solver->scheme->substeps;
}

/* True the first time that it is asked. */
bool solver_warns_first(Solver *solver, Warning warning);

/* Collective. The fields on the case's own grid, valid until the next step. A state on the staggered
 * grid is averaged back, which only a run that failed or stopped needs. */
Field *solver_fields(Solver *solver);

/* Collective. Of the flow on all solids. */
void solver_find_force(Solver *solver, double force[2]);
#endif
