/* The functions of formulas. Unlike those of the C library, they vectorise, and give the same bits on every
 * processor: they have no branch and no table, and use only operations that IEEE 754 defines exactly.
 * Functions of one argument begin with the same steps, which the compiler then takes once.
 *
 * Zeros, infinities and NaN give what C gives. tests/unit/test_elementary.c holds each function's error.
 *
 * Each series interpolates the function that its comment names, at the Chebyshev points of the stated range:
 * mpmath.chebyfit() at 90 digits, rounded to double. A range that rounding can overstep was widened by 0.1%.
 *
 * See "Elementary functions" in docs/methods.md.
 */
#ifndef CENTRA_KERNELS_ELEMENTARY_H
#define CENTRA_KERNELS_ELEMENTARY_H

#include "elementary/error_function.h"
#include "elementary/hyperbolic.h"
#include "elementary/power.h"
#include "elementary/trigonometric.h"

#endif
