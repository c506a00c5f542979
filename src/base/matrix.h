/* Small dense matrices, stored by columns. */
#ifndef CENTRA_BASE_MATRIX_H
#define CENTRA_BASE_MATRIX_H

#include <stdbool.h>

enum { LARGEST_MATRIX = 32 };

/* Overwrites `vector` with the solution, and the matrix too. False if that is singular. */
bool matrix_solve(int size, double *matrix, double *vector);

/* Whether an eigenvalue is clearly not real: by more than about 1% of the largest. */
bool matrix_has_complex_eigenvalue(int size, const double *matrix);

#endif
