/* Cell averages of the conserved variables, from formulas for the fields. */
#ifndef CENTRA_GRID_SAMPLER_H
#define CENTRA_GRID_SAMPLER_H

#include "formula/program.h"
#include "grid/field.h"

typedef struct {
  const Grid *grid;
  const Physics *physics;
  Program *program; /* one root per field */
  int points;       /* of the Gauss rule along each axis: 1, 2 or 3 */
} Sampler;

/* For a segment of at most PIECE cells. Fields without a formula keep the values in `primitive`,
 * the rest of which is overwritten. */
void sampler_average(const Sampler *sampler, Segment segment, double time, double primitive[][PIECE],
                     double conserved[][PIECE]);

/* Fields without a formula take the values that `field` holds. */
void sampler_fill(const Sampler *sampler, double time, Field *field);

#endif
