#include "base/matrix.h"

#include <complex.h>
#include <math.h>
#include <string.h>

static void swap(double *a, double *b) {
  double kept = *a;
  *a = *b;
  *b = kept;
}

bool matrix_solve(int size, double *matrix, double *vector) {
  for (int column = 0; column < size; column++) {
    const double *pivots = matrix + column * size;
    int best = column;
    for (int row = column + 1; row < size; row++) best = fabs(pivots[row]) > fabs(pivots[best]) ? row : best;
    if (!(fabs(pivots[best]) > 0)) return false;
    for (int l = column; l < size; l++) swap(&matrix[l * size + column], &matrix[l * size + best]);
    swap(&vector[column], &vector[best]);
    for (int row = column + 1; row < size; row++) {
      double factor = pivots[row] / pivots[column];
      for (int l = column + 1; l < size; l++) matrix[l * size + row] -= factor * matrix[l * size + column];
      vector[row] -= factor * vector[column];
    }
  }
  for (int column = size - 1; column >= 0; column--) {
    vector[column] /= matrix[column * size + column];
    for (int row = 0; row < column; row++) vector[row] -= matrix[column * size + row] * vector[column];
  }
  return true;
}

typedef double complex Square[LARGEST_MATRIX * LARGEST_MATRIX];

/* a = shift + factor * a * b. Returns the size of its largest entry. */
static double multiply(int size, double complex *a, const double complex *b, double factor, double shift) {
  Square product;
  double largest = 0;
  for (int n = 0; n < size * size; n++) {
    double complex sum = 0;
    for (int l = 0; l < size; l++) sum += a[l * size + n % size] * b[n / size * size + l];
    product[n] = factor * sum + (n % size == n / size ? shift : 0);
    largest = fmax(largest, fabs(creal(product[n])) + fabs(cimag(product[n])));
  }
  memcpy(a, product, (size_t)(size * size) * sizeof *a);
  return largest;
}

/* The logarithm of the spectral radius, as the growth of the norm of high powers. Overwrites the matrix. */
static double log_spectral_radius(int size, double complex *power, int squarings) {
  double growth = 0, largest = 1;
  for (int n = 1; n <= squarings && largest > 0; n++) {
    largest = multiply(size, power, power, 1 / largest / largest, 0);
    growth += ldexp(log(largest), -n);
  }
  return growth;
}

/* exp(i A t) grows exponentially if and only if A has an eigenvalue that is not real. Unlike the
 * characteristic polynomial, this stays well conditioned where eigenvalues coincide. */
bool matrix_has_complex_eigenvalue(int size, const double *matrix) {
  enum { TERMS = 14 };
  Square generator, power;
  for (int n = 0; n < size * size; n++) power[n] = matrix[n];
  /* What round-off makes of a multiple eigenvalue at zero must not count as the scale. */
  double scale = 0;
  for (int n = 0; n < size * size; n++) scale += fabs(matrix[n] * matrix[n % size * size + n / size]);
  scale = fmax(sqrt(scale), exp(log_spectral_radius(size, power, 5)));
  if (!(scale > 0)) return false;
  for (int n = 0; n < size * size; n++) {
    generator[n] = I * (matrix[n] / scale);
    power[n] = n % size == n / size;
  }
  for (int term = TERMS; term > 0; term--) multiply(size, power, generator, 1.0 / term, 1);
  return log_spectral_radius(size, power, 16) > 5e-3;
}
