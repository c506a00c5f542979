#include "spectral/edges/peaks.h"

#include <stdlib.h>
#include <string.h>

#include "spectral/edges/concentration.h"
#include "spectral/transforms/fft.h"

typedef struct {
  double height;
  int index;
} Summit;

/* Kernels on a fine grid over the whole circle, where an interval appears twice. */
typedef struct {
  const Series *series;
  int size;
  bool noisy;
  Band band;
  double complex *kernel, *lower, *upper; /* over the band, and over its two ends */
  double *envelope, *ripples, *scratch;
  double background;
  Summit *summits;
} Scan;

static int wrapped(const Scan *scan, int index) { return index & (scan->size - 1); }

/* Distances are measured as degree times angle, in which a grid cell is pi. */
static double step_length(const Scan *scan) { return 2 * M_PI * scan->series->degree / scan->size; }

static int by_value(const void *a, const void *b) {
  return (*(const double *)a > *(const double *)b) - (*(const double *)a < *(const double *)b);
}

static int by_falling_height(const void *a, const void *b) {
  const Summit *first = a, *second = b;
  int order = by_value(&second->height, &first->height);
  return order ? order : first->index - second->index;
}

static int by_angle(const void *a, const void *b) {
  return by_value(&((const Peak *)a)->angle, &((const Peak *)b)->angle);
}

void peaks_sort(Peaks *peaks) {
  if (peaks->count) qsort(peaks->items, (size_t)peaks->count, sizeof *peaks->items, by_angle);
}

static double median_envelope(const Scan *scan, int first, int span) {
  int stride = 1 + span / 4096, count = span / stride;
  for (int n = 0; n < count; n++) scan->scratch[n] = scan->envelope[wrapped(scan, first + n * stride)];
  qsort(scan->scratch, (size_t)count, sizeof *scan->scratch, by_value);
  return scan->scratch[count / 2];
}

static CentraStatus scan_band(Scan *scan, Band band) {
  scan->band = band;
  TRY(concentration_envelope(scan->series, band, scan->size, scan->kernel));
  for (int j = 0; j < scan->size; j++) scan->envelope[j] = cabs(scan->kernel[j]);
  scan->background = median_envelope(scan, 0, scan->size);
  return CENTRA_OK;
}

/* A wide band resolves best, but smooth waves may fill its lower part and hide the edges. */
static CentraStatus choose_band(Scan *scan) {
  if (scan->series->origin == FROM_SOLUTION) return scan_band(scan, (Band){0.0625, 0.75});
  const Band wide = {0.125, 1}, high = {0.5, 1};
  TRY(scan_band(scan, high));
  double high_background = scan->background;
  TRY(scan_band(scan, wide));
  return scan->background > 10 * high_background ? scan_band(scan, high) : CENTRA_OK;
}

/* The envelope of noise has Rayleigh's distribution, whose median gives the height that one data set
 * in ten thousand exceeds somewhere. The margin is for the error of the median itself. */
static double noise_height(const Scan *scan, double median) {
  return scan->noisy ? 1.25 * median * sqrt(log2(1e4 * scan->series->degree)) : 0;
}

static double band_width(const Scan *scan) { return scan->band.to - scan->band.from; }

/* Noise may be confined to a part of the domain. */
static bool stands_out_nearby(const Scan *scan, Summit summit) {
  int reach = (int)(100 / band_width(scan) / step_length(scan));
  return !scan->noisy || 2 * reach >= scan->size ||
         summit.height > noise_height(scan, median_envelope(scan, summit.index - reach, 2 * reach));
}

/* Adds a bound on the side lobes of the exponential kernel around a peak. */
static void add_ripples(Scan *scan, Summit summit) {
  double step = step_length(scan) * band_width(scan);
  int reach = (int)fmin(3000 / step, scan->size / 2.0 - 1);
  for (int n = -reach; n <= reach + 1; n++)
    scan->ripples[wrapped(scan, summit.index + n)] += 2 * summit.height * exp(-0.55 * sqrt(abs(n) * step));
}

/* Modes fall as k^-order, and each order turns the phase by a right angle. Returns -1 for what is
 * no singularity: a resolved front, whose modes fall faster, or a spike, whose modes rise. */
static int classify(const Scan *scan, int index, double phase) {
  Band band = scan->band;
  double ratio = cabs(scan->upper[index]) / cabs(scan->lower[index]);
  double fall = -log(ratio) / log((2 * band.from + 5 * band.to) / (5 * band.from + 2 * band.to));
  bool real = fabs(cos(phase)) > fabs(sin(phase));
  if (scan->series->origin == FROM_SOLUTION) return real && fall < 3 ? 0 : -1;
  if (fabs(fall) < 0.3) return 0;
  /* A sample on the jump itself, or a little smoothing, makes its modes fall too. */
  if (real) return fall < 1.6 ? 0 : fall < 2.7 ? 2 : -1;
  return fall < 0 || !(fall < 3.8) ? -1 : fall < 2 ? 1 : 3;
}

/* The envelope gives the place roughly, and the phase corrects it. */
static Peak locate(const Scan *scan, Summit summit) {
  double left = scan->envelope[wrapped(scan, summit.index - 1)] / summit.height;
  double right = scan->envelope[wrapped(scan, summit.index + 1)] / summit.height;
  double offset = 0.5 * (left - right) / (left + right - 2), phase = carg(scan->kernel[summit.index]);
  double turn = angle_between(carg(scan->kernel[wrapped(scan, summit.index - 1)]),
                              carg(scan->kernel[wrapped(scan, summit.index + 1)])) /
                2;
  Peak peak = {.order = classify(scan, summit.index, phase + offset * turn)};
  phase += offset * turn - (peak.order % 2 ? M_PI / 2 : 0);
  if (turn > 0) offset -= remainder(phase, M_PI) / turn;
  peak.angle = angle_wrapped(2 * M_PI * (summit.index + offset) / scan->size);
  peak.height = copysign(summit.height, cos(phase)) / concentration_gain(scan->series, peak.angle);
  return peak;
}

static bool is_new(const Series *series, const Peaks *known, Peak peak) {
  double width = PEAK_WIDTH / series->degree;
  /* Near an end of an interval, a peak merges with its mirror image. */
  if (!series_is_periodic(series) && (peak.angle < width / 2 || peak.angle > M_PI - width / 2)) return false;
  for (int n = 0; n < known->count; n++) {
    if (fabs(angle_between(known->items[n].angle, peak.angle)) < width) return false;
  }
  return true;
}

static int list_summits(Scan *scan, double least) {
  int count = 0;
  for (int j = 0; j < scan->size; j++) {
    double height = scan->envelope[j];
    if (height > least && height > scan->envelope[wrapped(scan, j - 1)] &&
        height >= scan->envelope[wrapped(scan, j + 1)])
      scan->summits[count++] = (Summit){height, j};
  }
  qsort(scan->summits, (size_t)count, sizeof *scan->summits, by_falling_height);
  return count;
}

static CentraStatus collect(Scan *scan, double least, Peaks *peaks) {
  TRY(choose_band(scan));
  Band band = scan->band;
  double part = band_width(scan) * 4 / 7; /* classify() knows the middles of these two */
  TRY(concentration_envelope(scan->series, (Band){band.from, band.from + part}, scan->size, scan->lower));
  TRY(concentration_envelope(scan->series, (Band){band.to - part, band.to}, scan->size, scan->upper));
  int count = list_summits(scan, fmax(least, noise_height(scan, scan->background)));
  Peak *items = realloc(peaks->items, ((size_t)peaks->count + (size_t)count + 1) * sizeof *items);
  if (!items) return FAIL("out of memory while listing edges");
  peaks->items = items;
  const Peaks known = *peaks;
  for (int n = 0; n < count; n++) {
    Summit summit = scan->summits[n];
    if (summit.height <= scan->ripples[summit.index] || !stands_out_nearby(scan, summit)) continue;
    add_ripples(scan, summit);
    Peak peak = locate(scan, summit);
    if (peak.order >= 0 && is_new(scan->series, &known, peak)) items[peaks->count++] = peak;
  }
  peaks_sort(peaks);
  return CENTRA_OK;
}

CentraStatus peaks_find(const Series *series, double least, bool noisy, Peaks *peaks) {
  Scan scan = {series, fft_fast_size(5 * series->degree), noisy};
  size_t size = (size_t)scan.size;
  CentraStatus status = ALLOCATE(scan.kernel, 3 * size);
  if (status == CENTRA_OK) status = ALLOCATE(scan.envelope, 3 * size);
  if (status == CENTRA_OK) status = ALLOCATE(scan.summits, size / 2);
  if (status == CENTRA_OK) {
    scan.lower = scan.kernel + size;
    scan.upper = scan.lower + size;
    scan.ripples = scan.envelope + size;
    scan.scratch = scan.ripples + size;
    status = collect(&scan, least, peaks);
  }
  free(scan.kernel);
  free(scan.envelope);
  free(scan.summits);
  return status;
}
