/* Sums of doubles without rounding, so that the order of the terms, and the partition, cannot matter. */
#ifndef CENTRA_BASE_EXACT_SUM_H
#define CENTRA_BASE_EXACT_SUM_H

#include <mpi.h>
#include <stdint.h>

enum { EXACT_SUM_LIMBS = 68, EXACT_SUM_LANES = 8 };

/* A fixed-point number in base 2^32 that spans the range of doubles. Starts as {0}. */
typedef struct {
  int64_t limb[EXACT_SUM_LIMBS];
} ExactSum;

/* The values must be finite. Here and below, at most 2^30 may be added or merged before the next
 * exact_sum_reduce(), and a run of up to 512 counts as about two. */
void exact_sum_add(ExactSum *sum, const double *values, int count);
/* Quicker for a few values. */
void exact_sum_add_one(ExactSum *sum, double value);
/* Quicker still for up to 512 values: those up to `size` are first rounded to some 2^-68 of it, each by
 * itself. Overwrites them and the EXACT_SUM_LANES after them, and returns their greatest magnitude. */
double exact_sum_add_rounded(ExactSum *sum, double *values, int count, double size);
void exact_sum_merge(ExactSum *sum, const ExactSum *other);
void exact_sum_negate(ExactSum *sum);
/* Collective. Adds up `count` sums across the ranks. */
void exact_sum_reduce(ExactSum *sums, int count, MPI_Comm comm);
/* Within one unit in the last place of the exact sum. */
double exact_sum_value(const ExactSum *sum);

#endif
