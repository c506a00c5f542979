/* Limiters on plain numbers, which need no model. */
#ifndef CENTRA_KERNELS_SCALAR_H
#define CENTRA_KERNELS_SCALAR_H

#include <math.h>

#define CENTRA_INLINE static inline __attribute__((always_inline, unused))

/* Unlike fmin and fmax, these vectorise. They return `b` if either argument is NaN. */
CENTRA_INLINE double centra_min(double a, double b) { return a < b ? a : b; }
CENTRA_INLINE double centra_max(double a, double b) { return a > b ? a : b; }

/* The median of a, b and zero. */
CENTRA_INLINE double centra_minmod(double a, double b, double zero) {
  return centra_max(centra_min(a, b), centra_min(centra_max(a, b), zero));
}

/* Over five values in a line: the summed sizes of their first and of their third differences. */
typedef struct {
  double first, third;
} CentraVariation;

CENTRA_INLINE CentraVariation centra_variation(double a, double b, double c, double d, double e) {
  double far_back = b - a, back = c - b, ahead = d - c, far_ahead = e - d, bend = ahead - back;
  return (CentraVariation){(fabs(far_back) + fabs(far_ahead)) + (fabs(back) + fabs(ahead)),
                           fabs(bend - (back - far_back)) + fabs((far_ahead - ahead) - bend)};
}

/* Wiggles smaller than this, relative to the data, are not taken for jumps. */
#define CENTRA_NOISE 1e-6

/* How far a polynomial of high degree can be trusted: 1 on data that are resolved, as a sine is by
 * 14 cells, and 0 near a jump or a kink. A ratio of differences, so it has no unit. */
CENTRA_INLINE double centra_trust(CentraVariation variation, double size) {
  double roughness = variation.third / (variation.first + (CENTRA_NOISE * size + 1e-300));
  return centra_min(centra_max(2 - 10 * roughness, 0), 1);
}

#endif
