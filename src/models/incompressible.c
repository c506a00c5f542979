/* Incompressible 2D flow in vorticity form: Lap psi = -vorticity, and (u, v) = (psi_y, -psi_x). */
#define CENTRA_CONTRACT 1
#define CENTRA_VARS 4
#define CENTRA_AUXILIARY 3
#define CENTRA_POTENTIAL 1
#define CENTRA_STREAM_FUNCTION
#define CENTRA_HAS_FACE
#define CENTRA_HAS_DIFFUSION
#include <centra/model.h>

#include "viscosity.h"

enum { VORTICITY, STREAM, VELOCITY };

static const CentraModelInfo model_info = {
    .name = "incompressible",
    .help = "2D flow of constant density, in vorticity form",
    .fields = {"vorticity", "psi", "u", "v"},
    .parameters = {VISCOSITY_PARAMETER},
    VISCOSITY_INFO,
    .has_walls = true,
    .odd = {{true, true, true, false}, {true, true, false, true}},
};

CENTRA_INLINE CentraState model_flux(CentraPoint at, int axis, CentraState w) {
  return (void)at, (CentraState){{w.c[VELOCITY + axis] * w.c[VORTICITY]}};
}

CENTRA_INLINE CentraSpeeds model_speeds(CentraPoint at, int axis, CentraState w) {
  return (void)at, (CentraSpeeds){w.c[VELOCITY + axis], w.c[VELOCITY + axis]};
}

CENTRA_INLINE double model_charge(CentraPoint at, CentraState u) { return (void)at, -u.c[VORTICITY]; }

/* The mean of two cells' central differences of psi: such face velocities have no divergence. */
CENTRA_INLINE void model_face(CentraPoint at, int axis, CentraState *left, CentraState *right) {
  (void)at;
  left->c[VELOCITY + axis] = right->c[VELOCITY + axis] =
      0.5 * (left->c[VELOCITY + axis] + right->c[VELOCITY + axis]);
}

#include <centra/kernels.h>
