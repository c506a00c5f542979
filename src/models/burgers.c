/* Burgers' equation, with the flux u^2/2 along each axis. */
#define CENTRA_CONTRACT 1
#define CENTRA_VARS 1
#define CENTRA_HAS_DIFFUSION
#define CENTRA_HAS_QUASILINEAR
#define CENTRA_STEEPENS
#include <centra/model.h>

#include "viscosity.h"

static const CentraModelInfo model_info = {
    .name = "burgers",
    .help = "u_t + (u^2/2)_x + (u^2/2)_y = viscosity Lap u",
    .fields = {"u"},
    .parameters = {VISCOSITY_PARAMETER},
    VISCOSITY_INFO,
};

CENTRA_INLINE CentraState model_flux(CentraPoint at, int axis, CentraState w) {
  (void)at, (void)axis;
  return (CentraState){{0.5 * w.c[0] * w.c[0]}};
}

CENTRA_INLINE CentraSpeeds model_speeds(CentraPoint at, int axis, CentraState w) {
  (void)at, (void)axis;
  return (CentraSpeeds){w.c[0], w.c[0]};
}

CENTRA_INLINE CentraState model_quasilinear(CentraPoint at, int axis, CentraState w, CentraState dw) {
  (void)at, (void)axis;
  return (CentraState){{w.c[0] * dw.c[0]}};
}

#include <centra/kernels.h>
