#include "spectral/series/series.h"

#include <float.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "base/number.h"
#include "spectral/transforms/fft.h"
#include "spectral/transforms/lobatto.h"

enum { BLOCK = 32 }; /* points summed side by side, which hides the recurrences' latency */

const char *const basis_names[3] = {"fourier", "legendre", "chebyshev"};

CentraStatus series_check_numbers(const double *numbers, int count, int per_item, const char *item) {
  const double largest = 1e250; /* leaves room for sums and derivatives */
  for (int n = 0; n < count * per_item; n++) {
    REQUIRE(fabs(numbers[n]) <= largest, "%s %d is %s; it must be a number of size %s at most", item,
            n / per_item, BRIEF(numbers[n]), BRIEF(largest));
  }
  return CENTRA_OK;
}

static CentraStatus allocate_modes(Series *series) {
  REQUIRE((unsigned)series->basis < COUNT_OF(basis_names), "%d is not a basis", (int)series->basis);
  REQUIRE(series->degree >= SERIES_LEAST_DEGREE && series->degree <= SERIES_MOST_DEGREE,
          "the data reach k = %d, and must reach between %d and %d", series->degree, SERIES_LEAST_DEGREE,
          SERIES_MOST_DEGREE);
  return ALLOCATE(series->modes, (size_t)series->degree + 1);
}

/* The angle's cosine falls as x rises. */
static void set_polynomial_modes(Series *series, const double *coefficients) {
  for (int k = 0; k <= series->degree; k++) series->modes[k] = k % 2 ? -coefficients[k] : coefficients[k];
}

CentraStatus series_from_coefficients(CentraBasis basis, const double *coefficients, int count,
                                      Series *series) {
  bool periodic = basis == CENTRA_FOURIER;
  *series = (Series){basis, FROM_COEFFICIENTS, periodic ? 0 : -1, periodic ? 2 * M_PI : 1,
                     count > 0 ? count - 1 : 0};
  TRY(allocate_modes(series));
  TRY(series_check_numbers(coefficients, count, periodic ? 2 : 1, "coefficient"));
  if (periodic) {
    memcpy(series->modes, coefficients, (size_t)count * sizeof *series->modes);
  } else {
    set_polynomial_modes(series, coefficients);
  }
  return CENTRA_OK;
}

static CentraStatus transform_periodic(Series *series, const double *values, int count) {
  double complex *data;
  TRY(ALLOCATE(data, count));
  for (int j = 0; j < count; j++) data[j] = values[j];
  CentraStatus status = fft_synthesise(data, count);
  /* The highest mode of an even count stands for both k and -k. */
  for (int k = 0; k <= series->degree; k++)
    series->modes[k] = conj(data[k]) / (2 * k == count ? 2 * count : count);
  free(data);
  return status;
}

static CentraStatus transform_lobatto(Series *series, const double *values, int count) {
  Lobatto grid;
  double *coefficients = NULL;
  CentraStatus status =
      lobatto_create(series->basis == CENTRA_LEGENDRE ? LOBATTO_LEGENDRE : LOBATTO_CHEBYSHEV, count, &grid);
  if (status == CENTRA_OK) status = ALLOCATE(coefficients, count);
  if (status == CENTRA_OK) {
    lobatto_to_coefficients(&grid, values, coefficients);
    set_polynomial_modes(series, coefficients);
  }
  free(coefficients);
  lobatto_destroy(&grid);
  return status;
}

CentraStatus series_from_values(CentraBasis basis, SeriesOrigin origin, const double *values, int count,
                                const double domain[2], Series *series) {
  *series = (Series){basis, origin, domain[0], domain[1]};
  REQUIRE(domain[0] < domain[1] && isfinite(domain[1] - domain[0]),
          "the domain from %s to %s must be finite and rise", BRIEF(domain[0]), BRIEF(domain[1]));
  REQUIRE(count > 0, "there are no values");
  series->degree = basis != CENTRA_FOURIER ? count - 1 : origin == FROM_SAMPLES ? count / 2 : (count - 1) / 2;
  TRY(allocate_modes(series));
  TRY(series_check_numbers(values, count, 1, "value"));
  if (origin == FROM_SAMPLES) {
    TRY(ALLOCATE(series->samples, count));
    memcpy(series->samples, values, (size_t)count * sizeof *values);
    series->sample_count = count;
  }
  return series_is_periodic(series) ? transform_periodic(series, values, count)
                                    : transform_lobatto(series, values, count);
}

CentraStatus series_copy(const Series *original, Series *copy) {
  *copy = *original;
  copy->samples = NULL;
  TRY(ALLOCATE(copy->modes, (size_t)copy->degree + 1));
  memcpy(copy->modes, original->modes, ((size_t)copy->degree + 1) * sizeof *copy->modes);
  return CENTRA_OK;
}

void series_free(Series *series) {
  free(series->modes);
  free(series->samples);
  *series = (Series){0};
}

double angle_wrapped(double angle) {
  angle -= 2 * M_PI * floor(angle / (2 * M_PI));
  return angle >= 0 && angle < 2 * M_PI ? angle : 0;
}

double angle_between(double from, double to) { return remainder(to - from, 2 * M_PI); }

/* Points *parts at how far each place is through the domain. */
static CentraStatus find_parts(const Series *series, const double *x, int count, double **parts) {
  *parts = NULL;
  REQUIRE(count >= 0, "%d is not a number of points", count);
  TRY(ALLOCATE(*parts, count));
  double length = series->upper - series->lower, shift = series->open ? 0.5 / series->sample_count : 0;
  double slack = series->open ? 1e-12 : 0; /* the ends of cells are rounded */
  for (int n = 0; n < count; n++) {
    double part = (*parts)[n] = (x[n] - series->lower) / length;
    REQUIRE(series_is_periodic(series) && !series->open ? isfinite(part)
                                                        : part + shift >= -slack && part + shift <= 1 + slack,
            "x = %s is outside the data's domain, from %s to %s", EXACT(x[n]),
            EXACT(series->lower - shift * length), EXACT(series->upper - shift * length));
  }
  return CENTRA_OK;
}

CentraStatus series_angles(const Series *series, const double *x, int count, double **angles) {
  TRY(find_parts(series, x, count, angles));
  for (double *part = *angles; part < *angles + count; part++)
    *part = series_is_periodic(series) ? angle_wrapped(2 * M_PI * *part) : acos(1 - 2 * *part);
  return CENTRA_OK;
}

CentraStatus series_sample_places(const Series *series, const double *x, int count, double **places) {
  TRY(find_parts(series, x, count, places));
  /* A place that only the rounding of x keeps from a sample is put on it. */
  double rounding =
      4 * DBL_EPSILON * fmax(fabs(series->lower), fabs(series->upper)) / (series->upper - series->lower);
  for (double *part = *places; part < *places + count; part++) {
    double place = (series->open ? *part : *part - floor(*part)) * series->sample_count;
    *part = fabs(place - round(place)) <= rounding * series->sample_count ? round(place) : place;
  }
  return CENTRA_OK;
}

double series_place(const Series *series, double angle) {
  double part = series_is_periodic(series) ? angle / (2 * M_PI) : (1 - cos(angle)) / 2;
  return series->lower + part * (series->upper - series->lower);
}

/* Horner's rule on the unit circle, which serves Chebyshev too. */
static void sum_waves(const Series *series, const double *factors, const double *cosine, const double *sine,
                      double *restrict real) {
  double imaginary[BLOCK] = {0};
  for (int k = series->degree; k >= 0; k--) {
    double complex mode =
        series->modes[k] * (factors ? factors[k] : 1) * (k && series_is_periodic(series) ? 2 : 1);
    for (int n = 0; n < BLOCK; n++) {
      double next = real[n] * cosine[n] - imaginary[n] * sine[n] + creal(mode);
      imaginary[n] = real[n] * sine[n] + imaginary[n] * cosine[n] + cimag(mode);
      real[n] = next;
    }
  }
}

/* Clenshaw's rule. */
static void sum_legendre(const Series *series, const double *factors, const double *cosine,
                         double *restrict sum) {
  double later[BLOCK] = {0};
  for (int k = series->degree; k >= 0; k--) {
    double mode = creal(series->modes[k]) * (factors ? factors[k] : 1);
    double rise = (2.0 * k + 1) / (k + 1), fall = (k + 1.0) / (k + 2);
    for (int n = 0; n < BLOCK; n++) {
      double next = mode + rise * cosine[n] * sum[n] - fall * later[n];
      later[n] = sum[n];
      sum[n] = next;
    }
  }
}

void series_sum(const Series *series, const double *factors, const double *angles, int count,
                double *values) {
  for (int first = 0; first < count; first += BLOCK) {
    int used = count - first < BLOCK ? count - first : BLOCK;
    double cosine[BLOCK] = {0}, sine[BLOCK] = {0}, sums[BLOCK] = {0};
    for (int n = 0; n < used; n++) {
      cosine[n] = cos(angles[first + n]);
      sine[n] = sin(angles[first + n]);
    }
    if (series->basis == CENTRA_LEGENDRE) {
      sum_legendre(series, factors, cosine, sums);
    } else {
      sum_waves(series, factors, cosine, sine, sums);
    }
    memcpy(values + first, sums, (size_t)used * sizeof *values);
  }
}

double series_variation(const Series *series) {
  double deviation = 0;
  for (int k = 1; k <= series->degree; k++) {
    double square = series_is_periodic(series)          ? 2
                    : series->basis == CENTRA_CHEBYSHEV ? 0.5
                                                        : 1 / (2.0 * k + 1);
    deviation = hypot(deviation, cabs(series->modes[k]) * sqrt(square));
  }
  return 2 * deviation; /* the height of a square wave */
}
