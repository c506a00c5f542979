/* The solution on this rank, and the room that its steps work in. */
#ifndef CENTRA_SCHEMES_SOLVER_H
#define CENTRA_SCHEMES_SOLVER_H

#include "grid/halo.h"
#include "schemes/clock.h"
#include "schemes/forcing.h"
#include "schemes/scheme.h"
#include "sides/boundary.h"
#include "sides/faces.h"

/* Each is given once in a run. */
typedef enum {
  WARNED_OF_COURANT = 1,
  WARNED_OF_COARSE_STEP = 2,
  WARNED_OF_HALVING = 4,
  WARNED_OF_IMBALANCE = 8,
  WARNED_OF_OSCILLATION = 16,
  WARNED_OF_REPAIR = 32
} Warning;

enum { MOST_REGISTERS = 4 };

/* Fields and parts that the problem has no use for stay empty. */
typedef struct {
  const Grid *grid;
  const Physics *physics;
  const Boundary *boundary;
  const Forcing *data;
  const Boundary *steady_sides; /* those of the equilibrium, if the case has one */
  Scheme scheme;
  Clock clock;
  Field state;
  Field linearised;           /* the state about which the diffusion's matrix was made */
  Field work[MOST_REGISTERS]; /* free between steps */
  Field push, forcing;        /* what all terms, and the implicit ones, add to a stage */
  Field gain, error;          /* see attempt_step() */
  Field equilibrium;          /* see schemes/attempt.c */
  Field drift[3];             /* the result, gain and error of a step from it */
  Field turns[2];             /* for a source that jumps, beside diffusion */
  Field body_force;           /* of a bed, gravity, friction or products, from the last sweep */
  Field marks;                /* of the cells that fall back to first order; exists once some have */
  Field induction;            /* see schemes/curl.h */
  Field shown, held;          /* the fields that diffusion or a Poisson equation takes differences of */
  struct DiffusionSolver *implicit;
  struct PoissonSolver *poisson;
  struct Collocation *collocation;
  Halo halo;
  SideFaces sides;
  Ledger aside, tentative, attempted, accepted; /* this rank's bookings that are not yet in the clock */
  bool watching;                                /* for oscillations */
  Path *trace; /* while a step that has failed is taken again: see schemes/tracing.h */
  unsigned warned;
  long coarse_steps, fine_steps; /* of a fixed length: those that were too coarse, and those since */
} Solver;

/* What a rank finds during an attempt at a step. One reduction takes the maximum of each member. */
typedef struct {
  double rate, diffusion, antidiffusion;
  SourceRates source;
  double inadmissible;
  double error;   /* a rank has failed and recorded a message */
  double request; /* of the time loop, which thus needs no reduction of its own */
} Findings;

/* Collective. The first six members are set by the caller. */
CentraStatus solver_allocate(Solver *solver);
void solver_free(Solver *solver);
/* How many doubles a cell takes, apart from PETSc's. */
int solver_doubles_per_cell(const Scheme *scheme, const Physics *physics);

/* A work field that is none of the three, which may be NULL. */
Field *solver_spare(Solver *solver, const Field *a, const Field *b, const Field *c);

/* A sweep over the whole block. */
CentraSweep solver_sweep(const Solver *solver, const Field *in, Field *out, double time, double dt);

/* Collective. Combines the findings of all ranks; fails if any rank did. */
CentraStatus solver_share(Solver *solver, Findings *findings);

/* Collective. Replaces each value by its maximum over the ranks. */
void solver_maximise(Solver *solver, double *values, int count);

/* Raises *rate to the wave speeds of some states over the spacing. */
void solver_raise_rate(const Solver *solver, CentraLine line, const double *states, ptrdiff_t stride,
                       double *rate);

/* Whether the last step, or pair of steps, has reached a multiple of `steps`. */
static inline bool solver_passes_multiple(const Solver *solver, long steps) {
  return solver->clock.step % steps < solver->scheme.substeps;
}

/* True the first time that it is asked. */
bool solver_warns_first(Solver *solver, Warning warning);

/* Collective. Fills the ghost cells that other ranks own. */
void solver_exchange(Solver *solver, Field *field);

/* Collective. Fills all ghost cells with copies: without given values, and without a change of sign. */
void solver_extend(Solver *solver, Field *field, double time);

/* Collective. The fields on the case's own grid, valid until the next step. A state on the staggered
 * grid is averaged back, which only a run that failed or stopped needs. */
const Field *solver_fields(Solver *solver);

#endif
