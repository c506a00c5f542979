#include "spectral/viscosity.h"

#include <centra/kernels/elementary.h>
#include <fftw3.h>
#include <math.h>
#include <stdbool.h>
#include <stdlib.h>
#include <string.h>

#include "base/cpu.h"
#include "spectral/transforms/fft.h"

struct LineOperator {
  int count;
  double wavenumber; /* of mode 1 */
  double *damping;   /* by mode, for a wave speed of 1 */
  /* Fourier. Plans are estimated, not measured, and always use these arrays, so their bits never vary. */
  double *samples;
  fftw_complex *modes[2];
  fftw_plan forward[2], backward;
  /* Polynomials: by columns, what the value at a node adds to the rates through the flux and the damping. */
  double *derivative, *viscosity;
};

/* Tadmor's viscosity, of size 1/N on the modes above sqrt(N), which it enters smoothly; or the
 * hyper-viscosity of size N^(1 - 2s) above N^(1 - 1/(2s)). Either damps mode N at the rate N. */
static double damping_of(int k, int highest, int order) {
  const double first = centra_pow(highest, 1 - 0.5 / order);
  if (k <= first) return 0;
  const double entry = order == 1 ? centra_exp(-centra_pow((highest - k) / (k - first), 2))
                                  : 1 - centra_pow(first / k, 2 * order);
  return highest * centra_pow((double)k / highest, 2 * order) * entry;
}

static CentraStatus plan_transforms(LineOperator *self) {
  self->samples = fftw_alloc_real((size_t)self->count);
  for (int n = 0; n < 2; n++) {
    self->modes[n] = fftw_alloc_complex((size_t)self->count / 2 + 1);
    if (!self->samples || !self->modes[n]) return FAIL("out of memory for a Fourier transform");
    self->forward[n] = fftw_plan_dft_r2c_1d(self->count, self->samples, self->modes[n], fft_plan_flags());
  }
  self->backward = fftw_plan_dft_c2r_1d(self->count, self->modes[0], self->samples, fft_plan_flags());
  return CENTRA_OK;
}

/* In place, on the coefficients of P_k or T_k. */
static void differentiate(const Lobatto *lobatto, double *coefficients) {
  const bool legendre = lobatto->kind == LOBATTO_LEGENDRE;
  double sums[2] = {0, 0}; /* over the higher modes, by parity */
  for (int k = lobatto->count - 1; k >= 0; k--) {
    sums[k % 2] += (legendre ? 1 : k) * coefficients[k];
    coefficients[k] = (legendre ? 2 * k + 1 : k ? 2 : 1) * sums[1 - k % 2];
  }
}

/* Unlike P_k, an even T_k has a mean, so damping it alone would not conserve. */
static void damp(const LineOperator *self, const Lobatto *lobatto, double *coefficients) {
  double mean = 0;
  for (int k = 0; k < self->count; k++) {
    coefficients[k] *= self->damping[k];
    if (lobatto->kind == LOBATTO_CHEBYSHEV && k % 2 == 0) mean += coefficients[k] / (1 - (double)k * k);
  }
  coefficients[0] -= mean;
}

static CentraStatus tabulate_matrices(LineOperator *self, const Lobatto *lobatto) {
  const size_t count = (size_t)self->count;
  TRY(ALLOCATE(self->derivative, 2 * count * count));
  self->viscosity = self->derivative + count * count;
  for (size_t node = 0; node < count; node++) {
    double *slope = self->derivative + node * count, *loss = self->viscosity + node * count;
    loss[node] = 1;
    lobatto_to_coefficients(lobatto, loss, loss);
    for (size_t k = 0; k < count; k++) slope[k] = self->wavenumber * loss[k];
    differentiate(lobatto, slope);
    damp(self, lobatto, loss);
    lobatto_to_values(lobatto, slope, slope);
    lobatto_to_values(lobatto, loss, loss);
  }
  return CENTRA_OK;
}

CentraStatus line_operator_create(const Lobatto *lobatto, int count, double length, int order,
                                  LineOperator **self) {
  const int highest = lobatto ? count - 1 : count / 2;
  TRY(ALLOCATE(*self, 1));
  **self = (LineOperator){count, (lobatto ? 2 : 2 * M_PI) / length};
  TRY(ALLOCATE((*self)->damping, (size_t)highest + 1));
  for (int k = 0; k <= highest; k++)
    (*self)->damping[k] = (*self)->wavenumber * damping_of(k, highest, order);
  return lobatto ? tabulate_matrices(*self, lobatto) : plan_transforms(*self);
}

void line_operator_destroy(LineOperator *self) {
  if (!self) return;
  for (int n = 0; n < 2; n++) {
    if (self->forward[n]) fftw_destroy_plan(self->forward[n]);
    fftw_free(self->modes[n]);
  }
  if (self->backward) fftw_destroy_plan(self->backward);
  fftw_free(self->samples);
  free(self->derivative);
  free(self->damping);
  free(self);
}

static void apply_fourier(LineOperator *self, const double *const lines[2], double speed, double *rate) {
  const size_t bytes = (size_t)self->count * sizeof(double);
  for (int n = 0; n < 2; n++) {
    memcpy(self->samples, lines[n], bytes);
    fftw_execute(self->forward[n]);
  }
  for (int k = 0; k <= self->count / 2; k++) {
    double *flux = self->modes[0][k], real = flux[0];
    const double *value = self->modes[1][k], loss = speed * self->damping[k] / self->count;
    const double slope =
        2 * k == self->count
            ? 0
            : k * self->wavenumber / self->count; /* that of the last cosine vanishes at the nodes */
    flux[0] = slope * flux[1] - loss * value[0];
    flux[1] = -slope * real - loss * value[1];
  }
  fftw_execute(self->backward);
  memcpy(rate, self->samples, bytes);
}

VECTORISED void line_operator_apply(LineOperator *self, const double *flux, const double *values,
                                    double speed, double *rate) {
  const size_t count = (size_t)self->count;
  if (!self->derivative) {
    apply_fourier(self, (const double *[]){flux, values}, speed, rate);
    return;
  }
  memset(rate, 0, count * sizeof *rate);
  for (size_t node = 1; node < count; node++) {
    /* Relative to the first node, so that a constant has no rate at all. */
    const double carried = flux[node] - flux[0], damped = speed * (values[node] - values[0]);
    const double *restrict slope = self->derivative + node * count, *restrict loss =
                                                                        self->viscosity + node * count;
    for (size_t i = 0; i < count; i++) rate[i] -= carried * slope[i] + damped * loss[i];
  }
}
