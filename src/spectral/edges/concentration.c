#include "spectral/edges/concentration.h"

#include <stdlib.h>
#include <string.h>

#include "spectral/series/fast_sum.h"
#include "spectral/transforms/fft.h"

static double exponential_bump(double xi) { return xi > 0 && xi < 1 ? exp(1 / (6 * xi * (xi - 1))) : 0; }

/* Each has unit mass on [0, 1]. */
static double density(CentraKernel kernel, double xi) {
  const double sine_integral_at_pi = 1.851937051982466, bump_mass = 0.34200575;
  if (kernel == CENTRA_KERNEL_TRIGONOMETRIC) return sin(M_PI * xi) / (xi * sine_integral_at_pi);
  return kernel == CENTRA_KERNEL_EXPONENTIAL ? exponential_bump(xi) / bump_mass : 1;
}

/* Samples are differenced, not differentiated. */
static double wavenumber(const Series *series, int k) {
  int count = series->sample_count;
  return count ? count / M_PI * sin(M_PI * k / count) : k;
}

/* The derivative with respect to x, from the highest mode down. */
static void differentiate_polynomial(Series *series) {
  double above = 0, next = 0; /* the derivative's modes k + 1 and k */
  for (int k = series->degree; k >= 0; k--) {
    double mode = creal(series->modes[k]);
    double below = series->basis == CENTRA_LEGENDRE ? (2 * k - 1) * (mode + above / (2 * k + 3))
                                                    : (2 * k * mode + above) / (k == 1 ? 2 : 1);
    series->modes[k] = -next;
    above = next;
    next = below;
  }
}

static CentraStatus linear_kernel(const Series *series, CentraKernel kernel, const double *angles, int count,
                                  double *values) {
  Series slope;
  TRY(series_copy(series, &slope));
  slope.modes[0] = 0;
  for (int k = 1; k <= series->degree; k++) {
    slope.modes[k] *= M_PI / series->degree * density(kernel, (double)k / series->degree);
    if (series_is_periodic(series)) slope.modes[k] *= I * wavenumber(series, k);
  }
  if (!series_is_periodic(series)) differentiate_polynomial(&slope);
  CentraStatus status = fast_sum(&slope, NULL, angles, count, values);
  for (int n = 0; n < count && !series_is_periodic(series); n++) values[n] *= sin(angles[n]);
  series_free(&slope);
  return status;
}

CentraStatus concentration_at(const Series *series, CentraKernel kernel, const double *angles, int count,
                              double *values) {
  if (kernel != CENTRA_KERNEL_MINMOD) return linear_kernel(series, kernel, angles, count, values);
  double *other;
  TRY(linear_kernel(series, CENTRA_KERNEL_POLYNOMIAL, angles, count, values));
  TRY(ALLOCATE(other, count));
  CentraStatus status = linear_kernel(series, CENTRA_KERNEL_EXPONENTIAL, angles, count, other);
  for (int n = 0; n < count; n++)
    values[n] = fmax(fmin(values[n], other[n]), 0) + fmin(fmax(values[n], other[n]), 0);
  free(other);
  return status;
}

/* Legendre's is for large k, where P_k(cos a) is a multiple of cos((k + 1/2) a - pi/4); so the FFT
 * serves it too. concentration_envelope() allows for the two shifts. */
double complex concentration_scale(const Series *series, int k) {
  if (series->basis == CENTRA_LEGENDRE) return I * sqrt(M_PI * (2 * k + 1));
  return I * M_PI * wavenumber(series, k) * (series_is_periodic(series) ? 2 : 1);
}

double concentration_gain(const Series *series, double angle) {
  return series->basis == CENTRA_LEGENDRE ? sqrt(fabs(sin(angle))) : 1;
}

CentraStatus concentration_envelope(const Series *series, Band band, int size, double complex *values) {
  memset(values, 0, (size_t)size * sizeof *values);
  double mass = 0;
  for (int k = 1; k <= series->degree; k++) {
    double weight = exponential_bump(((double)k / series->degree - band.from) / (band.to - band.from));
    values[k] = weight * concentration_scale(series, k) * series->modes[k];
    mass += weight;
  }
  for (int k = 1; k <= series->degree; k++) values[k] /= mass;
  TRY(fft_synthesise(values, size));
  for (int j = 0; j < size && series->basis == CENTRA_LEGENDRE; j++)
    values[j] *= unit_phase(M_PI * j / size - M_PI / 4);
  return CENTRA_OK;
}
