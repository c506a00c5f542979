/* A truncated Fourier, Legendre or Chebyshev series: what the edge and recovery tools work on.
 *
 * They work in an angle in which the resolution is uniform. It rises with x, from 0 to 2 pi over a
 * period and from 0 to pi over an interval, where the polynomials are taken at its cosine.
 */
#ifndef CENTRA_SPECTRAL_SERIES_H
#define CENTRA_SPECTRAL_SERIES_H

#include <centra/spectral.h>
#include <complex.h>
#include <stdbool.h>

#include "base/error.h"

enum { SERIES_LEAST_DEGREE = 8, SERIES_MOST_DEGREE = 1 << 20 };

/* How a jump shows in the modes: as it is, moved to the middle between two samples, or smeared. */
typedef enum { FROM_COEFFICIENTS, FROM_SAMPLES, FROM_SOLUTION } SeriesOrigin;

typedef struct {
  CentraBasis basis;
  SeriesOrigin origin;
  double lower, upper;
  int degree;
  double complex *modes; /* k = 0 .. degree; a negative k has the conjugate */
  int sample_count;      /* 0 unless FROM_SAMPLES */
  double *samples;
  double field_range; /* of the whole field, if this is one line of it; else 0 */
  bool open;          /* the samples are not periodic: the domain ends half a step beyond them */
  double trend;       /* then the modes and the samples lack a line, which rises by this at each step */
} Series;

extern const char *const basis_names[3];

/* The arguments are those of centra/spectral.h. Call series_free() whatever these three return. */
CentraStatus series_from_coefficients(CentraBasis basis, const double *coefficients, int count,
                                      Series *series);
CentraStatus series_from_values(CentraBasis basis, SeriesOrigin origin, const double *values, int count,
                                const double domain[2], Series *series);
/* The same series with modes of its own, and no samples. */
CentraStatus series_copy(const Series *original, Series *copy);
void series_free(Series *series);

/* Refuses numbers that are too large or not finite. Each `item` has `per_item` of them. */
CentraStatus series_check_numbers(const double *numbers, int count, int per_item, const char *item);

static inline bool series_is_periodic(const Series *series) { return series->basis == CENTRA_FOURIER; }

/* Points *angles, to be released with free(), at the angles of places. Those in a periodic series may
 * lie in any period; others are refused outside the interval. */
CentraStatus series_angles(const Series *series, const double *x, int count, double **angles);
/* Likewise, counted in samples from the first. */
CentraStatus series_sample_places(const Series *series, const double *x, int count, double **places);
double series_place(const Series *series, double angle);
/* Into [0, 2 pi). */
double angle_wrapped(double angle);
/* From -pi to pi. */
double angle_between(double from, double to);

/* The sum at `count` angles, with mode k times factors[k] unless that is NULL. The values may
 * overwrite the angles. */
void series_sum(const Series *series, const double *factors, const double *angles, int count, double *values);

/* How much the function varies, to within a small factor: the scale for all thresholds. */
double series_variation(const Series *series);

#endif
