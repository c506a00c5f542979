/* The series is a Gaussian's convolution with a sharpened series. An FFT gives the sharpened one on a
 * finer grid, over which the trapezoidal rule then convolves it, at any angle, to rounding level. */
#include "spectral/series/fast_sum.h"

#include <stdlib.h>

#include "spectral/transforms/fft.h"

enum { REACH = 17 }; /* of the Gaussian, in points of the grid, which has 4 for each mode or more */

/* The Gaussian is exp(-DECAY j^2) at j points away. This makes its cut-off tail as small as aliasing. */
static const double DECAY = 0.75 * M_PI / REACH;

static double convolve(const double complex *grid, int size, const double *bell, double angle) {
  double place = angle / (2 * M_PI) * size, offset = place - floor(place), sum = 0;
  double weight = exp(-DECAY * offset * (offset + 2 * (REACH - 1))), ratio = exp(2 * DECAY * offset);
  for (int j = 1 - REACH, base = (int)floor(place); j <= REACH; j++) {
    sum += weight * bell[abs(j)] * creal(grid[(base + j) & (size - 1)]);
    weight *= ratio;
  }
  return sum;
}

CentraStatus fast_sum(const Series *series, const double *factors, const double *angles, int count,
                      double *values) {
  if (series->basis == CENTRA_LEGENDRE || series->degree < 512 || count < 256) {
    series_sum(series, factors, angles, count, values);
    return CENTRA_OK;
  }
  int size = fft_fast_size(4 * series->degree);
  double complex *grid;
  TRY(ALLOCATE(grid, size));
  for (int k = 1; k <= series->degree; k++) {
    double frequency = M_PI * k / size, gain = sqrt(DECAY / M_PI) * exp(frequency * frequency / DECAY);
    grid[k] = series->modes[k] * gain * (factors ? factors[k] : 1) * (series_is_periodic(series) ? 2 : 1);
  }
  CentraStatus status = fft_synthesise(grid, size);
  double bell[REACH + 1], mean = creal(series->modes[0]) * (factors ? factors[0] : 1);
  for (int j = 0; j <= REACH; j++) bell[j] = exp(-DECAY * j * j);
  for (int n = 0; n < count; n++) values[n] = mean + convolve(grid, size, bell, angles[n]);
  free(grid);
  return status;
}
