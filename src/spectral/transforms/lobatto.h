/* Gauss-Lobatto nodes on [-1, 1], and the polynomial through values at them. */
#ifndef CENTRA_SPECTRAL_LOBATTO_H
#define CENTRA_SPECTRAL_LOBATTO_H

#include "base/error.h"

typedef enum { LOBATTO_LEGENDRE, LOBATTO_CHEBYSHEV } LobattoKind;

typedef struct {
  LobattoKind kind;
  int count;     /* of nodes and of coefficients: the degree plus one */
  double *nodes; /* rising from -1 to 1, exactly symmetric */
  /* Exact up to degree 2 count - 3. Chebyshev's integrate against 1/sqrt(1 - x^2), and add up to pi. */
  double *weights;
  struct LobattoWork *work;
} Lobatto;

/* `count` is at least 2. Call lobatto_destroy() whatever it returns. */
CentraStatus lobatto_create(LobattoKind kind, int count, Lobatto *lobatto);
void lobatto_destroy(Lobatto *lobatto);

/* Between values at the nodes and the coefficients of P_k or T_k, k = 0 .. count - 1. Input and output
 * may be the same array. Legendre takes count^2 operations, Chebyshev count log count. Both use
 * `work`, so a Lobatto serves one thread at a time. */
void lobatto_to_coefficients(const Lobatto *lobatto, const double *values, double *coefficients);
void lobatto_to_values(const Lobatto *lobatto, const double *coefficients, double *values);

#endif
