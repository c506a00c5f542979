/* Equally spaced samples, with the scales by which their edges are judged. Places count samples. */
#ifndef CENTRA_SPECTRAL_SAMPLES_H
#define CENTRA_SPECTRAL_SAMPLES_H

#include <stdbool.h>

#include "base/error.h"

/* In parts of the range: smaller jumps are put down to these. */
#define SCHEME_ERROR 0.02
#define PRINTING_ERROR 2e-4

typedef struct {
  int count;
  double *values;   /* in the unit below, as are all sizes here */
  double unit;      /* a power of two near the range, so that no square overflows */
  double range;     /* from the lowest value to the highest */
  double noise;     /* the deviation of independent errors */
  int noise_order;  /* of the differences that show it best */
  double rounding;  /* the step to which the values are rounded, where it shows; else 0 */
  double least;     /* a smaller jump is not listed */
  bool periodic;    /* the first sample follows the last */
  bool wraps;       /* and a jump may lie between the two */
  bool captured;    /* they come from a shock-capturing scheme: no noise, and every jump is smeared */
  double *velocity; /* along the line and in parts of its range, if they are of a fluid; else NULL */
} Samples;

/* Call samples_free() whatever it returns. */
CentraStatus samples_create(const double *values, int count, bool captured, Samples *samples);
/* Tells captured samples the range of the field that they are a line of, and for a fluid the velocity. */
CentraStatus samples_set_field(Samples *samples, double range, const double *velocity, double velocity_range);
void samples_free(Samples *samples);

static inline int sample_index(const Samples *samples, int j) {
  return j >= 0 && j < samples->count ? j : (j % samples->count + samples->count) % samples->count;
}

/* These take any index, and count it round the period. */
static inline double sample_at(const Samples *samples, int j) {
  return samples->values[sample_index(samples, j)];
}
static inline double sample_step(const Samples *samples, int j) {
  return sample_at(samples, j + 1) - sample_at(samples, j);
}

enum { SAMPLES_MOST_ORDER = 16 };

/* The difference of the samples from `first` to first + order, scaled so that noise keeps its size. */
double samples_difference(const Samples *samples, int first, int order);

/* The noise around sample j: more than the usual, if it is clearly stronger there. */
double samples_noise_near(const Samples *samples, int j);

/* Both reorder the numbers, of which there must be one at least. */
double median_of(double *numbers, int count);
/* The standard deviation about the median, as if the outliers were not there. Overwrites the numbers. */
double spread_of(double *numbers, int count);

#endif
