#include "stepping/outlets.h"

#include "base/number.h"
#include "base/parallel.h"
#include "sides/holding.h"
#include "terms/survey.h"

static void warn(Solver *solver, const char *side) {
  const CentraKernels *kernels = solver->physics->kernels;
  const Path river =
      path_format(", or for a river a rating curve such as %s.flux.mass = -h^(5/3)*sqrt(slope)/n", side);
  if (!solver_warns_first(solver, WARNED_OF_HOLDING)) return;
  parallel_warn(
      solver->mesh->comm,
      "by t = %s, the open %s side holds the flow away from the level that it would take, as the state "
      "beyond "
      "it is still the initial one. Unless that is meant, move the side further out, or set %s = given with "
      "the level there as %s.%s%s",
      BRIEF(solver->clock.time), side, side, side, kernels->info->fields[kernels->pressure],
      kernels->has_bed ? river.text : "");
}

void outlets_watch(Solver *solver, const Field *previous, double dt) {
  const Boundary *boundary = solver->boundary;
  const double time = solver->clock.time;
  if (!boundary_has(boundary, SIDE_OPEN) || solver->scheme->traits->basis ||
      solver->physics->hamilton_jacobi || solver->state.staggered || previous->staggered)
    return;
  const Survey survey = survey_state(&solver->space, &solver->state, NULL, time);
  double sizes[CENTRA_MAX_VARS], holds[4] = {0};
  for (int k = 0; k < CENTRA_MAX_VARS; k++) sizes[k] = fmax(survey.upper[k], survey.negated_lower[k]);
  space_fill_ghosts(&solver->space, &solver->state, OF_COPIES, time);
  for (int n = 0; n < 2 * solver->mesh->domain->dim; n++)
    holds[n] =
        side_may_hold(&boundary->sides[n / 2][n % 2]) &&
        side_holds_flow(boundary, &(LastStep){&solver->state, previous, time, dt, sizes}, n / 2, n % 2);
  space_maximise(&solver->space, holds, 4);
  for (int n = 0; n < 4; n++) {
    if (holds[n] != 0) warn(solver, side_names[n / 2][n % 2]);
  }
}
