/* The compressible Navier-Stokes equations of an ideal gas, with constant viscosity and no bulk viscosity. */
#define CENTRA_HAS_DIFFUSION
#define CENTRA_HAS_CURVED_STRESS
enum { VISCOSITY = 1, PRANDTL, GRAVITY };
#include "ideal_gas.h"

static const CentraModelInfo model_info = {
    .name = "navier-stokes",
    .help = "an ideal gas with viscosity and heat conduction",
    GAS_INFO,
    .positive = {"density rho", "pressure p"},
    .parameters = {GAMMA_PARAMETER,
                   {.name = "viscosity",
                    .help = "dynamic viscosity",
                    .bounded = true,
                    .or_equal = true,
                    .enables_diffusion = true},
                   {.name = "prandtl", .preset = "0.72", .help = "Prandtl number", .bounded = true},
                   GRAVITY_PARAMETERS},
    .diffuses = {false, true, true, CENTRA_DIM == 2},
};

CENTRA_INLINE CentraState model_diffusion(CentraPoint at, int axis, CentraState w, CentraState w_x,
                                          CentraState w_y) {
  const double viscosity = at.parameter[VISCOSITY], gamma = at.parameter[GAMMA], volume = 1 / w.c[DENSITY];
  const CentraState gradient[2] = {w_x, w_y};
  double expansion = w_x.c[VELOCITY] + (CENTRA_DIM == 2 ? w_y.c[VELOCITY + 1] : 0);
  CentraState flux = {{0}};
  CENTRA_UNROLLED(d, CENTRA_DIM) {
    double strain = gradient[axis].c[VELOCITY + d] + gradient[d].c[VELOCITY + axis];
    flux.c[MOMENTUM + d] = viscosity * (d == axis ? strain - (2.0 / 3) * expansion : strain);
  }
  double warming = volume * (gradient[axis].c[PRESSURE] -
                             w.c[PRESSURE] * volume * gradient[axis].c[DENSITY]); /* of p / rho */
  flux.c[ENERGY] = dot(flux, w) + viscosity * gamma / ((gamma - 1) * at.parameter[PRANDTL]) * warming;
  return flux;
}

/* Rings that grow expand the gas, and they stretch at the rate `strain`, not at that of the radial gradient.
 */
CENTRA_INLINE void model_curved_stress(CentraPoint at, int axis, CentraState w, int curvature, double strain,
                                       double radial_gradient, CentraState *flux, CentraState *hoop) {
  const double bulk = -(2.0 / 3) * at.parameter[VISCOSITY], stress = bulk * curvature * strain;
  flux->c[MOMENTUM + axis] += stress;
  flux->c[ENERGY] += stress * w.c[VELOCITY + axis];
  hoop->c[MOMENTUM + CENTRA_DIM - 1] += stress + bulk * (radial_gradient - strain);
}

#include <centra/kernels.h>
