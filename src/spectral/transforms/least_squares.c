/* Householder's method, as the columns are powers and close to dependent. */
#include "spectral/transforms/least_squares.h"

#include <math.h>
#include <stddef.h>

/* Free of overflow and underflow. */
static double length_of(const double *vector, int count) {
  double largest = 0, sum = 0;
  for (int i = 0; i < count; i++) largest = fabs(vector[i]) > largest ? fabs(vector[i]) : largest;
  for (int i = 0; i < count; i++)
    sum += largest > 0 ? (vector[i] / largest) * (vector[i] / largest) : vector[i];
  return largest * sqrt(sum);
}

/* Clears the pivot's column below it, and applies the same reflection to the `others` columns after. */
static void reflect(double *pivot, int count, ptrdiff_t stride, int others) {
  double length = copysign(length_of(pivot, count), *pivot);
  for (int i = 0; i < count; i++) pivot[i] /= length;
  *pivot += 1;
  for (int n = 1; n <= others; n++) {
    double *column = pivot + n * stride, product = 0;
    for (int i = 0; i < count; i++) product += pivot[i] * column[i];
    product /= *pivot;
    for (int i = 0; i < count; i++) column[i] -= product * pivot[i];
  }
  *pivot = -length;
}

double least_squares(double *matrix, int rows, int unknowns, double *solution) {
  ptrdiff_t stride = rows;
  for (int n = 0; n < unknowns; n++) reflect(matrix + n * stride + n, rows - n, stride, unknowns - n);
  const double *right = matrix + unknowns * stride;
  for (int n = unknowns - 1; n >= 0; n--) {
    double rest = right[n];
    for (int m = n + 1; m < unknowns; m++) rest -= matrix[m * stride + n] * solution[m];
    solution[n] = rest / matrix[n * stride + n];
    if (!isfinite(solution[n])) return NAN;
  }
  return rows > unknowns ? length_of(right + unknowns, rows - unknowns) / sqrt(rows - unknowns) : 0;
}
