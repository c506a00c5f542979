/* The model contract: what a C file defines to get every scheme compiled for its equation
 *
 *     u_t + f(u)_x + g(u)_y = Q_x + R_y + s(u).
 *
 * The file is compiled with CENTRA_DIM set to 1 or 2, and has this shape:
 *
 *     #define CENTRA_CONTRACT 1
 *     #define CENTRA_VARS 2
 *     #include <centra/model.h>
 *     static const CentraModelInfo model_info = {...};
 *     CENTRA_INLINE CentraState model_flux(...) {...}
 *     CENTRA_INLINE CentraSpeeds model_speeds(...) {...}
 *     #include <centra/kernels.h>
 *
 * For each optional function below, define its CENTRA_HAS_ macro before including this header.
 * `u` is a conserved state and `w` a primitive one; `axis` is 0 for x and 1 for y.
 * The functions must be pure, and must return on any input, NaN included: kernels also call them on
 * padding whose results they discard. They vectorise if they use only arithmetic, ?:, sqrt, fabs,
 * centra_min and centra_max.
 */
#ifndef CENTRA_MODEL_H
#define CENTRA_MODEL_H

#include <math.h>

#include "kernels/scalar.h"
#include "model_info.h"

#if !defined(CENTRA_CONTRACT) || CENTRA_CONTRACT < 1 || CENTRA_CONTRACT > CENTRA_NEWEST_CONTRACT
#error "define CENTRA_CONTRACT as a version of the model contract that this Centra knows"
#endif
#if !defined(CENTRA_DIM) || !defined(CENTRA_VARS)
#error "define CENTRA_DIM and CENTRA_VARS before including centra/model.h"
#endif
#ifndef CENTRA_TRACERS /* for built-in models only: see kernels/defaults.h */
#define CENTRA_TRACERS 0
#endif
#ifndef CENTRA_AUXILIARY
#define CENTRA_AUXILIARY 0
#endif
_Static_assert(CENTRA_VARS >= 1 && CENTRA_VARS <= CENTRA_MAX_VARS, "CENTRA_VARS is out of range");

/* Short loops must be unrolled before the loop along a row can be vectorised. */
#define CENTRA_UNROLLED(k, count) _Pragma("GCC unroll 32") for (int k = 0; (k) < (count); (k)++)
#define CENTRA_EACH(k) CENTRA_UNROLLED(k, CENTRA_VARS)
#define CENTRA_EACH_TRACER(k)                                                            \
  _Pragma("GCC unroll 32") for (int k = CENTRA_VARS - CENTRA_AUXILIARY - CENTRA_TRACERS; \
                                (k) < CENTRA_VARS - CENTRA_AUXILIARY; (k)++)

typedef struct {
  double c[CENTRA_VARS];
} CentraState;

typedef struct {
  double slowest, fastest;
} CentraSpeeds;

CENTRA_INLINE CentraState model_flux(CentraPoint at, int axis, CentraState w);

/* Bounds on the eigenvalues of the flux Jacobian. Both are NaN where there are no real ones. */
CENTRA_INLINE CentraSpeeds model_speeds(CentraPoint at, int axis, CentraState w);

#ifdef CENTRA_HAS_PRIMITIVE
/* The semi-discrete schemes limit the slopes of the primitive variables. Default: w = u. */
CENTRA_INLINE CentraState model_primitive(CentraPoint at, CentraState u);
CENTRA_INLINE CentraState model_conserved(CentraPoint at, CentraState w);
#endif

#ifdef CENTRA_HAS_POSITIVE
/* The quantity named model_info.positive[which]. A state is admissible while all are above zero. */
CENTRA_INLINE double model_positive(CentraPoint at, int which, CentraState w);
#endif

#ifdef CENTRA_HAS_SOURCE
CENTRA_INLINE CentraState model_source(CentraPoint at, CentraState w);
#endif

#ifdef CENTRA_HAS_DIFFUSION
/* Q or R, from the primitive variables and their derivatives along x and y. */
CENTRA_INLINE CentraState model_diffusion(CentraPoint at, int axis, CentraState w, CentraState w_x,
                                          CentraState w_y);
#endif

#ifdef CENTRA_HAS_HOOP
/* For a curved grid.geometry, whose radius is the last axis. For each variable that a wall across the radius
 * reverses, the part of its flux that is the same in all directions, such as a pressure; 0 for the others. */
CENTRA_INLINE CentraState model_hoop(CentraPoint at, CentraState w);
#endif

#ifdef CENTRA_HAS_SPEEDS_BETWEEN
/* Bounds over all states between two, for a non-convex flux. Default: those of the two ends. */
CENTRA_INLINE CentraSpeeds model_speeds_between(CentraPoint at, int axis, CentraState left,
                                                CentraState right);
#endif

#endif
