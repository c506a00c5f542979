#include "spectral/samples/samples.h"

#include <math.h>
#include <stdlib.h>

/* Hoare's selection. */
double median_of(double *numbers, int count) {
  int middle = count / 2;
  for (int low = 0, high = count - 1; low < high;) {
    double pivot = numbers[middle];
    int i = low, j = high;
    while (i <= j) {
      while (numbers[i] < pivot) i++;
      while (numbers[j] > pivot) j--;
      if (i > j) break;
      double kept = numbers[i];
      numbers[i++] = numbers[j];
      numbers[j--] = kept;
    }
    if (j < middle) low = i;
    if (i > middle) high = j;
  }
  return numbers[middle];
}

double spread_of(double *numbers, int count) {
  const double normal_quartile = 0.6745;
  double middle = median_of(numbers, count);
  for (int n = 0; n < count; n++) numbers[n] = fabs(numbers[n] - middle);
  return median_of(numbers, count) / normal_quartile;
}

double samples_difference(const Samples *samples, int first, int order) {
  double sum = 0, squares = 0, weight = 1, base = sample_at(samples, first);
  for (int k = 0; k <= order; k++) {
    sum += weight * (sample_at(samples, first + k) - base);
    squares += weight * weight;
    weight = -weight * (order - k) / (k + 1);
  }
  return sum / sqrt(squares);
}

/* Low orders keep some of the signal, and high ones scatter more and spread each edge over more
 * differences. So a higher order counts only if it gives clearly less. */
static CentraStatus estimate_noise(Samples *samples) {
  enum { MOST_USED = 1 << 14 };
  double *differences;
  TRY(ALLOCATE(differences, MOST_USED));
  samples->noise = INFINITY;
  for (int order = 1; order <= SAMPLES_MOST_ORDER && 4 * order <= samples->count; order *= 2) {
    int span = samples->count - order, used = span < MOST_USED ? span : MOST_USED;
    for (int n = 0; n < used; n++)
      differences[n] = samples_difference(samples, (int)((double)n * span / used), order);
    double spread = spread_of(differences, used);
    if (spread >= 0.7 * samples->noise) continue;
    samples->noise = spread;
    samples->noise_order = order;
  }
  free(differences);
  return CENTRA_OK;
}

double samples_noise_near(const Samples *samples, int j) {
  enum { USED = 20 };
  const int orders[] = {1, 2, samples->noise_order};
  double largest = 0;
  for (int shift = 0; shift <= 2 && samples->count >= 2 * USED; shift++) {
    double least = INFINITY, differences[USED];
    for (const int *order = orders; order < orders + COUNT_OF(orders); order++) {
      int span = USED + *order, first = (int)fmax(0, fmin(j - shift * span / 2.0, samples->count - span));
      for (int n = 0; n < USED; n++) differences[n] = samples_difference(samples, first + n, *order);
      least = fmin(least, spread_of(differences, USED));
    }
    largest = fmax(largest, least);
  }
  return largest > 2 * samples->noise ? 1.5 * largest
                                      : samples->noise; /* so few differences scatter widely */
}

/* Rounding shows as many single steps of one least size, which are tiny, crowded, or flicker back. A
 * staircase that goes one way only must be longer to count. */
static double find_rounding(const Samples *samples) {
  double least = INFINITY;
  for (int j = 0; j + 1 < samples->count; j++) {
    if (sample_step(samples, j) != 0) least = fmin(least, fabs(sample_step(samples, j)));
  }
  int steps = 0, rises = 0, flickers = 0;
  for (int j = 0; j + 2 < samples->count; j++) {
    double step = sample_step(samples, j), next = sample_step(samples, j + 1);
    if (fabs(step) < 10 * least && fabs(remainder(step, least)) > 0.01 * least) return 0;
    if (step == 0 || fabs(step) > 1.1 * least || fabs(next - step) < 0.5 * least) continue;
    steps++;
    rises += step > 0;
    flickers += next == -step;
  }
  if (steps >= 16 && samples->range > (rises % steps ? 12 : 50) * least) return least;
  if (steps < 8 || 16 * steps < samples->count) return 0;
  return flickers >= 2 || (6 * steps >= samples->count && samples->range > 3 * least) ? least : 0;
}

CentraStatus samples_create(const double *values, int count, bool captured, Samples *samples) {
  *samples = (Samples){count, .captured = captured};
  TRY(ALLOCATE(samples->values, count));
  double low = values[0], high = values[0];
  for (int j = 0; j < count; j++) {
    low = fmin(low, values[j]);
    high = fmax(high, values[j]);
  }
  samples->unit = high > low ? ldexp(1, ilogb(high - low)) : 1;
  for (int j = 0; j < count; j++) samples->values[j] = values[j] / samples->unit;
  samples->range = (high - low) / samples->unit;
  samples->least =
      (captured ? SCHEME_ERROR : PRINTING_ERROR) * samples->range + 1e-12 * fmax(-low, high) / samples->unit;
  if (captured) return CENTRA_OK;
  TRY(estimate_noise(samples));
  samples->rounding = find_rounding(samples);
  samples->noise = fmax(samples->noise, 0.5 * samples->rounding);
  return CENTRA_OK;
}

CentraStatus samples_set_field(Samples *samples, double range, const double *velocity,
                               double velocity_range) {
  samples->least += SCHEME_ERROR * (range / samples->unit - samples->range);
  samples->range = range / samples->unit;
  if (!velocity || !(velocity_range > 0)) return CENTRA_OK;
  TRY(ALLOCATE(samples->velocity, samples->count));
  for (int j = 0; j < samples->count; j++) samples->velocity[j] = velocity[j] / velocity_range;
  return CENTRA_OK;
}

void samples_free(Samples *samples) {
  free(samples->values);
  free(samples->velocity);
  *samples = (Samples){0};
}
