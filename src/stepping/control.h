/* Judges the error that the source, the diffusion and friction have made in an attempt. docs/time-steps.md
 * gives the measure and its reasons. All functions are collective. */
#ifndef CENTRA_STEPPING_CONTROL_H
#define CENTRA_STEPPING_CONTROL_H

#include "stepping/attempt.h"
#include "stepping/solver.h"
#include "terms/survey.h"

typedef struct {
  double error;  /* relative to what is allowed; it falls as dt^2 */
  bool filtered; /* through the implicit solve, which understates it */
  bool lasting;  /* it is not that of a start from rest, or of a transient that dies out */
  Survey survey;
  struct {
    double error;
    int k;
    Segment cell;
  } worst; /* on this rank */
} Verdict;

/* For an attempt with a result. `final` says that users will see that result. */
CentraStatus control_judge(Solver *solver, const Attempt *attempt, bool final, Verdict *verdict);

/* Takes in what an attempt that is accepted has shown of the variables. Not collective. */
void control_learn(Solver *solver, const Attempt *attempt, const Verdict *verdict);

/* Records the variable and the cell with the greatest error, as in "u in cell 3 at x = 0.1". */
void control_name_worst(const Solver *solver, const Verdict *verdict);

#endif
