/* Linear advection at a constant velocity. */
#define CENTRA_CONTRACT 1
#define CENTRA_VARS 1
#define CENTRA_LINEAR
#define CENTRA_HAS_DIFFUSION
#include <centra/model.h>

#include "viscosity.h"

enum { VELOCITY = 1 };

static const CentraModelInfo model_info = {
    .name = "advection",
    .help = "u_t + velocity_x u_x + velocity_y u_y = viscosity Lap u",
    .fields = {"u"},
    VISCOSITY_INFO,
    .parameters = {VISCOSITY_PARAMETER,
                   {.name = "velocity_x", .preset = "1", .help = "velocity along x"},
                   {.name = CENTRA_DIM == 2 ? "velocity_y" : NULL,
                    .preset = "1",
                    .help = "velocity along y"}},
};

CENTRA_INLINE CentraState model_flux(CentraPoint at, int axis, CentraState w) {
  return (CentraState){{at.parameter[VELOCITY + axis] * w.c[0]}};
}

CENTRA_INLINE CentraSpeeds model_speeds(CentraPoint at, int axis, CentraState w) {
  (void)w;
  return (CentraSpeeds){at.parameter[VELOCITY + axis], at.parameter[VELOCITY + axis]};
}

#include <centra/kernels.h>
