#include "schemes/diffusion.h"

#include <math.h>

#include "schemes/ranges.h"

void diffusion_show(Solver *solver, const Field *state, double time, Field *fields) {
  field_map(solver->physics->kernels->to_fields, physics_at(solver->physics, time), state, fields);
  solver_exchange(solver, fields);
  boundary_fill_fields(solver->boundary, fields, time);
}

void diffusion_add(Solver *solver, const Field *in, const Field *held, double time, double dt, Field *out) {
  diffusion_show(solver, in, time, &solver->shown);
  CentraSweep pass = solver_sweep(solver, &solver->shown, out, time, dt);
  pass.base = (held ? held : &solver->shown)->view;
  side_faces_describe(&solver->sides, solver->boundary, &solver->shown, (GhostTime){time}, true, &pass);
  solver->physics->kernels->add_diffusion(&pass, NULL);
}

/* For a finite difference in each variable: a small change of it, the same on all ranks. One that has been
 * zero all along borrows its size from the others. */
static void find_nudges(Solver *solver, const Field *state, double time, double nudges[CENTRA_MAX_VARS]) {
  const int vars = physics_evolved(solver->physics);
  const Survey survey = ranges_survey(solver, state, time);
  double largest = 1e-100;
  for (int k = 0; k < vars; k++) {
    nudges[k] = fmax(ranges_size(solver, k, time), fmax(survey.negated_lower[k], survey.upper[k]));
    largest = fmax(largest, nudges[k]);
  }
  for (int k = 0; k < vars; k++)
    nudges[k] = (solver->physics->terms.linear_diffusion ? 1 : 1e-8) * (nudges[k] > 1e-100 ? nudges[k]
                                                                        : largest > 1e-100 ? largest
                                                                                           : 1);
}

static double checker(const Grid *grid, Segment segment, int i) {
  return (grid->first[0] + grid->first[1] + segment.cell[0] + segment.cell[1] + i) % 2 ? -1 : 1;
}

static void add_checkerboard(Field *field, int k, double size) {
  EACH_SEGMENT(segment, field) {
    double *values = field_cell(field, segment.cell) + k * field->view.var_stride;
    for (int i = 0; i < segment.count; i++) values[i] += size * checker(field->grid, segment, i);
  }
}

/* Sets rates[] to the greatest damping and amplification of variable k. */
static void compare_responses(const Field *plain, const Field *nudged, int k, double size, double rates[2]) {
  rates[0] = rates[1] = 0;
  EACH_SEGMENT(segment, plain) {
    const double *before = field_cell(plain, segment.cell) + k * plain->view.var_stride,
                 *after = field_cell(nudged, segment.cell) + k * plain->view.var_stride;
    for (int i = 0; i < segment.count; i++) {
      double damping = (before[i] - after[i]) * checker(plain->grid, segment, i) / size;
      if (damping > rates[0]) rates[0] = damping;
      if (-damping > rates[1]) rates[1] = -damping;
    }
  }
}

void diffusion_measure(Solver *solver, const Field *state, double time, Findings *findings) {
  const Terms *terms = &solver->physics->terms;
  Field *plain = solver_spare(solver, state, NULL, NULL), *nudged = solver_spare(solver, state, plain, NULL),
        *trial = solver_spare(solver, state, plain, nudged);
  double nudges[CENTRA_MAX_VARS] = {0}, rates[2], damping = 0;
  find_nudges(solver, state, time, nudges);
  diffusion_show(solver, state, time, &solver->held);
  plain->staggered = nudged->staggered = false;
  field_fill(plain, 0);
  diffusion_add(solver, state, &solver->held, time, 1, plain);
  for (int k = 0; k < physics_evolved(solver->physics); k++) {
    if (!terms->diffuses[k]) continue;
    field_copy(state, trial);
    add_checkerboard(trial, k, nudges[k]);
    field_fill(nudged, 0);
    diffusion_add(solver, trial, &solver->held, time, 1, nudged);
    compare_responses(plain, nudged, k, nudges[k], rates);
    /* The diagonal of a triangular matrix holds its eigenvalues; in general its sum bounds them. */
    if (terms->cross_diffusion)
      MPI_Allreduce(MPI_IN_PLACE, rates, 1, MPI_DOUBLE, MPI_MAX, solver->grid->comm);
    damping = terms->cross_diffusion ? damping + rates[0] : fmax(damping, rates[0]);
    findings->antidiffusion = fmax(findings->antidiffusion, rates[1]);
  }
  findings->diffusion = fmax(findings->diffusion, damping);
}
