/* How a typed flux that is not convex bounds its wave speeds between two states: see kernels/nonconvex.h. */
#ifndef CENTRA_TYPED_FAN_H
#define CENTRA_TYPED_FAN_H

#include "base/text.h"
#include "typed/equation.h"

/* Defines model_speeds_between(), with the cheapest bound that holds along each axis. */
CentraStatus fan_emit(Text *code, Equation *equation);

#endif
