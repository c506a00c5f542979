/* The hydrodynamic model of a semiconductor, in Gardner's units: 0.1 um, 0.1 ps, eV and 1e18 / cm^3.
 * The conserved variables are n, n u and the energy; the limiters act on n, n u and T, which keeps the
 * current level across a junction. The potential is the electrostatic one, in volts. */
#define CENTRA_CONTRACT 1
#define CENTRA_VARS (2 * CENTRA_DIM + 5)
#define CENTRA_AUXILIARY (CENTRA_DIM + 3)
#define CENTRA_POTENTIAL (CENTRA_DIM + 4)
#define CENTRA_HAS_PRIMITIVE
#define CENTRA_HAS_FIELDS
#define CENTRA_HAS_POSITIVE
#define CENTRA_HAS_SOURCE
#define CENTRA_HAS_DIFFUSION
#define CENTRA_HAS_VELOCITY
#include <centra/model.h>

enum {
  DENSITY,
  FLOW,
  TEMPERATURE = FLOW + CENTRA_DIM,
  DOPING,
  MOBILITY,
  POTENTIAL,
  ELECTRIC,
  ENERGY = TEMPERATURE
};
enum { PERMITTIVITY, MASS, LATTICE, SATURATION, CONDUCTION, RELAXATION };

static const CentraModelInfo model_info = {
    .name = "euler-poisson",
    .help = "electrons in a semiconductor, with relaxation and heat conduction",
#if CENTRA_DIM == 1
    .fields = {"n", "u", "T", "doping", "mobility", "potential", "Ex"},
    .conserved = {"electrons", "flow_x", "energy"},
#else
    .fields = {"n", "u", "v", "T", "doping", "mobility", "potential", "Ex", "Ey"},
    .conserved = {"electrons", "flow_x", "flow_y", "energy"},
#endif
    .initial = {[DOPING] = "n", [MOBILITY] = "0.08 + 1.35/(1 + (doping/0.112)^0.72)"},
    .positive = {"density n", "temperature T", "mobility"},
    .parameters =
        {{.name = "permittivity", .preset = "11.7", .help = "relative to the vacuum's", .bounded = true},
         {.name = "mass", .preset = "0.26", .help = "effective mass, in electron masses", .bounded = true},
         {.name = "T0", .preset = "0.025852", .help = "lattice temperature", .bounded = true},
         {.name = "vs", .preset = "0.1035", .help = "saturation velocity", .bounded = true},
         {.name = "kappa0",
          .preset = "0.4",
          .help = "factor of the heat conductivity",
          .bounded = true,
          .or_equal = true,
          .enables_diffusion = true},
         {.name = "tau",
          .preset = "0",
          .help = "a constant relaxation time; 0 for Baccarani and Wordeman's",
          .bounded = true,
          .or_equal = true}},
    .has_walls = true,
    .odd = {{[FLOW] = true, [ELECTRIC] = true}, {[FLOW + 1] = true, [ELECTRIC + CENTRA_DIM - 1] = true}},
    .diffuses = {[ENERGY] = true},
};

static const bool model_is_velocity[CENTRA_VARS] = {[FLOW] = true, CENTRA_DIM == 2};

/* In these units: see "Units of the semiconductor model" in docs/models.md. */
#define ELECTRON_MASS 5.68563
#define CHARGE_OVER_VACUUM_PERMITTIVITY 180.955

CENTRA_INLINE double mass(CentraPoint at) { return ELECTRON_MASS * at.parameter[MASS]; }

CENTRA_INLINE double kinetic_energy(CentraPoint at, CentraState w) {
  double square = w.c[FLOW] * w.c[FLOW] + (CENTRA_DIM == 2 ? w.c[FLOW + 1] * w.c[FLOW + 1] : 0);
  return 0.5 * mass(at) * square * (1 / w.c[DENSITY]);
}

CENTRA_INLINE CentraState model_primitive(CentraPoint at, CentraState u) {
  u.c[TEMPERATURE] = (2.0 / 3) * (u.c[ENERGY] - kinetic_energy(at, u)) * (1 / u.c[DENSITY]);
  return u;
}

CENTRA_INLINE CentraState model_conserved(CentraPoint at, CentraState w) {
  w.c[ENERGY] = 1.5 * w.c[DENSITY] * w.c[TEMPERATURE] + kinetic_energy(at, w);
  return w;
}

CENTRA_INLINE CentraState model_fields(CentraPoint at, CentraState w) {
  (void)at;
  CENTRA_UNROLLED(d, CENTRA_DIM) w.c[FLOW + d] /= w.c[DENSITY];
  return w;
}

CENTRA_INLINE CentraState model_from_fields(CentraPoint at, CentraState fields) {
  (void)at;
  CENTRA_UNROLLED(d, CENTRA_DIM) fields.c[FLOW + d] *= fields.c[DENSITY];
  return fields;
}

CENTRA_INLINE CentraState model_flux(CentraPoint at, int axis, CentraState w) {
  double speed = w.c[FLOW + axis] * (1 / w.c[DENSITY]), pressure = w.c[DENSITY] * w.c[TEMPERATURE];
  CentraState flux = {{w.c[FLOW + axis]}};
  CENTRA_UNROLLED(d, CENTRA_DIM) flux.c[FLOW + d] = speed * w.c[FLOW + d];
  flux.c[FLOW + axis] += pressure * (1 / mass(at));
  flux.c[ENERGY] = speed * (model_conserved(at, w).c[ENERGY] + pressure);
  return flux;
}

CENTRA_INLINE CentraSpeeds model_speeds(CentraPoint at, int axis, CentraState w) {
  double speed = w.c[FLOW + axis] * (1 / w.c[DENSITY]), sound = sqrt(5 / (3 * mass(at)) * w.c[TEMPERATURE]);
  return (CentraSpeeds){speed - sound, speed + sound};
}

CENTRA_INLINE CentraState model_source(CentraPoint at, CentraState w) {
  const double lattice = at.parameter[LATTICE], fixed = at.parameter[RELAXATION], T = w.c[TEMPERATURE];
  double momentum_time = mass(at) * w.c[MOBILITY] * lattice / T,
         saturation = mass(at) * at.parameter[SATURATION] * at.parameter[SATURATION];
  double energy_time = 0.5 * momentum_time * (1 + 3 * T * T / (saturation * (T + lattice)));
  CentraState source = {{0}};
  source.c[ENERGY] =
      (1.5 * w.c[DENSITY] * lattice - model_conserved(at, w).c[ENERGY]) / (fixed > 0 ? fixed : energy_time);
  CENTRA_UNROLLED(d, CENTRA_DIM) {
    source.c[FLOW + d] =
        -w.c[DENSITY] * w.c[ELECTRIC + d] / mass(at) - w.c[FLOW + d] / (fixed > 0 ? fixed : momentum_time);
    source.c[ENERGY] -= w.c[FLOW + d] * w.c[ELECTRIC + d];
  }
  return source;
}

CENTRA_INLINE CentraState model_diffusion(CentraPoint at, int axis, CentraState w, CentraState w_x,
                                          CentraState w_y) {
  double mobility = at.parameter[RELAXATION] > 0 ? at.parameter[RELAXATION] / mass(at) : w.c[MOBILITY];
  CentraState flux = {{0}};
  flux.c[ENERGY] = at.parameter[CONDUCTION] * mobility * at.parameter[LATTICE] * w.c[DENSITY] *
                   (axis ? w_y : w_x).c[TEMPERATURE];
  return flux;
}

CENTRA_INLINE double model_charge(CentraPoint at, CentraState u) {
  return CHARGE_OVER_VACUUM_PERMITTIVITY / at.parameter[PERMITTIVITY] * (u.c[DENSITY] - u.c[DOPING]);
}

CENTRA_INLINE double model_positive(CentraPoint at, int which, CentraState w) {
  return (void)at, which == 0 ? w.c[DENSITY] : which == 1 ? w.c[TEMPERATURE] : w.c[MOBILITY];
}

#include <centra/kernels.h>
