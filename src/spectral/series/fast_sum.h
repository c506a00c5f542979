/* Sums a Fourier or Chebyshev series at many angles by one FFT: a non-uniform transform. */
#ifndef CENTRA_SPECTRAL_FAST_SUM_H
#define CENTRA_SPECTRAL_FAST_SUM_H

#include "spectral/series/series.h"

/* As series_sum(), which it calls where that is cheaper, and for Legendre's polynomials. */
CentraStatus fast_sum(const Series *series, const double *factors, const double *angles, int count,
                      double *values);

#endif
