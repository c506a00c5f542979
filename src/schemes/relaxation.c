#include "schemes/relaxation.h"

#include <math.h>
#include <string.h>

#include "base/matrix.h"

enum { BATCH = 16, MOST_ITERATIONS = 40 };
static const double NUDGE = 1e-7, TOLERANCE = 1e-10;

typedef double States[CENTRA_MAX_VARS][BATCH];

/* A few cells, their sources, and the derivatives of those. */
typedef struct {
  const Physics *physics;
  CentraLine line;
  int vars; /* that are evolved */
  States u, scale, source;
  States derivative[CENTRA_MAX_VARS]; /* [l][k]: of source k by variable l */
} Batch;

static void load(Batch *batch, const Field *field, Segment segment, int first, double time) {
  segment.cell[0] += first;
  segment.count = segment.count - first < BATCH ? segment.count - first : BATCH;
  batch->line = grid_line(field->grid, segment, physics_at(batch->physics, time));
  batch->vars = physics_evolved(batch->physics);
  for (int k = 0; k < field->vars; k++)
    memcpy(batch->u[k], field_cell(field, segment.cell) + k * field->view.var_stride,
           (size_t)segment.count * sizeof(double));
}

/* A variable near zero takes its scale from the others in its cell. */
static void find_scales(Batch *batch) {
  double largest[BATCH] = {0};
  for (int k = 0; k < batch->vars; k++) {
    for (int i = 0; i < batch->line.count; i++)
      largest[i] = fabs(batch->u[k][i]) > largest[i] ? fabs(batch->u[k][i]) : largest[i];
  }
  for (int k = 0; k < batch->vars; k++) {
    for (int i = 0; i < batch->line.count; i++)
      batch->scale[k][i] = fabs(batch->u[k][i]) + 1e-3 * (largest[i] > 1e-100 ? largest[i] : 1);
  }
}

static void differentiate(Batch *batch) {
  CentraLineKernel *source = batch->physics->kernels->source;
  const int count = batch->line.count;
  find_scales(batch);
  physics_map(source, batch->line, batch->u[0], BATCH, batch->source[0], BATCH);
  for (int l = 0; l < batch->vars; l++) {
    double kept[BATCH], inverse[BATCH];
    memcpy(kept, batch->u[l], sizeof kept);
    for (int i = 0; i < count; i++) {
      batch->u[l][i] += NUDGE * batch->scale[l][i];
      inverse[i] = 1 / (batch->u[l][i] - kept[i]);
    }
    physics_map(source, batch->line, batch->u[0], BATCH, batch->derivative[l][0], BATCH);
    memcpy(batch->u[l], kept, sizeof kept);
    for (int k = 0; k < batch->vars; k++) {
      for (int i = 0; i < count; i++)
        batch->derivative[l][k][i] = (batch->derivative[l][k][i] - batch->source[k][i]) * inverse[i];
    }
  }
}

/* The trace of the squared Jacobian, in magnitudes: it sees oscillation too, and no unit changes it. */
double relaxation_stiffness(const Solver *solver, const Field *state, double time) {
  Batch batch = {solver->physics};
  double greatest = 0;
  EACH_SEGMENT(segment, state) {
    for (int first = 0; first < segment.count; first += BATCH) {
      double square[BATCH] = {0};
      load(&batch, state, segment, first, time);
      differentiate(&batch);
      for (int k = 0; k < batch.vars; k++) {
        for (int l = 0; l < batch.vars; l++) {
          for (int i = 0; i < batch.line.count; i++)
            square[i] += fabs(batch.derivative[l][k][i] * batch.derivative[k][l][i]);
        }
      }
      for (int i = 0; i < batch.line.count; i++) greatest = square[i] > greatest ? square[i] : greatest;
    }
  }
  return sqrt(greatest);
}

/* One Newton step for cell i; returns whether it has converged. */
static bool improve(Batch *batch, int i, const double *given, ptrdiff_t stride, double step) {
  const int vars = batch->vars;
  double matrix[CENTRA_MAX_VARS * CENTRA_MAX_VARS], change[CENTRA_MAX_VARS];
  for (int k = 0; k < vars; k++) {
    change[k] = (given[k * stride] - batch->u[k][i]) + step * batch->source[k][i];
    for (int l = 0; l < vars; l++) matrix[l * vars + k] = (k == l) - step * batch->derivative[l][k][i];
  }
  if (!matrix_solve(vars, matrix, change)) return false;
  bool converged = true;
  for (int k = 0; k < vars; k++) {
    batch->u[k][i] += change[k];
    converged &= fabs(change[k]) <= TOLERANCE * batch->scale[k][i];
  }
  return converged;
}

/* The first cell that does not converge, or -1. A cell that has is left alone, so that its
 * neighbours in the batch, and with them the partition, cannot matter. */
static int solve_batch(Batch *batch, const double *given, ptrdiff_t stride, double step) {
  bool done[BATCH] = {false};
  int first_open = 0;
  for (int iteration = 0; iteration < MOST_ITERATIONS && first_open < batch->line.count; iteration++) {
    differentiate(batch);
    for (int i = first_open; i < batch->line.count; i++)
      done[i] = done[i] || improve(batch, i, given + i, stride, step);
    while (first_open < batch->line.count && done[first_open]) first_open++;
  }
  return first_open < batch->line.count ? first_open : -1;
}

CentraStatus relaxation_solve(const Solver *solver, const Field *given, double time, double step, Field *u) {
  const ptrdiff_t stride = u->view.var_stride;
  Batch batch = {solver->physics};
  EACH_SEGMENT(segment, u) {
    for (int first = 0; first < segment.count; first += BATCH) {
      load(&batch, u, segment, first, time);
      int open = solve_batch(&batch, field_cell(given, segment.cell) + first, stride, step);
      if (open >= 0)
        return FAIL("Newton's method for the source does not converge in %s",
                    grid_place(u->grid, segment, first + open).text);
      for (int k = 0; k < batch.vars; k++)
        memcpy(field_cell(u, segment.cell) + first + k * stride, batch.u[k],
               (size_t)batch.line.count * sizeof(double));
    }
  }
  return CENTRA_OK;
}
