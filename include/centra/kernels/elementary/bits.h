/* What the elementary functions are made of: bits, choices without a branch, exact sums, and series. */
#ifndef CENTRA_KERNELS_ELEMENTARY_BITS_H
#define CENTRA_KERNELS_ELEMENTARY_BITS_H

#include <stdint.h>

#include "../scalar.h"

typedef union {
  double value;
  uint64_t bits;
} CentraWord;

CENTRA_INLINE uint64_t centra_bits(double x) { return (CentraWord){.value = x}.bits; }
CENTRA_INLINE double centra_from_bits(uint64_t bits) { return (CentraWord){.bits = bits}.value; }

CENTRA_INLINE double centra_by_mask(uint64_t mask, double set, double clear) {
  return centra_from_bits((centra_bits(set) & mask) | (centra_bits(clear) & ~mask));
}

/* GCC makes a branch of ?:, and copies into its arms what should be shared. */
CENTRA_INLINE double centra_pick(bool condition, double then, double otherwise) {
  return centra_by_mask(-(uint64_t)condition, then, otherwise);
}

/* -x if the top bit of `sign` is set. */
CENTRA_INLINE double centra_flip(double x, uint64_t sign) {
  return centra_from_bits(centra_bits(x) ^ (sign & 0x8000000000000000));
}

/* It keeps a NaN. */
CENTRA_INLINE double centra_limit_size(double x, double most) {
  return centra_pick(fabs(x) > most, copysign(most, x), x);
}

/* The leading bits of x, so that products of such numbers are exact. */
CENTRA_INLINE double centra_leading(double x, int bits) {
  return centra_from_bits(centra_bits(x) & UINT64_MAX << (53 - bits));
}

/* Adding this rounds a number below 2^51 to a whole one, which is then in the low bits of the sum. */
#define CENTRA_ROUNDER 0x1.8p52

CENTRA_INLINE double centra_nearest(double x) { return (x + CENTRA_ROUNDER) - CENTRA_ROUNDER; }

/* 2^n, with n rounded, from -1022 to 1023. */
CENTRA_INLINE double centra_two_to(double n) {
  return centra_from_bits(centra_bits(n + (CENTRA_ROUNDER + 1023)) << 52);
}

/* x 2^n for a whole n. In two steps, it reaches the subnormal numbers and infinity. */
CENTRA_INLINE double centra_times_two_to(double x, double n) {
  const double half = centra_nearest(0.5 * n);
  return x * centra_two_to(half) * centra_two_to(n - half);
}

/* A number as a sum of two, for more than double precision. */
typedef struct {
  double high, low;
} CentraPair;

/* Exact if `large` is zero or no smaller than `small` in size. */
CENTRA_INLINE CentraPair centra_pair_sum(double large, double small) {
  const double sum = large + small;
  return (CentraPair){sum, (large - sum) + small};
}

/* c[0] + c[1] x + ..., by Horner's rule in x^2, whose chain of operations is half as long. Up to 24 terms:
 * Clang unrolls a loop well only if it knows the length before inlining. */
CENTRA_INLINE double centra_series(double x, const double *c, int count) {
  const double square = x * x;
  double sum = count % 2 ? c[count - 1] : c[count - 2] + c[count - 1] * x;
  _Pragma("GCC unroll 16") for (int n = 20; n >= 0; n -= 2) {
    if (n + 2 < count) sum = (c[n] + c[n + 1] * x) + square * sum;
  }
  return sum;
}
#define CENTRA_SERIES(x, c) centra_series(x, c, (int)(sizeof(c) / sizeof *(c)))

#endif
