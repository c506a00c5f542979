/* Totals and extremes over the whole grid, the same to the bit on any partition. */
#ifndef CENTRA_STATE_STATISTICS_H
#define CENTRA_STATE_STATISTICS_H

#include "base/exact_sum.h"
#include "mesh/field.h"
#include "models/physics.h"

typedef struct {
  double total[CENTRA_MAX_VARS];                        /* integrals of the conserved variables */
  double least[CENTRA_MAX_VARS], most[CENTRA_MAX_VARS]; /* of the fields */
} Statistics;

/* Collective. */
Statistics statistics_of(const Field *state, const Physics *physics, double time);

/* Collective. The sums of the cells' values, or of their magnitudes, in units of a cell's volume. */
void statistics_sums(const Field *state, bool magnitudes, double *totals);

/* Adds the values of a segment, each by the share of a cell that it stands for. */
void statistics_add(Segment segment, const double *cells, bool magnitudes, ExactSum *sum);

#endif
