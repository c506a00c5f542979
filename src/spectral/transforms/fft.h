#ifndef CENTRA_SPECTRAL_FFT_H
#define CENTRA_SPECTRAL_FFT_H

#include <complex.h>
#include <math.h>

#include "base/error.h"

/* Replaces data[j] by the sum over k of data[k] exp(2 pi i j k / count). */
CentraStatus fft_synthesise(double complex *data, int count);

/* The least power of two that is at least `count`. */
int fft_fast_size(int count);

static inline double complex unit_phase(double angle) { return cos(angle) + I * sin(angle); }

/* For every plan. Neither timing, alignment nor the processor may choose the algorithm, or the bits would
 * vary. */
unsigned fft_plan_flags(void);

#endif
