/* Limiters on plain numbers, which need no model. */
#ifndef CENTRA_KERNELS_SCALAR_H
#define CENTRA_KERNELS_SCALAR_H

#include <math.h>
#include <stdbool.h>

#define CENTRA_INLINE static inline __attribute__((always_inline, unused))

/* Unlike fmin and fmax, these vectorise. They return `b` if either argument is NaN. */
CENTRA_INLINE double centra_min(double a, double b) { return a < b ? a : b; }
CENTRA_INLINE double centra_max(double a, double b) { return a > b ? a : b; }

/* The greatest of `most` and the values' magnitudes, in lanes so that the loop vectorises. It passes over a
 * NaN among the values. */
static inline double centra_greatest(const double *values, int count, double most) {
  enum { LANES = 8 };
  double lanes[LANES] = {0};
  int i = 0;
  for (; i + LANES <= count; i += LANES) {
#pragma GCC unroll 1
    for (int l = 0; l < LANES; l++) lanes[l] = centra_max(fabs(values[i + l]), lanes[l]);
  }
  for (; i < count; i++) most = centra_max(fabs(values[i]), most);
  for (int l = 0; l < LANES; l++) most = centra_max(lanes[l], most);
  return most;
}

/* The median of a, b and zero. */
CENTRA_INLINE double centra_minmod(double a, double b, double zero) {
  return centra_max(centra_min(a, b), centra_min(centra_max(a, b), zero));
}

/* On the two faces of a cell. */
typedef struct {
  double lower, upper;
} CentraProfile;

/* Of the cell between two radii, where areas grow as the radius to the power `curvature`, 1 or 2: its volume
 * over its width. See "Curved geometry" in docs/methods.md. */
CENTRA_INLINE double centra_shell_area(int curvature, double radius) {
  return curvature == 2 ? radius * radius : radius;
}

CENTRA_INLINE double centra_shell_volume(int curvature, double inner, double outer) {
  return curvature == 2 ? (inner * inner + inner * outer + outer * outer) / 3 : 0.5 * (inner + outer);
}

/* How much of a cell's weight its pressure holds up, from the pressures in it and its two neighbours. That is
 * all of it in any column at rest, and none in gas that falls freely, however cold. */
CENTRA_INLINE double centra_held_weight(double weight, const double pressure[3], double zero) {
  return centra_minmod(weight, 4 * centra_minmod(pressure[1] - pressure[0], pressure[2] - pressure[1], zero),
                       zero);
}

/* The faces of a cell of mean 1 in which the values grow as exp(z x): x coth x -+ x, with x = z / 2, by
 * Lambert's continued fraction. A cell counts for at most 4 scale heights, as far as that is close. See
 * "Gravity" in docs/methods.md. */
CENTRA_INLINE CentraProfile centra_isothermal(double z) {
  const double x = centra_max(-2, centra_min(0.5 * z, 2)), square = x * x;
  const double middle = (945 + square * (420 + 15 * square)) / (945 + square * (105 + square));
  return (CentraProfile){middle - x, middle + x};
}

/* Over five values in a line: the summed sizes of their first and of their third differences. */
typedef struct {
  double first, third;
} CentraVariation;

CENTRA_INLINE CentraVariation centra_variation(double a, double b, double c, double d, double e) {
  double far_back = b - a, back = c - b, ahead = d - c, far_ahead = e - d, curvature = ahead - back;
  return (CentraVariation){(fabs(far_back) + fabs(far_ahead)) + (fabs(back) + fabs(ahead)),
                           fabs(curvature - (back - far_back)) + fabs((far_ahead - ahead) - curvature)};
}

/* Wiggles smaller than this, relative to the data, are not taken for jumps. */
#define CENTRA_NOISE 1e-6

/* The weight of a polynomial of high degree: 1 on data that are resolved, as a sine is by 15 cells, and 0
 * near a jump or a kink. A ratio of differences, so it has no unit. See "Smoothness indicator" in
 * docs/methods.md. */
CENTRA_INLINE double centra_smoothness(CentraVariation variation, double size) {
  double roughness = variation.third / (variation.first + (CENTRA_NOISE * size + 1e-300));
  return centra_min(centra_max(2 - 10 * roughness, 0), 1);
}

#endif
