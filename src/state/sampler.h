/* Cell averages of the conserved variables, from formulas for the fields. */
#ifndef CENTRA_STATE_SAMPLER_H
#define CENTRA_STATE_SAMPLER_H

#include "formula/program.h"
#include "mesh/field.h"
#include "models/physics.h"

typedef struct {
  const Physics *physics;
  Program *program; /* one root per field; for a side of a gas, one more for its temperature */
  int points;       /* of the Gauss rule along each axis: 1, 2 or 3 */
} Sampler;

bool sampler_has_temperature(const Sampler *sampler);
/* At points. A formula may take the fields as they were. A temperature, which goes into the row after the
 * fields, sets the density, as that makes no sound; or the pressure, if the density has a formula. */
void sampler_evaluate(const Sampler *sampler, CentraLine line, double fields[][PIECE]);

/* For a segment of at most PIECE cells. Fields without a formula keep the values in `primitive`,
 * the rest of which is overwritten. */
void sampler_average(const Sampler *sampler, Segment segment, double time, double primitive[][PIECE],
                     double conserved[][PIECE]);

/* Describes what makes a formula NaN or infinite in cell i, as in "u is not finite, from 0/0,", and sets
 * *field to which. Or it is empty.
 */
Path sampler_find_origin(const Sampler *sampler, Segment segment, int i, double time, int *field);

/* Fields without a formula take the values that `field` holds. */
void sampler_fill(const Sampler *sampler, double time, Field *field);

#endif
