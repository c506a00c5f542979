/* The spectral viscosity method along one line of nodes: minus the derivative of the flux, less the damping.
 */
#ifndef CENTRA_SPECTRAL_VISCOSITY_H
#define CENTRA_SPECTRAL_VISCOSITY_H

#include "spectral/transforms/lobatto.h"

typedef struct LineOperator LineOperator;

/* For `count` nodes over `length`: those of `lobatto`, or with NULL equally spaced ones over a period.
 * `order` is the s of the damping k^(2s). Call line_operator_destroy() whatever it returns. */
CentraStatus line_operator_create(const Lobatto *lobatto, int count, double length, int order,
                                  LineOperator **self);
void line_operator_destroy(LineOperator *self);

/* `speed` scales the damping, and is the strength times the fastest wave speed. */
void line_operator_apply(LineOperator *self, const double *flux, const double *values, double speed,
                         double *rate);

#endif
