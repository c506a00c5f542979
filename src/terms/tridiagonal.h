/* Solves shift * u - (the second difference of u) = f on lines that lie side by side: cell j of line i is at
 * [j * lines + i]. Each has a shift of its own, and its bits do not depend on the other lines. */
#ifndef CENTRA_TERMS_TRIDIAGONAL_H
#define CENTRA_TERMS_TRIDIAGONAL_H

#include <stdbool.h>

#include "spectral/transforms/line_modes.h"

/* Starts as {0}. */
typedef struct {
  int lines, length;
  bool cyclic;      /* the last cell is then eliminated apart from the others, which form a chain */
  bool singular;    /* the first line is */
  double *inverse;  /* of the pivots */
  double *response; /* of the chain to the last cell of a cyclic line */
} Tridiagonal;

/* The shifts are positive, but the first may be 0. Call tridiagonal_free() whatever it returns. */
CentraStatus tridiagonal_create(int lines, int length, const LineEnd ends[2], const double *shifts,
                                Tridiagonal *self);
void tridiagonal_free(Tridiagonal *self);

/* Replaces the values by u, for f = factor * values. On a singular line, f and u lose their means. */
void tridiagonal_solve(const Tridiagonal *self, double factor, double *values);

#endif
