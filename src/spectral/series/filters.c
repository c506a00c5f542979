#include "spectral/series/filters.h"

#include <stdlib.h>

#include "spectral/series/fast_sum.h"
#include "spectral/transforms/fft.h"

/* Rooms are rounded down to a ladder, so that many points share one filter. From AMPLE_ROOM on, as degree
 * times angle, every filter is near rounding level, and one rung in two octaves will do. */
enum { RUNGS_PER_OCTAVE = 16, AMPLE_ROOM = 2048 };

/* The chance that a Poisson variable of mean z is at most `last`, summed from the largest term. */
static double poisson_sum(int last, double z) {
  if (z <= 0) return 1;
  bool downward = z > last;
  int n = downward ? last : last + 1;
  double term = exp(n * log(z) - z - lgamma(n + 1)), sum = 0;
  while (term > 1e-20) {
    sum += term;
    term *= downward ? n-- / z : z / ++n;
  }
  return downward ? sum : 1 - sum;
}

static void tanner_factors(int degree, double trusted, double room, double *factors) {
  for (int k = 0; k <= degree; k++)
    factors[k] = poisson_sum((int)(trusted * room / 15), room * k * k / (2 * trusted));
}

/* Tadmor and Tanner's filter of adaptive order. */
static void adaptive_factors(int degree, double room, double *factors) {
  double p = fmax(2, sqrt(degree * room) / 2), c = 0.75 * (9 * p * p + 3 * p + 14) / (9 * p * p + 12 * p + 4);
  for (int k = 0; k <= degree; k++) {
    double xi = (double)k / degree;
    factors[k] = k < degree ? exp(c * pow(2 * xi, p) / (xi * xi - 1)) : 0;
  }
}

/* Convolution with the mollifier multiplies each mode by the mollifier's own. */
static CentraStatus mollifier_factors(int degree, double room, double *factors) {
  const double beta = 10, order = exp(-0.5) * room * degree / M_PI;
  int size = fft_fast_size(12 * degree);
  double complex *weights;
  TRY(ALLOCATE(weights, size));
  weights[0] = order + 0.5;
  for (int j = 1; 2 * M_PI * j / size < room; j++) {
    double y = 2 * M_PI * j / size / room, cutoff = y < 1 ? exp(beta * y * y / (y * y - 1)) : 0;
    weights[j] = weights[size - j] = cutoff * sin((order + 0.5) * M_PI * y) / (2 * sin(M_PI * y / 2));
  }
  CentraStatus status = fft_synthesise(weights, size);
  for (int k = 0; k <= degree; k++) factors[k] = creal(weights[k]) / creal(weights[0]);
  free(weights);
  return status;
}

/* Tanner's filter always stops near a third of the degree. With room to spare, a Gaussian window
 * reaches rounding level too, and keeps far more of the smooth part. */
static void wide_factors(int degree, double room, double *factors) {
  for (int k = 0; k <= degree; k++) factors[k] = erfc(((k - degree) * room + 60) / 11) / 2;
}

static CentraStatus fill_factors(const Series *series, CentraRecovery method, double room, double *factors) {
  int degree = series->degree;
  bool automatic = method == CENTRA_RECOVER_AUTO;
  if (method == CENTRA_RECOVER_MOLLIFIER) return mollifier_factors(degree, room, factors);
  if (method == CENTRA_RECOVER_FILTER) {
    adaptive_factors(degree, room, factors);
  } else if (automatic && series->origin == FROM_SOLUTION) {
    /* Viscosity distorts the modes from about a third of the degree on, so stop well before. */
    tanner_factors(degree, 0.6 * degree, room, factors);
  } else if (automatic && degree * room >= 125) {
    wide_factors(degree, room, factors);
  } else {
    tanner_factors(degree, degree, room, factors);
  }
  return CENTRA_OK;
}

typedef struct {
  int rung, index;
} Point;

static int by_rung(const void *a, const void *b) {
  return ((const Point *)a)->rung - ((const Point *)b)->rung;
}

static int rung_of(int degree, double room) {
  int rung = (int)ceil(RUNGS_PER_OCTAVE * log2(M_PI / room) - 1e-9), stride = 2 * RUNGS_PER_OCTAVE;
  return degree * room < AMPLE_ROOM ? rung : (rung + stride - 1) / stride * stride;
}

static int sort_points(int degree, const double *rooms, int count, Point *points) {
  int used = 0;
  for (int n = 0; n < count; n++) {
    if (rooms[n] > 0) points[used++] = (Point){rung_of(degree, rooms[n]), n};
  }
  qsort(points, (size_t)used, sizeof *points, by_rung);
  return used;
}

CentraStatus filter_at(const Series *series, CentraRecovery method, const double *angles, const double *rooms,
                       int count, double *values) {
  Point *points;
  double *batch;
  TRY(ALLOCATE(points, count));
  int used = sort_points(series->degree, rooms, count, points);
  CentraStatus status = ALLOCATE(batch, (size_t)used + (size_t)series->degree + 1);
  for (int first = 0, size; first < used && status == CENTRA_OK; first += size) {
    const Point *group = points + first;
    for (size = 0; first + size < used && group[size].rung == group->rung; size++)
      batch[size] = angles[group[size].index];
    double *factors = batch + used;
    status = fill_factors(series, method, M_PI * exp2(-(double)group->rung / RUNGS_PER_OCTAVE), factors);
    if (status == CENTRA_OK) status = fast_sum(series, factors, batch, size, batch);
    for (int n = 0; n < size; n++) values[group[n].index] = batch[n];
  }
  free(batch);
  free(points);
  return status;
}
