/* The solution on this rank, and what it takes to compute the stages of one step. */
#ifndef CENTRA_SCHEMES_SOLVER_H
#define CENTRA_SCHEMES_SOLVER_H

#include "grid/boundary.h"
#include "grid/halo.h"
#include "schemes/scheme.h"

typedef enum { PHASE_COMPUTE, PHASE_HALO, PHASE_REDUCTION, PHASE_SOLVER, PHASE_OUTPUT, PHASE_COUNT } Phase;

/* With the state, all that the next step depends on, and the counts so far. */
typedef struct {
  double time, dt; /* dt of the last step */
  double rate;     /* the greatest wave speed / spacing that the last step met */
  long step, redone_steps, fallback_cells;
  double seconds[PHASE_COUNT];
} Clock;

typedef struct {
  const Grid *grid;
  const Physics *physics;
  const Boundary *boundary;
  Scheme scheme;
  Clock clock;
  Field state;
  Field work[2]; /* free between steps; the second exists for multi-stage schemes only */
  Field marks;   /* of the cells that fall back to first order; exists once some have */
  Halo halo;
  bool warned_of_dt;
} Solver;

/* What a rank finds during an attempt at a step. One reduction takes the maximum of each member. */
typedef struct {
  double rate;
  double inadmissible;
  double error;   /* a rank has failed and recorded a message */
  double request; /* of the time loop, which thus needs no reduction of its own */
} Findings;

/* The first four members are set by the caller. */
CentraStatus solver_allocate(Solver *solver);
void solver_free(Solver *solver);
size_t solver_bytes(const Grid *grid, const Scheme *scheme, int vars);

/* Where a stage leaves its result; the last stage's is the new state. */
static inline Field *solver_output(Solver *solver, int stage) { return &solver->work[stage % 2]; }

/* Collective. Computes one stage; `marks` may be NULL. Unless `check`, only the last stage is
 * tested for admissibility. */
void solver_stage(Solver *solver, int stage, double dt, const Field *marks, bool check, Findings *findings);

/* Collective. Combines the findings of all ranks; fails if any rank did. */
CentraStatus solver_share(Solver *solver, Findings *findings);

/* Collective. Fills the ghost cells of the state or of a stage's result. */
CentraStatus solver_fill_ghosts(Solver *solver, Field *field, double time);

/* Collective. The primitive variables on the case's own grid, valid until the next step. A state
 * on the staggered grid is averaged back, which only a run that failed or stopped needs. */
const Field *solver_primitives(Solver *solver);

#endif
