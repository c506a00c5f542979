#include "spectral/transforms/lobatto.h"

#include <centra/kernels/elementary.h>
#include <fftw3.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "spectral/transforms/fft.h"

struct LobattoWork {
  double *buffer;         /* the input's copy, or the cosine transform's array */
  double *previous, *now; /* P_(k-1) and P_k at the nodes */
  fftw_plan cosine;
};

static void start_recurrence(const Lobatto *lobatto) {
  for (int j = 0; j < lobatto->count; j++) {
    lobatto->work->previous[j] = 0;
    lobatto->work->now[j] = 1;
  }
}

/* From degree k to k + 1. Dividing last keeps the values at -1 and 1 exact. */
static void advance_recurrence(const Lobatto *lobatto, int k) {
  double *previous = lobatto->work->previous, *now = lobatto->work->now;
  for (int j = 0; j < lobatto->count; j++) {
    double next = ((2 * k + 1) * lobatto->nodes[j] * now[j] - k * previous[j]) / (k + 1);
    previous[j] = now[j];
    now[j] = next;
  }
}

static void evaluate_highest(const Lobatto *lobatto) {
  start_recurrence(lobatto);
  for (int k = 0; k < lobatto->count - 1; k++) advance_recurrence(lobatto, k);
}

static void mirror_nodes(Lobatto *lobatto) {
  int degree = lobatto->count - 1;
  lobatto->nodes[0] = -1;
  for (int j = 0; 2 * j <= degree; j++) lobatto->nodes[degree - j] = 2 * j < degree ? -lobatto->nodes[j] : 0;
}

/* Newton's method on (1 - x^2) P_N' = N (P_(N-1) - x P_N), whose derivative is -N (N + 1) P_N. */
static void place_legendre(Lobatto *lobatto) {
  enum { NEWTON_STEPS = 5 }; /* the first guess is off by a few per cent of the spacing at most */
  int count = lobatto->count;
  const double *previous = lobatto->work->previous, *now = lobatto->work->now;
  for (int j = 0; j < count; j++) lobatto->nodes[j] = -centra_cos(M_PI * (j + 0.25) / (count - 0.5));
  for (int step = 0; step < NEWTON_STEPS; step++) {
    evaluate_highest(lobatto);
    for (int j = 0; j < count; j++)
      lobatto->nodes[j] += (previous[j] - lobatto->nodes[j] * now[j]) / (count * now[j]);
  }
  mirror_nodes(lobatto);
  evaluate_highest(lobatto);
  for (int j = 0; j < count; j++) lobatto->weights[j] = 2 / (count * (count - 1.0) * now[j] * now[j]);
}

static CentraStatus place_chebyshev(Lobatto *lobatto) {
  int degree = lobatto->count - 1;
  for (int j = 0; j <= degree; j++) {
    lobatto->nodes[j] = centra_sin(M_PI * (2 * j - degree) / (2 * degree));
    lobatto->weights[j] = M_PI / degree / (j && j < degree ? 1 : 2);
  }
  mirror_nodes(lobatto);
  struct LobattoWork *work = lobatto->work;
  work->cosine = fftw_plan_r2r_1d(degree + 1, work->buffer, work->buffer, FFTW_REDFT00, fft_plan_flags());
  return work->cosine ? CENTRA_OK : FAIL("FFTW cannot plan a cosine transform of %d values", degree + 1);
}

CentraStatus lobatto_create(LobattoKind kind, int count, Lobatto *lobatto) {
  *lobatto = (Lobatto){.kind = kind, .count = count};
  REQUIRE(count >= 2, "a Gauss-Lobatto grid needs at least 2 nodes, not %d", count);
  TRY(ALLOCATE(lobatto->work, 1));
  TRY(ALLOCATE(lobatto->nodes, 5 * (size_t)count));
  lobatto->weights = lobatto->nodes + count;
  lobatto->work->buffer = lobatto->weights + count;
  lobatto->work->previous = lobatto->work->buffer + count;
  lobatto->work->now = lobatto->work->previous + count;
  if (kind == LOBATTO_CHEBYSHEV) return place_chebyshev(lobatto);
  place_legendre(lobatto);
  return CENTRA_OK;
}

void lobatto_destroy(Lobatto *lobatto) {
  if (lobatto->work && lobatto->work->cosine) fftw_destroy_plan(lobatto->work->cosine);
  free(lobatto->work);
  free(lobatto->nodes);
  *lobatto = (Lobatto){0};
}

void lobatto_to_coefficients(const Lobatto *lobatto, const double *values, double *coefficients) {
  int degree = lobatto->count - 1;
  double *buffer = lobatto->work->buffer;
  if (lobatto->kind == LOBATTO_CHEBYSHEV) {
    for (int j = 0; j <= degree; j++) buffer[j] = values[degree - j];
    fftw_execute(lobatto->work->cosine);
    for (int k = 0; k <= degree; k++) coefficients[k] = buffer[k] / (k && k < degree ? degree : 2 * degree);
    return;
  }
  for (int j = 0; j <= degree; j++) buffer[j] = values[j] * lobatto->weights[j];
  start_recurrence(lobatto);
  for (int k = 0; k <= degree; k++) {
    double sum = 0;
    for (int j = 0; j <= degree; j++) sum += buffer[j] * lobatto->work->now[j];
    /* The quadrature is not exact for the square of the highest polynomial. */
    coefficients[k] = sum * (k < degree ? k + 0.5 : 0.5 * degree);
    advance_recurrence(lobatto, k);
  }
}

void lobatto_to_values(const Lobatto *lobatto, const double *coefficients, double *values) {
  int degree = lobatto->count - 1;
  double *buffer = lobatto->work->buffer;
  if (lobatto->kind == LOBATTO_CHEBYSHEV) {
    for (int k = 0; k <= degree; k++) buffer[k] = coefficients[k] / (k && k < degree ? 2 : 1);
    fftw_execute(lobatto->work->cosine);
    for (int j = 0; j <= degree; j++) values[j] = buffer[degree - j];
    return;
  }
  memset(buffer, 0, (size_t)lobatto->count * sizeof *buffer);
  start_recurrence(lobatto);
  for (int k = 0; k <= degree; k++) {
    for (int j = 0; j <= degree; j++) buffer[j] += coefficients[k] * lobatto->work->now[j];
    advance_recurrence(lobatto, k);
  }
  memcpy(values, buffer, (size_t)lobatto->count * sizeof *buffer);
}
