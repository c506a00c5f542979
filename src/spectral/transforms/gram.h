/* Gram's polynomials, which are orthonormal over the points 0 .. count - 1. */
#ifndef CENTRA_SPECTRAL_GRAM_H
#define CENTRA_SPECTRAL_GRAM_H

#include <math.h>

enum { GRAM_MOST_TERMS = 7 };

typedef struct {
  int count, terms;
  double constant, links[GRAM_MOST_TERMS];
} Gram;

static inline Gram gram_create(int count) {
  Gram gram = {count, count < GRAM_MOST_TERMS ? count : GRAM_MOST_TERMS, 1 / sqrt(count)};
  for (int k = 1; k < gram.terms; k++)
    gram.links[k] = k / 2.0 * sqrt(((double)count * count - k * k) / (4.0 * k * k - 1));
  return gram;
}

static inline void gram_at(const Gram *gram, double place, double values[GRAM_MOST_TERMS]) {
  double offset = place - (gram->count - 1) / 2.0, below = 0;
  values[0] = gram->constant;
  for (int k = 1; k < gram->terms; k++) {
    values[k] = (offset * values[k - 1] - gram->links[k - 1] * below) / gram->links[k];
    below = values[k - 1];
  }
}

#endif
