#include "terms/source.h"

#include <centra/kernels/scalar.h>
#include <string.h>

#include "base/cpu.h"
#include "base/matrix.h"

/* Newton's method takes fewer cells at a time, as all are differentiated until the last has converged. */
enum { BATCH = 32, NEWTON_BATCH = 16, MOST_ITERATIONS = 200 };
/* Relative to a value, which counts as at least SMALLEST times the size of its variable. */
static const double NUDGE = 1e-7, TOLERANCE = 1e-10, SMALLEST = 1e-5;
/* Corrections that go back and forth below this are round-off. */
static const double NOISE = 1e-6;

/* A row is cleared just before its turn, so that it is written to memory but once. */
static void sweep(Space *space, int order, Field *in, double time, double dt, bool clears, Field *out) {
  /* The quadrature takes slopes. Given values that are at fault are left for the sweep to report. */
  if (order > 2) space_fill_ghosts(space, in, OF_STATE, time);
  EACH_PATCH(patch, space->mesh) {
    CentraSweep pass = space_sweep(space, patch, in, out, time, dt);
    pass.order = order;
    for (int j = 0, rows = pass.to[1]; j < rows; j++) {
      if (clears) memset(field_cell(out, patch, 0, j, 0), 0, (size_t)pass.out.row_stride * sizeof(double));
      pass.from[1] = j;
      pass.to[1] = j + 1;
      space->physics->kernels->add_source(&pass, NULL);
    }
  }
}

void source_add(Space *space, int order, Field *in, double time, double dt, Field *out) {
  sweep(space, order, in, time, dt, false, out);
}

void source_set(Space *space, int order, Field *in, double time, double dt, Field *out) {
  sweep(space, order, in, time, dt, true, out);
}

typedef double States[CENTRA_MAX_VARS][BATCH];

/* A few cells, their sources, and the derivatives of those. */
typedef struct {
  const Physics *physics;
  double time, step;
  int vars; /* that are evolved */
  double size[CENTRA_MAX_VARS];
  CentraLine line;
  States u, scale, source;
  States derivative[CENTRA_MAX_VARS]; /* [l][k]: of source k by variable l */
} Batch;

static void start_batch(Batch *batch, const Space *space, double time, double step) {
  batch->physics = space->physics;
  batch->time = time;
  batch->step = step;
  batch->vars = physics_evolved(space->physics);
  for (int k = 0; k < batch->vars; k++) {
    batch->size[k] = scales_size(space->scales, k, time);
    /* A variable with no source is not solved for, and has no part in any rate. */
    if (!space->physics->terms.sourced[k]) memset(batch->derivative[k], 0, sizeof(States));
  }
}

static void load(Batch *batch, const Field *field, Segment segment, int first, int most) {
  segment.cell[0] += first;
  segment.count = segment.count - first < most ? segment.count - first : most;
  batch->line = segment_line(segment, physics_at(batch->physics, batch->time));
  for (int k = 0; k < field->vars; k++)
    memcpy(batch->u[k], field_values(field, segment, k), (size_t)segment.count * sizeof(double));
}

/* A variable that has been zero all along takes its scale from its source. */
static void find_scales(Batch *batch) {
  for (int k = 0; k < batch->vars; k++) {
    for (int i = 0; i < batch->line.count; i++) {
      const double scale = fabs(batch->u[k][i]) + SMALLEST * batch->size[k];
      batch->scale[k][i] =
          scale > 1e-100 ? scale : 1e-100 + SMALLEST * fabs(batch->step * batch->source[k][i]);
    }
  }
}

/* The derivatives by variable l, from a nudge of it in one direction. */
static void take_difference(Batch *batch, int l, double nudge, States derivative) {
  const int count = batch->line.count;
  double kept[BATCH], inverse[BATCH];
  for (int i = 0; i < count; i++) {
    kept[i] = batch->u[l][i];
    batch->u[l][i] += nudge * batch->scale[l][i];
    inverse[i] = 1 / (batch->u[l][i] - kept[i]);
  }
  physics_map(batch->physics->kernels->source, batch->line, batch->u[0], BATCH, derivative[0], BATCH);
  memcpy(batch->u[l], kept, (size_t)count * sizeof *kept);
  for (int k = 0; k < batch->vars; k++) {
    for (int i = 0; i < count; i++) derivative[k][i] = (derivative[k][i] - batch->source[k][i]) * inverse[i];
  }
}

/* Beside a jump, the smaller of the two one-sided differences is the one that does not span it. */
static void differentiate(Batch *batch) {
  physics_map(batch->physics->kernels->source, batch->line, batch->u[0], BATCH, batch->source[0], BATCH);
  find_scales(batch);
  for (int l = 0; l < batch->vars; l++) {
    if (!batch->physics->terms.sourced[l]) continue;
    take_difference(batch, l, NUDGE, batch->derivative[l]);
    if (!batch->physics->terms.source_jumps) continue;
    States backward;
    take_difference(batch, l, -NUDGE, backward);
    for (int k = 0; k < batch->vars; k++) {
      double *forward = batch->derivative[l][k];
      for (int i = 0; i < batch->line.count; i++)
        forward[i] = fabs(backward[k][i]) < fabs(forward[i]) ? backward[k][i] : forward[i];
    }
  }
}

/* The greatest rates so far, by place in the batch, so that the loops vectorise. */
typedef struct {
  double stiffness[BATCH], undamped[BATCH];
} Peaks;

/* The stiffness is the root of the trace of the squared Jacobian, in magnitudes: it sees oscillation too, and
 * no unit changes it. Where all modes decay, the trace of the Jacobian is at least as large, and negative. */
static void raise_to_stiffness(const Batch *batch, Peaks *restrict peaks) {
  double square[BATCH] = {0}, trace[BATCH] = {0}, diagonal[BATCH] = {0};
  for (int k = 0; k < batch->vars; k++) {
    for (int i = 0; i < batch->line.count; i++) {
      trace[i] += batch->derivative[k][k][i];
      diagonal[i] = centra_max(batch->derivative[k][k][i], diagonal[i]);
    }
    for (int l = 0; l < batch->vars; l++) {
      for (int i = 0; i < batch->line.count; i++)
        square[i] += fabs(batch->derivative[l][k][i] * batch->derivative[k][l][i]);
    }
  }
  for (int i = 0; i < batch->line.count; i++) {
    const double stiffness = sqrt(square[i]);
    peaks->stiffness[i] = centra_max(stiffness, peaks->stiffness[i]);
    peaks->undamped[i] =
        centra_max(trace[i] > -0.5 * stiffness ? stiffness : diagonal[i], peaks->undamped[i]);
  }
}

/* A value multiplies if its source has its sign, and grows with it. */
static void raise_to_growth(const Batch *batch, const Change *change, Segment cells, SourceRates *rates) {
  for (int k = 0; k < batch->vars; k++) {
    long faster = 0;
    for (int i = 0; i < batch->line.count; i++) faster += batch->derivative[k][k][i] > rates->growth;
    for (int i = 0; faster && i < batch->line.count; i++) {
      const double u = batch->u[k][i];
      if (!(batch->derivative[k][k][i] > rates->growth)) continue;
      double growth = centra_min(batch->derivative[k][k][i], batch->source[k][i] / u);
      if (change) {
        const double then = field_values(change->other, cells, k)[i],
                     least = fmin(fabs(u), fabs(then)) + change->noise * batch->size[k];
        growth = centra_min(fabs(then - u) / least / change->dt, growth);
      }
      rates->growth = centra_max(growth, rates->growth);
    }
  }
}

VECTORISED SourceRates source_rates(const Space *space, const Field *state, double time, double elapsed,
                                    const Change *change) {
  Batch batch;
  SourceRates rates = {0};
  Peaks peaks = {0};
  start_batch(&batch, space, time, elapsed);
  EACH_SEGMENT(segment, state) {
    for (int first = 0; first < segment.count; first += BATCH) {
      load(&batch, state, segment, first, BATCH);
      differentiate(&batch);
      raise_to_stiffness(&batch, &peaks);
      raise_to_growth(&batch, change, segment_cell(segment, first), &rates);
    }
  }
  for (int i = 0; i < BATCH; i++) {
    rates.stiffness = centra_max(peaks.stiffness[i], rates.stiffness);
    rates.undamped = centra_max(peaks.undamped[i], rates.undamped);
  }
  return rates;
}

/* Newton's method in one cell. A correction that turns back without shrinking has a root behind it, so from
 * then on corrections are cut to a reach that halves at each turn, as in bisection. */
typedef struct {
  double last[CENTRA_MAX_VARS]; /* the move that led to the present guess */
  bool bounded, done;
  int onward; /* moves since the last turn */
} Iteration;

static bool find_correction(const Batch *batch, int i, const double *given, ptrdiff_t stride,
                            double *change) {
  const int vars = batch->vars;
  double matrix[CENTRA_MAX_VARS * CENTRA_MAX_VARS], sum = 0;
  for (int k = 0; k < vars; k++) { /* in units of the scales, so that pivoting compares like with like */
    const double inverse = 1 / batch->scale[k][i];
    change[k] = inverse * ((given[k * stride] - batch->u[k][i]) + batch->step * batch->source[k][i]);
    for (int l = 0; l < vars; l++)
      matrix[l * vars + k] =
          (k == l) - batch->step * batch->derivative[l][k][i] * (batch->scale[l][i] * inverse);
  }
  if (!matrix_solve(vars, matrix, change)) return false;
  for (int k = 0; k < vars; k++) sum += change[k] *= batch->physics->terms.sourced[k];
  return isfinite(sum);
}

/* The share of a correction to take. Both it and the last move are in units of the scales. */
static double choose_share(Iteration *iteration, double length, double last_length, double alignment) {
  const bool turns = alignment < 0 && length > 0.5 * last_length;
  iteration->bounded |= turns;
  iteration->onward = turns ? 0 : iteration->onward + 1;
  const double reach = last_length * (turns ? 0.5 : iteration->onward > 2 ? 2 : 1);
  return iteration->bounded && length > reach ? reach / length : 1;
}

static void improve(Batch *batch, int i, const double *given, ptrdiff_t stride, Iteration *iteration) {
  double change[CENTRA_MAX_VARS], length = 0, last_length = 0, alignment = 0;
  if (!find_correction(batch, i, given, stride,
                       change)) { /* the last move went where the source is not defined */
    for (int k = 0; k < batch->vars; k++) batch->u[k][i] -= iteration->last[k] *= 0.5;
    return;
  }
  for (int k = 0; k < batch->vars; k++) {
    const double last = iteration->last[k] / batch->scale[k][i];
    length = centra_max(fabs(change[k]), length);
    last_length = centra_max(fabs(last), last_length);
    alignment += last * change[k];
  }
  const double share = choose_share(iteration, length, last_length, alignment);
  for (int k = 0; k < batch->vars; k++)
    batch->u[k][i] += iteration->last[k] = share * change[k] * batch->scale[k][i];
  iteration->done = share * length <= TOLERANCE && (length <= NOISE || batch->physics->terms.source_slides);
  if (!iteration->done || !batch->physics->terms.source_slides) return;
  for (int k = 0; k < batch->vars; k++) { /* a jump at 0, as that of a sink, is met exactly */
    if (fabs(batch->u[k][i]) <= 4 * fabs(iteration->last[k])) batch->u[k][i] = 0;
  }
}

/* The first cell that does not converge, or -1. A cell that has is left alone, so that its
 * neighbours in the batch, and with them the partition, cannot matter. */
static int solve_batch(Batch *batch, const double *given, ptrdiff_t stride) {
  Iteration iterations[NEWTON_BATCH];
  int first_open = 0;
  const int count = batch->line.count;
  for (int i = 0; i < count; i++) {
    iterations[i] = (Iteration){0};
    for (int k = 0; k < batch->vars; k++) {
      if (!batch->physics->terms.sourced[k]) batch->u[k][i] = given[i + k * stride];
    }
  }
  for (int round = 0; round < MOST_ITERATIONS && first_open < count; round++) {
    differentiate(batch);
    for (int i = first_open; i < count; i++) {
      if (!iterations[i].done) improve(batch, i, given + i, stride, &iterations[i]);
    }
    while (first_open < count && iterations[first_open].done) first_open++;
  }
  return first_open < count ? first_open : -1;
}

CentraStatus source_solve(const Space *space, const Field *given, double time, double step, Field *u) {
  Batch batch;
  start_batch(&batch, space, time, step);
  EACH_SEGMENT(segment, u) {
    for (int first = 0; first < segment.count; first += NEWTON_BATCH) {
      load(&batch, u, segment, first, NEWTON_BATCH);
      int open = solve_batch(&batch, field_values(given, segment, 0) + first, segment.patch->stride);
      if (open >= 0)
        return FAIL("Newton's method for the source does not converge in %s",
                    segment_place(segment, first + open).text);
      for (int k = 0; k < batch.vars; k++)
        memcpy(field_values(u, segment, k) + first, batch.u[k], (size_t)batch.line.count * sizeof(double));
    }
  }
  return CENTRA_OK;
}
