/* Concentration kernels: weighted sums of the derivative's modes, which tend to the jump function. */
#ifndef CENTRA_SPECTRAL_CONCENTRATION_H
#define CENTRA_SPECTRAL_CONCENTRATION_H

#include "spectral/series/series.h"

/* The kernel of Gelb and Tadmor at `count` angles. */
CentraStatus concentration_at(const Series *series, CentraKernel kernel, const double *angles, int count,
                              double *values);

/* What mode k must be multiplied by, so that a jump J at the angle a gives J exp(-i k a). */
double complex concentration_scale(const Series *series, int k);

/* A range of modes, in parts of the degree. */
typedef struct {
  double from, to;
} Band;

/* The exponential kernel over one band, with its harmonic conjugate as imaginary part, at the angles
 * 2 pi j / size. Its modulus is an envelope that does not oscillate. A jump J peaks at the real value
 * J concentration_gain(), and a kink at an imaginary one. */
CentraStatus concentration_envelope(const Series *series, Band band, int size, double complex *values);
double concentration_gain(const Series *series, double angle);

#endif
