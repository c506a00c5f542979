#include "base/exact_sum.h"

#include <math.h>
#include <stdbool.h>
#include <string.h>

#include "base/cpu.h"

enum { LIMB_BITS = 32, LOWEST_EXPONENT = -1074, LANES = EXACT_SUM_LANES, BLOCK = 512, BLOCK_BITS = 9 };
static const int64_t LIMB_MASK = 0xFFFFFFFF;

void exact_sum_add_one(ExactSum *sum, double value) {
  uint64_t bits;
  memcpy(&bits, &value, sizeof bits);
  int biased = (int)(bits >> 52 & 0x7FF), position = biased ? biased - 1 : 0, shift = position % LIMB_BITS;
  uint64_t mantissa = (bits & ((1ULL << 52) - 1)) | (uint64_t)(biased != 0) << 52;
  uint64_t upper = mantissa >> (LIMB_BITS - shift);
  int64_t sign = bits >> 63 ? -1 : 1, *limb = sum->limb + position / LIMB_BITS;
  limb[0] += sign * (int64_t)(mantissa << shift & (uint64_t)LIMB_MASK);
  limb[1] += sign * ((int64_t)upper & LIMB_MASK);
  limb[2] += sign * (int64_t)(upper >> LIMB_BITS);
}

/* Leaves all limbs but the last in [0, 2^32), which is one form for each number. */
static void carry(ExactSum *sum) {
  for (int i = 0; i + 1 < EXACT_SUM_LIMBS; i++) {
    int64_t low = sum->limb[i] & LIMB_MASK;
    sum->limb[i + 1] += (sum->limb[i] - low) / (LIMB_MASK + 1);
    sum->limb[i] = low;
  }
}

/* `count` is a multiple of LANES, here and below; the lanes let the loops vectorise. */
static double largest_magnitude(const double *values, int count) {
  double lane[LANES] = {0}, largest = 0;
  for (int i = 0; i < count; i += LANES) {
#pragma GCC unroll 1
    for (int l = 0; l < LANES; l++) lane[l] = fabs(values[i + l]) > lane[l] ? fabs(values[i + l]) : lane[l];
  }
  for (int l = 0; l < LANES; l++) largest = lane[l] > largest ? lane[l] : largest;
  return largest;
}

/* Adding and removing a large power of two splits off leading parts whose sum has no rounding
 * error (Rump, Ogita and Oishi, 2008). Returns that sum and leaves the remainders. */
static double extract_leading_parts(double *values, int count, double power) {
  double lane[LANES] = {0}, total = 0;
  for (int i = 0; i < count; i += LANES) {
#pragma GCC unroll 1
    for (int l = 0; l < LANES; l++) {
      double leading = (values[i + l] + power) - power;
      lane[l] += leading;
      values[i + l] -= leading;
    }
  }
  for (int l = 0; l < LANES; l++) total += lane[l];
  return total;
}

VECTORISED static void add_block(ExactSum *sum, const double *values, int count) {
  double rest[BLOCK + LANES];
  memcpy(rest, values, (size_t)count * sizeof *rest);
  memset(rest + count, 0, LANES * sizeof *rest);
  int padded = (count + LANES - 1) / LANES * LANES;
  for (;;) {
    double largest = largest_magnitude(rest, padded);
    if (largest == 0) return;
    if (largest > 1e300) break; /* the power of two would overflow */
    exact_sum_add_one(sum, extract_leading_parts(rest, padded, ldexp(1, ilogb(largest) + BLOCK_BITS + 2)));
  }
  for (int i = 0; i < count; i++) exact_sum_add_one(sum, rest[i]);
}

void exact_sum_add(ExactSum *sum, const double *values, int count) {
  for (int first = 0; first < count; first += BLOCK)
    add_block(sum, values + first, count - first < BLOCK ? count - first : BLOCK);
}

/* Cuts each value into two parts with their digits in fixed places, so that plain sums of them are exact. */
VECTORISED double exact_sum_add_rounded(ExactSum *sum, double *values, int count, double size) {
  const double coarse = 0x1p12 * size, fine = 0x1p-16 * size;
  double high[LANES] = {0}, low[LANES] = {0}, most[LANES] = {0};
  memset(values + count, 0, LANES * sizeof *values);
  for (int i = 0; i < count; i += LANES) {
#pragma GCC unroll 1
    for (int l = 0; l < LANES; l++) {
      const double magnitude = fabs(values[i + l]), value = magnitude <= size ? values[i + l] : 0,
                   leading = (value + coarse) - coarse;
      high[l] += leading;
      low[l] += ((value - leading) + fine) - fine;
      most[l] = magnitude > most[l] ? magnitude : most[l];
    }
  }
  for (int l = 1; l < LANES; l++)
    high[0] += high[l], low[0] += low[l], most[0] = most[l] > most[0] ? most[l] : most[0];
  exact_sum_add_one(sum, high[0]);
  exact_sum_add_one(sum, low[0]);
  if (most[0] <= size) return most[0];
  for (int i = 0; i < count; i++) values[i] = fabs(values[i]) <= size ? 0 : values[i];
  exact_sum_add(sum, values, count);
  return most[0];
}

void exact_sum_merge(ExactSum *sum, const ExactSum *other) {
  for (int i = 0; i < EXACT_SUM_LIMBS; i++) sum->limb[i] += other->limb[i];
}

void exact_sum_negate(ExactSum *sum) {
  for (int i = 0; i < EXACT_SUM_LIMBS; i++) sum->limb[i] = -sum->limb[i];
}

void exact_sum_reduce(ExactSum *sums, int count, MPI_Comm comm) {
  MPI_Allreduce(MPI_IN_PLACE, sums, count * EXACT_SUM_LIMBS, MPI_INT64_T, MPI_SUM, comm);
  for (int i = 0; i < count; i++) carry(&sums[i]);
}

double exact_sum_value(const ExactSum *sum) {
  ExactSum magnitude = *sum;
  carry(&magnitude);
  bool negative = magnitude.limb[EXACT_SUM_LIMBS - 1] < 0;
  if (negative) exact_sum_negate(&magnitude);
  carry(&magnitude);
  double value = 0;
  for (int i = 0; i < EXACT_SUM_LIMBS; i++)
    value += ldexp((double)magnitude.limb[i], LOWEST_EXPONENT + LIMB_BITS * i);
  return negative ? -value : value;
}
