#include "spectral/fft.h"

#include <fftw3.h>

CentraStatus fft_synthesise(double complex *data, int count) {
  /* Neither timing nor the array's alignment may choose the algorithm, or the bits would vary. */
  fftw_plan plan = fftw_plan_dft_1d(count, data, data, FFTW_BACKWARD, FFTW_ESTIMATE | FFTW_UNALIGNED);
  if (!plan) return FAIL("FFTW cannot plan a transform of %d values", count);
  fftw_execute(plan);
  fftw_destroy_plan(plan);
  return CENTRA_OK;
}

int fft_fast_size(int count) {
  int size = 1;
  while (size < count) size *= 2;
  return size;
}
