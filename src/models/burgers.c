/* Burgers' equation, with the flux u^2/2 along each axis. */
#define CENTRA_CONTRACT 1
#define CENTRA_VARS 1
#include <centra/model.h>

static const CentraModelInfo model_info = {
    .name = "burgers",
    .help = "u_t + (u^2/2)_x + (u^2/2)_y = 0",
    .fields = {"u"},
};

CENTRA_INLINE CentraState model_flux(CentraPoint at, int axis, CentraState w) {
  (void)at, (void)axis;
  return (CentraState){{0.5 * w.c[0] * w.c[0]}};
}

CENTRA_INLINE CentraSpeeds model_speeds(CentraPoint at, int axis, CentraState w) {
  (void)at, (void)axis;
  return (CentraSpeeds){w.c[0], w.c[0]};
}

#include <centra/kernels.h>
