/* Formulas of the fields and their slopes, evaluated in the cells for output. */
#ifndef CENTRA_STATE_DERIVED_H
#define CENTRA_STATE_DERIVED_H

#include "mesh/field.h"
#include "models/physics.h"

/* Its inputs after the coordinates are the fields, their slopes along x, those along y, and the speed of
 * sound. Starts as {0}. */
typedef struct {
  Program *program;
  int count;
  char names[CENTRA_MAX_VARS][64];
  bool sloped; /* it takes slopes */
} Derived;

enum { DERIVED_MOST_INPUTS = 3 * CENTRA_MAX_VARS + 1 };
typedef double DerivedInputs[DERIVED_MOST_INPUTS][PIECE];

/* Of the parabola through three points, at the one numbered `at`. */
double parabola_slope(const double places[3], const double values[3], int at);

/* `fields` has its ghost cells filled, if slopes are wanted. Those are of second order, and one-sided at a
 * side. */
void derived_load(const Field *fields, Segment segment, bool sloped, DerivedInputs inputs);
/* With the fields, and any slopes, in `inputs`. */
void derived_evaluate(const Derived *derived, const Physics *physics, CentraLine line, DerivedInputs inputs,
                      Piece values);

/* Into the variables of `out`. */
void derived_fill(const Derived *derived, const Physics *physics, const Field *fields, double time,
                  Field *out);
/* Collective. Over the domain, and the same on any partition; NaN for a formula that is not finite
 * everywhere. */
void derived_integrate(const Derived *derived, const Physics *physics, const Field *fields, double time,
                       double *integrals);

#endif
