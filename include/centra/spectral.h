/* Finds the jumps of a piecewise smooth function in its spectral data, and recovers its values without
 * Gibbs oscillations. docs/spectral-tools.md describes the methods and their limits.
 *
 * These calls need no MPI, and none exits. They use FFTW's planner, so make them from one thread at a
 * time. A call that creates a handle copies its input, and sets the handle to NULL on failure.
 */
#ifndef CENTRA_SPECTRAL_H
#define CENTRA_SPECTRAL_H

#include "status.h"

#ifdef __cplusplus
extern "C" {
#endif

typedef struct CentraSpectrum CentraSpectrum;

typedef enum { CENTRA_FOURIER, CENTRA_LEGENDRE, CENTRA_CHEBYSHEV } CentraBasis;

typedef enum {
  CENTRA_KERNEL_MINMOD,
  CENTRA_KERNEL_POLYNOMIAL,
  CENTRA_KERNEL_TRIGONOMETRIC,
  CENTRA_KERNEL_EXPONENTIAL
} CentraKernel;

typedef enum {
  CENTRA_RECOVER_AUTO, /* the most accurate */
  CENTRA_RECOVER_TANNER,
  CENTRA_RECOVER_FILTER,
  CENTRA_RECOVER_MOLLIFIER,
  CENTRA_RECOVER_NONE /* the plain sum, with its oscillations */
} CentraRecovery;

typedef enum {
  CENTRA_ENDS_AUTO, /* decided from the data, as the commands do */
  CENTRA_ENDS_PERIODIC,
  CENTRA_ENDS_OPEN /* not periodic */
} CentraEnds;

typedef struct {
  double lower, upper; /* a period, an interval, or from the first sample to the last */
  int periodic;
  int samples; /* how many are in use, which a repeat of the first is not; 0 for other data */
} CentraDomain;

typedef struct {
  double x, jump; /* the jump is f(x+) - f(x-) */
} CentraEdge;

/* Coefficients for k = 0 .. count - 1. Fourier's are those of a real function on [0, 2 pi), as `count`
 * pairs of real and imaginary parts; the others are of P_k or T_k on [-1, 1]. */
CENTRA_API CentraStatus centra_spectrum_from_coefficients(CentraBasis basis, const double *coefficients,
                                                          int count, CentraSpectrum **spectrum);

/* Samples of a periodic function at lower + j (upper - lower) / count. */
CENTRA_API CentraStatus centra_spectrum_from_samples(const double *values, int count, double lower,
                                                     double upper, CentraSpectrum **spectrum);

/* Equally spaced samples, which may be noisy, from x = first to x = last. If they are periodic, the last
 * may repeat the first: a `period` other than 0 settles that. If not, they can be evaluated up to half a
 * step beyond each end. */
CENTRA_API CentraStatus centra_spectrum_from_measurements(const double *values, int count, double first,
                                                          double last, CentraEnds ends, double period,
                                                          CentraSpectrum **spectrum);

/* The solution of a finite-volume scheme, which smears its jumps, in equal cells that fill [lower, upper]. */
CENTRA_API CentraStatus centra_spectrum_from_cells(const double *values, int count, double lower,
                                                   double upper, CentraEnds ends, CentraSpectrum **spectrum);

/* The solution of a spectral-viscosity scheme at its nodes: as for samples, or the rising Gauss-Lobatto
 * nodes of [lower, upper]. */
CENTRA_API CentraStatus centra_spectrum_from_solution(CentraBasis basis, const double *values, int count,
                                                      double lower, double upper, CentraSpectrum **spectrum);

/* Takes NULL too. */
CENTRA_API void centra_spectrum_destroy(CentraSpectrum *spectrum);

CENTRA_API CentraDomain centra_spectrum_domain(const CentraSpectrum *spectrum);

/* What the calls on this handle have assumed, or changed in the data, since this one was last made: a
 * line for each warning, or "". Show them to the user. The text lasts until this call is made again. */
CENTRA_API const char *centra_spectrum_take_warnings(CentraSpectrum *spectrum);

/* Sets *count to the number of jumps, and stores the first `capacity` of them, by rising x. */
CENTRA_API CentraStatus centra_spectrum_edges(CentraSpectrum *spectrum, CentraEdge *edges, int capacity,
                                              int *count);

/* Makes later calls use edges at these places, in place of detected ones. */
CENTRA_API CentraStatus centra_spectrum_set_edges(CentraSpectrum *spectrum, const double *x, int count);

/* The concentration kernel at `count` points: it tends to the jump there, which is 0 off the edges. */
CENTRA_API CentraStatus centra_spectrum_kernel(const CentraSpectrum *spectrum, CentraKernel kernel,
                                               const double *x, int count, double *values);

/* The function at `count` points, in any order. On an edge it has the value of one side. */
CENTRA_API CentraStatus centra_spectrum_recover(CentraSpectrum *spectrum, CentraRecovery method,
                                                const double *x, int count, double *values);

#ifdef __cplusplus
}
#endif

#endif
