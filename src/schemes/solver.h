/* The solution on this rank, and the room that its steps work in. */
#ifndef CENTRA_SCHEMES_SOLVER_H
#define CENTRA_SCHEMES_SOLVER_H

#include "grid/boundary.h"
#include "grid/halo.h"
#include "schemes/scheme.h"

typedef enum { PHASE_COMPUTE, PHASE_HALO, PHASE_REDUCTION, PHASE_SOLVER, PHASE_OUTPUT, PHASE_COUNT } Phase;

/* With the fields of a checkpoint, all that the next step depends on, and the counts so far. */
typedef struct {
  double time, dt;             /* dt of the last step */
  double rate;                 /* the greatest wave speed / spacing that the last step met */
  double stiffness, diffusion; /* the fastest rates at which the source and the diffusion act on the state */
  double matrix_time, matrix_step; /* at which the diffusion was linearised; the step is 0 before that */
  long step, redone_steps, fallback_cells, linear_solves, linear_iterations, linearisations;
  double seconds[PHASE_COUNT];
} Clock;

enum { MOST_REGISTERS = 4 };

/* Fields and parts that the problem has no use for stay empty. */
typedef struct {
  const Grid *grid;
  const Physics *physics;
  const Boundary *boundary;
  Scheme scheme;
  Clock clock;
  Field state;
  Field linearised;           /* the state about which the diffusion's matrix was made */
  Field work[MOST_REGISTERS]; /* free between steps */
  Field marks;                /* of the cells that fall back to first order; exists once some have */
  Field induction;            /* see schemes/curl.h */
  Field shown, held;          /* the fields that diffusion or a Poisson equation takes differences of */
  struct DiffusionSolver *implicit;
  struct PoissonSolver *poisson;
  struct Collocation *collocation;
  Halo halo;
  bool warned_of_dt;
} Solver;

/* What a rank finds during an attempt at a step. One reduction takes the maximum of each member. */
typedef struct {
  double rate, stiffness, diffusion, antidiffusion;
  double inadmissible;
  double error;   /* a rank has failed and recorded a message */
  double request; /* of the time loop, which thus needs no reduction of its own */
} Findings;

/* Collective. The first four members are set by the caller. */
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

/* Collective. Fills the ghost cells that other ranks own. */
void solver_exchange(Solver *solver, Field *field);

/* Collective. The fields on the case's own grid, valid until the next step. A state on the staggered
 * grid is averaged back, which only a run that failed or stopped needs. */
const Field *solver_fields(Solver *solver);

#endif
