/* A constant viscosity for a scalar law, as its first parameter. */
#ifndef CENTRA_MODELS_VISCOSITY_H
#define CENTRA_MODELS_VISCOSITY_H

#define VISCOSITY_PARAMETER                                                                           \
  {                                                                                                   \
    .name = "viscosity", .preset = "0", .help = "coefficient of the Laplacian of u", .bounded = true, \
    .or_equal = true, .enables_diffusion = true                                                       \
  }
#define VISCOSITY_INFO .diffuses = {true}, .linear_diffusion = true

CENTRA_INLINE CentraState model_diffusion(CentraPoint at, int axis, CentraState w, CentraState w_x,
                                          CentraState w_y) {
  return (void)w, (CentraState){{at.parameter[0] * (axis ? w_y : w_x).c[0]}};
}

#endif
