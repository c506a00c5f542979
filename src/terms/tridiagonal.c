#include "terms/tridiagonal.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "base/cpu.h"

static int chain_length(const Tridiagonal *self) { return self->length - self->cyclic; }

static double *row(const Tridiagonal *self, double *values, int j) {
  return values + (size_t)j * (size_t)self->lines;
}

/* Short waves decay away from a charge until they would be subnormal, and such arithmetic is slow. */
static inline double flushed(double value) { return fabs(value) < 1e-290 ? 0 : value; }

VECTORISED static void solve_chain(const Tridiagonal *self, double factor, double *values) {
  const int lines = self->lines, length = chain_length(self);
  for (int i = 0; i < lines; i++) values[i] = factor * values[i] * self->inverse[i];
  for (int j = 1; j < length; j++) {
    const double *restrict inverse = row(self, self->inverse, j), *restrict before = row(self, values, j - 1);
    double *restrict here = row(self, values, j);
    for (int i = 0; i < lines; i++) here[i] = flushed((factor * here[i] + before[i]) * inverse[i]);
  }
  for (int j = length - 2; j >= 0; j--) {
    const double *restrict inverse = row(self, self->inverse, j), *restrict after = row(self, values, j + 1);
    double *restrict here = row(self, values, j);
    for (int i = 0; i < lines; i++) here[i] = flushed(here[i] + inverse[i] * after[i]);
  }
}

/* A pivot of 0 is the last of a singular line, whose last cell is then held at 0. */
static double invert(double pivot) { return pivot > 0 ? 1 / pivot : 0; }

/* A pivot is found from its excess over 1, with no subtraction, so that the least shift is not lost. */
static void factorise_chain(Tridiagonal *self, const LineEnd ends[2], const double *shifts) {
  static const double end_weight[] = {[END_EVEN] = 0, [END_ODD] = 2, [END_PERIODIC] = 1};
  const int last = chain_length(self) - 1;
  for (int i = 0; i < self->lines; i++) self->inverse[i] = shifts[i] + end_weight[ends[0]];
  for (int j = 0; j <= last; j++) {
    double *here = row(self, self->inverse, j);
    for (int i = 0; i < self->lines; i++) {
      const double excess = here[i];
      here[i] = invert(excess + (j < last ? 1 : end_weight[ends[1]]));
      if (j < last) here[i + self->lines] = shifts[i] + excess * here[i];
    }
  }
}

/* Likewise: the chain's solution for f = shift is what its response lacks of 1. */
static void factorise_cycle(Tridiagonal *self, const double *shifts) {
  const int length = chain_length(self);
  double *lack = self->response, *inverse = row(self, self->inverse, length);
  for (int j = 0; j < length; j++) memcpy(row(self, lack, j), shifts, (size_t)self->lines * sizeof *shifts);
  solve_chain(self, 1, lack);
  for (int i = 0; i < self->lines; i++)
    inverse[i] = invert(shifts[i] + lack[i] + row(self, lack, length - 1)[i]);
  for (size_t n = 0; n < (size_t)length * (size_t)self->lines; n++) self->response[n] = 1 - lack[n];
}

CentraStatus tridiagonal_create(int lines, int length, const LineEnd ends[2], const double *shifts,
                                Tridiagonal *self) {
  static const LineEnd even[2] = {END_EVEN, END_EVEN};
  const size_t size = (size_t)lines * (size_t)length;
  if (length == 1 && ends[0] == END_PERIODIC) ends = even; /* the cell is its own neighbour */
  *self = (Tridiagonal){lines, length, .cyclic = ends[0] == END_PERIODIC};
  if (!lines) return CENTRA_OK;
  self->singular = shifts[0] == 0 && ends[0] != END_ODD && ends[1] != END_ODD;
  TRY(ALLOCATE(self->inverse, size));
  factorise_chain(self, ends, shifts);
  if (!self->cyclic) return CENTRA_OK;
  TRY(ALLOCATE(self->response, size));
  factorise_cycle(self, shifts);
  return CENTRA_OK;
}

void tridiagonal_free(Tridiagonal *self) {
  free(self->inverse);
  free(self->response);
}

static void close_cycle(const Tridiagonal *self, double factor, double *values) {
  const int lines = self->lines, length = chain_length(self);
  const double *inverse = row(self, self->inverse, length), *before = row(self, values, length - 1);
  double *last = row(self, values, length);
  for (int i = 0; i < lines; i++) last[i] = (factor * last[i] + (values[i] + before[i])) * inverse[i];
  for (int j = 0; j < length; j++) {
    const double *restrict response = row(self, self->response, j);
    double *restrict here = row(self, values, j);
    for (int i = 0; i < lines; i++) here[i] += response[i] * last[i];
  }
}

static void centre_first_line(const Tridiagonal *self, double *values) {
  double sum = 0;
  for (int j = 0; j < self->length; j++) sum += *row(self, values, j);
  const double mean = sum / self->length;
  for (int j = 0; j < self->length; j++) *row(self, values, j) -= mean;
}

VECTORISED void tridiagonal_solve(const Tridiagonal *self, double factor, double *values) {
  if (!self->lines) return;
  if (self->singular) centre_first_line(self, values);
  solve_chain(self, factor, values);
  if (self->cyclic) close_cycle(self, factor, values);
  if (self->singular) centre_first_line(self, values);
}
