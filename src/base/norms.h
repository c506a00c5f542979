/* The mean, root-mean-square and maximum of the magnitude of many differences. */
#ifndef CENTRA_BASE_NORMS_H
#define CENTRA_BASE_NORMS_H

#include <math.h>

typedef struct {
  double l1, l2, max;
} Norms;

/* `sums` starts as {0}. A NaN is kept. */
static inline void norms_add_weighted(Norms *sums, double weight, double difference) {
  double size = fabs(difference);
  sums->l1 += weight * size;
  sums->l2 += weight * size * size;
  if (size > sums->max || isnan(size)) sums->max = size;
}

static inline void norms_add(Norms *sums, double difference) { norms_add_weighted(sums, 1, difference); }

static inline Norms norms_from_sums(Norms sums, double count) {
  return (Norms){sums.l1 / count, sqrt(sums.l2 / count), sums.max};
}

#endif
