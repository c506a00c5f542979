/* The least model that the kernels' headers can be compiled for: Burgers' equation in 1D. */
#ifndef CENTRA_TESTS_BURGERS_H
#define CENTRA_TESTS_BURGERS_H

#define CENTRA_CONTRACT 1
#define CENTRA_DIM 1
#define CENTRA_VARS 1
#include <centra/model.h>

static const CentraModelInfo model_info = {.fields = {"u"}};

CENTRA_INLINE CentraState model_flux(CentraPoint at, int axis, CentraState w) {
  return (void)at, (void)axis, (CentraState){{0.5 * w.c[0] * w.c[0]}};
}

CENTRA_INLINE CentraSpeeds model_speeds(CentraPoint at, int axis, CentraState w) {
  return (void)at, (void)axis, (CentraSpeeds){w.c[0], w.c[0]};
}

#endif
