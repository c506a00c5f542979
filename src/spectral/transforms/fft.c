#include "spectral/transforms/fft.h"

#include <centra/kernels/elementary.h>
#include <fftw3.h>

/* NOLINTBEGIN(bugprone-reserved-identifier): the linker puts it in the place of sincos(); see
 * cmake/Dependencies.cmake */
void __wrap_sincos(double angle, double *sine, double *cosine);
void __wrap_sincos(double angle, double *sine, double *cosine) {
  *sine = centra_sin(angle);
  *cosine = centra_cos(angle);
}
/* NOLINTEND(bugprone-reserved-identifier) */

unsigned fft_plan_flags(void) { return FFTW_ESTIMATE | FFTW_UNALIGNED | FFTW_NO_SIMD; }

CentraStatus fft_synthesise(double complex *data, int count) {
  fftw_plan plan = fftw_plan_dft_1d(count, data, data, FFTW_BACKWARD, fft_plan_flags());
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
