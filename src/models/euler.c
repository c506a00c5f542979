/* The Euler equations of an ideal gas. */
#define CENTRA_CONTRACT 1
#define CENTRA_VARS (CENTRA_DIM + 2)
#define CENTRA_HAS_PRIMITIVE
#define CENTRA_HAS_POSITIVE
#include <centra/model.h>

enum { DENSITY, VELOCITY, PRESSURE = CENTRA_DIM + 1, MOMENTUM = VELOCITY, ENERGY = PRESSURE };
enum { GAMMA };

static const CentraModelInfo model_info = {
    .name = "euler",
    .help = "compressible flow of an ideal gas",
#if CENTRA_DIM == 1
    .fields = {"rho", "u", "p"},
    .conserved = {"mass", "momentum_x", "energy"},
#else
    .fields = {"rho", "u", "v", "p"},
    .conserved = {"mass", "momentum_x", "momentum_y", "energy"},
#endif
    .positive = {"density rho", "pressure p"},
    .parameters =
        {{.name = "gamma", .preset = "1.4", .help = "ratio of specific heats", .bounded = true, .above = 1}},
    .has_walls = true,
    .odd = {{[MOMENTUM] = true}, {[MOMENTUM + 1] = true}},
};

/* The scalar product of the vector parts of two states. */
CENTRA_INLINE double dot(CentraState a, CentraState b) {
  double along_x = a.c[VELOCITY] * b.c[VELOCITY];
  return CENTRA_DIM == 1 ? along_x : along_x + a.c[VELOCITY + 1] * b.c[VELOCITY + 1];
}

CENTRA_INLINE CentraState model_primitive(CentraPoint at, CentraState u) {
  CentraState w = u;
  double volume = 1 / u.c[DENSITY];
  CENTRA_UNROLLED(d, CENTRA_DIM) w.c[VELOCITY + d] *= volume;
  w.c[PRESSURE] = (at.parameter[GAMMA] - 1) * (u.c[ENERGY] - 0.5 * dot(u, w));
  return w;
}

CENTRA_INLINE CentraState model_conserved(CentraPoint at, CentraState w) {
  CentraState u = w;
  CENTRA_UNROLLED(d, CENTRA_DIM) u.c[MOMENTUM + d] *= w.c[DENSITY];
  u.c[ENERGY] = w.c[PRESSURE] * (1 / (at.parameter[GAMMA] - 1)) + 0.5 * dot(u, w);
  return u;
}

CENTRA_INLINE CentraState model_flux(CentraPoint at, int axis, CentraState w) {
  CentraState u = model_conserved(at, w), flux;
  double mass_flux = u.c[MOMENTUM + axis];
  flux.c[DENSITY] = mass_flux;
  CENTRA_UNROLLED(d, CENTRA_DIM) flux.c[MOMENTUM + d] = mass_flux * w.c[VELOCITY + d];
  flux.c[MOMENTUM + axis] += w.c[PRESSURE];
  flux.c[ENERGY] = w.c[VELOCITY + axis] * (u.c[ENERGY] + w.c[PRESSURE]);
  return flux;
}

CENTRA_INLINE CentraSpeeds model_speeds(CentraPoint at, int axis, CentraState w) {
  double sound = sqrt(at.parameter[GAMMA] * w.c[PRESSURE] * (1 / w.c[DENSITY]));
  return (CentraSpeeds){w.c[VELOCITY + axis] - sound, w.c[VELOCITY + axis] + sound};
}

CENTRA_INLINE double model_positive(CentraPoint at, int which, CentraState w) {
  (void)at;
  return which == 0 ? w.c[DENSITY] : w.c[PRESSURE];
}

#include <centra/kernels.h>
