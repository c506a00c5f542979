/* Piecewise polynomials that have given jumps in their value and derivatives at one place, and whose
 * modes are known exactly: Bernoulli polynomials over a period, and powers cut off at the place over an
 * interval. Their variable is the angle over a period, and its cosine over an interval.
 */
#ifndef CENTRA_SPECTRAL_SINGULAR_H
#define CENTRA_SPECTRAL_SINGULAR_H

#include "spectral/series/series.h"

enum { SINGULAR_ORDERS = 13 };

typedef struct {
  double angle;
  int first, last;               /* the orders in use */
  double jumps[SINGULAR_ORDERS]; /* of each derivative, as the variable rises */
} Singularity;

double singular_value(const Series *series, const Singularity *point, double angle);

/* Steps through the modes of the functions with a unit jump in one derivative. Order -1 is a delta. */
typedef struct {
  const Series *series;
  double angle;
  int order;
  double *modes;   /* of a polynomial series */
  double means[2]; /* mode 0 of this order and of the one before */
} UnitJump;

/* Call unit_jump_free() whatever it returns. */
CentraStatus unit_jump_create(const Series *series, UnitJump *unit);
void unit_jump_free(UnitJump *unit);
/* Goes to order -1 at this angle. */
void unit_jump_start(UnitJump *unit, double angle);
void unit_jump_integrate(UnitJump *unit);
double complex unit_jump_mode(const UnitJump *unit, int k);

/* Takes the modes of `count` singularities from those of the series. */
CentraStatus singular_subtract(Series *series, const Singularity *points, int count);

#endif
