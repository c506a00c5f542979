/* The formulas that kernels/two_media.h needs of a typed model. */
#ifndef CENTRA_TYPED_MEDIA_H
#define CENTRA_TYPED_MEDIA_H

#include "typed/equation.h"

/* The inputs of the tilt, by their order; after them come the x and y of the right side. */
enum { TILT_LEFT, TILT_RIGHT, TILT_LEFT_WEIGHT, TILT_RIGHT_WEIGHT, TILT_RESIDUAL, TILT_PLACE };

/* (L - R) (L + R)^-1 residual, where L and R are the two sides' du/dw with their rows weighted. */
CentraStatus media_tilt(Equation *equation, Formula *tilt);

/* For an equation in a layered model that has a product and no flux along the axis, the summed sizes of the
 * product's coefficients; else 1. */
CentraStatus media_row_sizes(Equation *equation, int axis, Formula *sizes);

#endif
