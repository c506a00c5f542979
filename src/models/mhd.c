/* Ideal magnetohydrodynamics, in units in which the magnetic pressure is B^2/2.
 *
 * See "Wave speeds", "Constrained transport" and "Fallback" in docs/methods.md.
 */
#define CENTRA_CONTRACT 1
#define CENTRA_VARS (8 + CENTRA_TRACERS)
#define CENTRA_HAS_PRIMITIVE
#define CENTRA_HAS_POSITIVE
#define CENTRA_HAS_QUASILINEAR
#define CENTRA_HAS_FACE
#define CENTRA_HAS_REPAIR
#define CENTRA_HAS_VELOCITY
#define CENTRA_MAGNETIC 5
#include <centra/model.h>

#include "tracers.h"

enum { DENSITY, VELOCITY, PRESSURE = 4, FIELD, MOMENTUM = VELOCITY, ENERGY = PRESSURE };
enum { GAMMA };

static const CentraModelInfo model_info = {
    .name = "mhd",
    .help = "ideal magnetohydrodynamics",
    .fields = {"rho", "u", "v", "w", "p", "Bx", "By", "Bz"},
    .conserved = {"mass", "momentum_x", "momentum_y", "momentum_z", "energy", "Bx", "By", "Bz"},
    .positive = {"density rho", "pressure p"},
    .parameters =
        {{.name = "gamma", .preset = "5/3", .help = "ratio of specific heats", .bounded = true, .above = 1}},
    .has_walls = true,
    .odd = {{[MOMENTUM] = true, [FIELD] = true}, {[MOMENTUM + 1] = true, [FIELD + 1] = true}},
};

static const bool model_is_velocity[CENTRA_VARS] = {[VELOCITY] = true, true, true};

CENTRA_INLINE double dot(CentraState a, int in_a, CentraState b, int in_b) {
  return (a.c[in_a] * b.c[in_b] + a.c[in_a + 1] * b.c[in_b + 1]) + a.c[in_a + 2] * b.c[in_b + 2];
}

CENTRA_INLINE double magnetic_pressure(CentraState w) { return 0.5 * dot(w, FIELD, w, FIELD); }

CENTRA_INLINE CentraState model_primitive(CentraPoint at, CentraState u) {
  CentraState w = u;
  double volume = 1 / u.c[DENSITY];
  CENTRA_UNROLLED(d, 3) w.c[VELOCITY + d] *= volume;
  w.c[PRESSURE] = (at.parameter[GAMMA] - 1) *
                  (u.c[ENERGY] - (0.5 * dot(u, MOMENTUM, w, VELOCITY) + magnetic_pressure(w)));
  return with_concentrations(w, u);
}

CENTRA_INLINE CentraState model_conserved(CentraPoint at, CentraState w) {
  CentraState u = w;
  CENTRA_UNROLLED(d, 3) u.c[MOMENTUM + d] *= w.c[DENSITY];
  u.c[ENERGY] = w.c[PRESSURE] * (1 / (at.parameter[GAMMA] - 1)) +
                (0.5 * dot(u, MOMENTUM, w, VELOCITY) + magnetic_pressure(w));
  return with_tracers(u, w.c[DENSITY], w);
}

CENTRA_INLINE CentraState model_flux(CentraPoint at, int axis, CentraState w) {
  CentraState u = model_conserved(at, w), flux;
  double speed = w.c[VELOCITY + axis], normal = w.c[FIELD + axis],
         pressure = w.c[PRESSURE] + magnetic_pressure(w);
  flux.c[DENSITY] = u.c[MOMENTUM + axis];
  CENTRA_UNROLLED(d, 3) {
    flux.c[MOMENTUM + d] = flux.c[DENSITY] * w.c[VELOCITY + d] - normal * w.c[FIELD + d];
    flux.c[FIELD + d] = d == axis ? 0 : speed * w.c[FIELD + d] - normal * w.c[VELOCITY + d];
  }
  flux.c[MOMENTUM + axis] += pressure;
  flux.c[ENERGY] = speed * (u.c[ENERGY] + pressure) - normal * dot(w, VELOCITY, w, FIELD);
  return with_tracers(flux, flux.c[DENSITY], w);
}

/* The fast speed, with its inner radicand as a sum of squares, which round-off cannot make negative. */
CENTRA_INLINE CentraSpeeds model_speeds(CentraPoint at, int axis, CentraState w) {
  double thermal = at.parameter[GAMMA] * w.c[PRESSURE], magnetic = 2 * magnetic_pressure(w);
  double across = w.c[FIELD + 1 - axis] * w.c[FIELD + 1 - axis] + w.c[FIELD + 2] * w.c[FIELD + 2];
  double split = sqrt((thermal - magnetic) * (thermal - magnetic) + 4 * thermal * across);
  double fast = sqrt(0.5 * (thermal + magnetic + split) / w.c[DENSITY]);
  return (CentraSpeeds){w.c[VELOCITY + axis] - fast, w.c[VELOCITY + axis] + fast};
}

/* With div B = 0 taken out. */
CENTRA_INLINE CentraState model_quasilinear(CentraPoint at, int axis, CentraState w, CentraState dw) {
  CentraState rate;
  double volume = 1 / w.c[DENSITY], normal = w.c[FIELD + axis], stretch = dw.c[VELOCITY + axis],
         push = dw.c[PRESSURE];
  CENTRA_EACH(k) rate.c[k] = w.c[VELOCITY + axis] * dw.c[k];
  rate.c[DENSITY] += w.c[DENSITY] * stretch;
  rate.c[PRESSURE] += at.parameter[GAMMA] * w.c[PRESSURE] * stretch;
  CENTRA_UNROLLED(d, 3) {
    if (d == axis) continue;
    push += w.c[FIELD + d] * dw.c[FIELD + d];
    rate.c[VELOCITY + d] -= volume * normal * dw.c[FIELD + d];
    rate.c[FIELD + d] += w.c[FIELD + d] * stretch - normal * dw.c[VELOCITY + d];
  }
  rate.c[VELOCITY + axis] += volume * push;
  return rate;
}

/* The normal field has no jump. */
CENTRA_INLINE void model_face(CentraPoint at, int axis, CentraState *left, CentraState *right) {
  (void)at;
  left->c[FIELD + axis] = right->c[FIELD + axis] = 0.5 * (left->c[FIELD + axis] + right->c[FIELD + axis]);
}

/* At low beta the pressure is a small difference, which errors in B^2/2 can overdraw. The cell keeps the
 * pressure that it had, less where it has expanded, but at least what round-off lets its energy hold. */
CENTRA_INLINE CentraState model_repair(CentraPoint at, CentraState u, CentraState before) {
  CentraState w = model_primitive(at, u);
  const double kept =
      model_primitive(at, before).c[PRESSURE] * centra_min(1, u.c[DENSITY] / before.c[DENSITY]);
  w.c[PRESSURE] = centra_max(kept, 1e-14 * fabs(u.c[ENERGY] - w.c[PRESSURE]));
  u.c[ENERGY] = model_conserved(at, w).c[ENERGY];
  return u;
}

CENTRA_INLINE double model_positive(CentraPoint at, int which, CentraState w) {
  return (void)at, which == 0 ? w.c[DENSITY] : w.c[PRESSURE];
}

#include <centra/kernels.h>
