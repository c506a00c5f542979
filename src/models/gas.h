/* The Euler equations of a gas with any equation of state, under gravity. The model that includes
 * this defines GRAVITY, the index of its first gravity parameter, and the three functions below. */
#ifndef CENTRA_MODELS_GAS_H
#define CENTRA_MODELS_GAS_H

#define CENTRA_CONTRACT 1
#define CENTRA_VARS (CENTRA_DIM + 2 + CENTRA_TRACERS)
#define CENTRA_HAS_PRIMITIVE
#define CENTRA_HAS_POSITIVE
#define CENTRA_HAS_SOURCE
#define CENTRA_HAS_QUASILINEAR
#define CENTRA_HAS_ANTIDIFFUSION
#define CENTRA_HAS_MASS_FLUX
#define CENTRA_HAS_VELOCITY
#define CENTRA_HAS_HOOP
#define CENTRA_GRAVITY GRAVITY
#define CENTRA_PRESSURE (CENTRA_DIM + 1)
#include <centra/model.h>

#include "tracers.h"

enum { DENSITY, VELOCITY, PRESSURE = CENTRA_DIM + 1, MOMENTUM = VELOCITY, ENERGY = PRESSURE };

static const bool model_is_velocity[CENTRA_VARS] = {[VELOCITY] = true, CENTRA_DIM == 2};

/* Energies are per volume, and the bulk modulus is the density times the squared speed of sound. */
CENTRA_INLINE double pressure_of(CentraPoint at, double density, double internal_energy);
CENTRA_INLINE double internal_energy_of(CentraPoint at, double density, double pressure);
CENTRA_INLINE double bulk_modulus_of(CentraPoint at, double density, double pressure);

#if CENTRA_DIM == 1
#define GAS_NAMES .fields = {"rho", "u", "p"}, .conserved = {"mass", "momentum_x", "energy"}
#else
#define GAS_NAMES \
  .fields = {"rho", "u", "v", "p"}, .conserved = {"mass", "momentum_x", "momentum_y", "energy"}
#endif
#define GAS_INFO \
  GAS_NAMES, .has_walls = true, .odd = {{[MOMENTUM] = true}, {[MOMENTUM + 1] = true}}, .mild_source = true

/* Last among the parameters, as 1D has only the first. */
// clang-format off
#define GRAVITY_PARAMETERS \
  {.name = "gravity_x", .preset = "0", .help = "acceleration along x"}, \
  {.name = CENTRA_DIM == 2 ? "gravity_y" : NULL, .preset = "0", .help = "acceleration along y"}
// clang-format on

/* The scalar product of the vector parts of two states. */
CENTRA_INLINE double dot(CentraState a, CentraState b) {
  double along_x = a.c[VELOCITY] * b.c[VELOCITY];
  return CENTRA_DIM == 1 ? along_x : along_x + a.c[VELOCITY + 1] * b.c[VELOCITY + 1];
}

CENTRA_INLINE CentraState model_primitive(CentraPoint at, CentraState u) {
  CentraState w = u;
  double volume = 1 / u.c[DENSITY];
  CENTRA_UNROLLED(d, CENTRA_DIM) w.c[VELOCITY + d] *= volume;
  w.c[PRESSURE] = pressure_of(at, u.c[DENSITY], u.c[ENERGY] - 0.5 * dot(u, w));
  return with_concentrations(w, u);
}

CENTRA_INLINE CentraState model_conserved(CentraPoint at, CentraState w) {
  CentraState u = w;
  CENTRA_UNROLLED(d, CENTRA_DIM) u.c[MOMENTUM + d] *= w.c[DENSITY];
  u.c[ENERGY] = internal_energy_of(at, w.c[DENSITY], w.c[PRESSURE]) + 0.5 * dot(u, w);
  return with_tracers(u, w.c[DENSITY], w);
}

CENTRA_INLINE CentraState model_flux(CentraPoint at, int axis, CentraState w) {
  CentraState u = model_conserved(at, w), flux;
  double mass_flux = u.c[MOMENTUM + axis];
  flux.c[DENSITY] = mass_flux;
  CENTRA_UNROLLED(d, CENTRA_DIM) flux.c[MOMENTUM + d] = mass_flux * w.c[VELOCITY + d];
  flux.c[MOMENTUM + axis] += w.c[PRESSURE];
  flux.c[ENERGY] = w.c[VELOCITY + axis] * (u.c[ENERGY] + w.c[PRESSURE]);
  return with_tracers(flux, mass_flux, w);
}

CENTRA_INLINE CentraState model_hoop(CentraPoint at, CentraState w) {
  return (void)at, (CentraState){{[MOMENTUM + CENTRA_DIM - 1] = w.c[PRESSURE]}};
}

CENTRA_INLINE CentraSpeeds model_speeds(CentraPoint at, int axis, CentraState w) {
  double sound = sqrt(bulk_modulus_of(at, w.c[DENSITY], w.c[PRESSURE]) * (1 / w.c[DENSITY]));
  return (CentraSpeeds){w.c[VELOCITY + axis] - sound, w.c[VELOCITY + axis] + sound};
}

CENTRA_INLINE CentraState model_quasilinear(CentraPoint at, int axis, CentraState w, CentraState dw) {
  CentraState rate;
  CENTRA_EACH(k) rate.c[k] = w.c[VELOCITY + axis] * dw.c[k];
  rate.c[DENSITY] += w.c[DENSITY] * dw.c[VELOCITY + axis];
  rate.c[VELOCITY + axis] += (1 / w.c[DENSITY]) * dw.c[PRESSURE];
  rate.c[PRESSURE] += bulk_modulus_of(at, w.c[DENSITY], w.c[PRESSURE]) * dw.c[VELOCITY + axis];
  return rate;
}

/* What `pull`, which is gravity times dt, gives a cell that the fluxes take from `before` to `after`. It acts
 * on the state `late` of the way. At one half, that is a half kick before the fluxes and one after, whose
 * work is exactly their gain in kinetic energy. See "Gravity" in docs/methods.md.
 */
CENTRA_INLINE CentraState model_weight(const double pull[2], double late, CentraState before,
                                       CentraState after) {
  CentraState gain = {{0}}, momentum = {{0}}, along = {{0}};
  CENTRA_UNROLLED(d, CENTRA_DIM) {
    const int k = MOMENTUM + d;
    along.c[k] = pull[d];
    gain.c[k] = pull[d] * (before.c[DENSITY] + late * (after.c[DENSITY] - before.c[DENSITY]));
    momentum.c[k] = before.c[k] + late * (((after.c[k] + gain.c[k]) - before.c[k]) +
                                          0.25 * pull[d] * (before.c[DENSITY] - after.c[DENSITY]));
  }
  gain.c[ENERGY] = dot(along, momentum);
  return gain;
}

CENTRA_INLINE CentraState model_carry_mass(CentraPoint at, int axis, CentraState u, double flux, bool fixed) {
  CentraState w = model_primitive(at, u);
  w.c[VELOCITY + axis] = flux / w.c[DENSITY];
  return (void)fixed, model_conserved(at, w);
}

/* Gravity, for the schemes that do not have it in their sweep. */
CENTRA_INLINE CentraState model_source(CentraPoint at, CentraState w) {
  CentraState force = {{0}};
  CENTRA_UNROLLED(d, CENTRA_DIM) force.c[MOMENTUM + d] = w.c[DENSITY] * at.parameter[GRAVITY + d];
  force.c[ENERGY] = dot(force, w);
  return force;
}

/* The jump in density that sound does not explain. The fan is 2c wide, so 4 scale^2 stands for 1/c^2. */
CENTRA_INLINE double entropy_jump(CentraState rise, double scale) {
  return rise.c[DENSITY] - 4 * scale * scale * rise.c[PRESSURE];
}

/* A quarter of the step in density that gravity makes from cell to cell, over which its potential has this
 * `drop`. The cap is for cold gas. */
CENTRA_INLINE double slack_of(CentraState left, CentraState right, double scale, double drop) {
  return centra_min(left.c[DENSITY], right.c[DENSITY]) * centra_min(drop * scale * scale, 1e-3);
}

/* The minmod of a contact's jump and its bound, which under gravity has some slack. Without that, weak sound
 * would move heat through a stratified gas but no mass, and so pump gravity waves. */
CENTRA_INLINE double limit_contact(double jump, double bound, double slack, double drop, double zero) {
  if (drop == 0) return centra_minmod(bound, jump, zero);
  return centra_max(centra_min(bound, zero) - slack, centra_min(jump, centra_max(bound, zero) + slack));
}

/* What turns the central-upwind flux of an isolated contact into the upwind one, as in Einfeldt's HLLEM. The
 * mass moves at the velocity of the denser side, which leaves the lighter one a dissipation that it can bear.
 */
CENTRA_INLINE CentraState model_contact(int axis, CentraState left, CentraState right, CentraState rise,
                                        double down, double up, double scale, double drop, double zero) {
  const double volume = 1 / (left.c[DENSITY] + right.c[DENSITY]);
  CentraState velocity;
  CENTRA_EACH(k) velocity.c[k] = volume * (left.c[k] + right.c[k]);
  const double share = 0.5 * centra_min(up, down);
  CentraState flux = {{share * limit_contact(entropy_jump(rise, scale), rise.c[DENSITY],
                                             slack_of(left, right, scale, drop), drop, zero)}};
  CENTRA_UNROLLED(d, CENTRA_DIM) flux.c[MOMENTUM + d] = flux.c[DENSITY] * velocity.c[VELOCITY + d];
  flux.c[ENERGY] = 0.5 * dot(flux, velocity);
  if (CENTRA_DIM == 2) {
    const int k = MOMENTUM + (CENTRA_DIM - 1 - axis);
    const double shear = share * ((right.c[k] - left.c[k]) - velocity.c[k] * rise.c[DENSITY]);
    flux.c[k] += shear;
    flux.c[ENERGY] += velocity.c[k] * shear;
  }
  return flux;
}

/* Kurganov and Xin's low-dissipation flux: a jump in density and shear inside the fan, at the speed
 * of the flow. It moves an isolated contact exactly as an upwind flux does. See "Anti-diffusion for a gas" in
 * docs/methods.md. */
CENTRA_INLINE CentraState model_antidiffusion(int axis, CentraState left, CentraState star, CentraState right,
                                              CentraState rise, double down, double up, double scale,
                                              double drop, double zero) {
  const int normal = MOMENTUM + axis, tangent = MOMENTUM + (CENTRA_DIM - 1 - axis);
  double density = star.c[DENSITY], speed = star.c[normal] / density, behind = down + speed,
         ahead = up - speed;
  double mass =
      centra_minmod(behind * (density - left.c[DENSITY]), ahead * (right.c[DENSITY] - density), zero);
  /* Taking a shock's jump for a contact's would pile gas up where shocks are born. */
  const double rate = behind * ahead * scale;
  mass = limit_contact(rate * entropy_jump(rise, scale), mass, rate * slack_of(left, right, scale, drop),
                       drop, zero);
  CentraState flux = {{mass}};
  flux.c[normal] = speed * mass;
  flux.c[ENERGY] = 0.5 * speed * flux.c[normal];
  double masses = 1; /* a divisor of the shear's energy, which shares the one division below */
  if (CENTRA_DIM == 2) {
    double mean = star.c[tangent],
           shear = centra_minmod(behind * (mean - left.c[tangent]), ahead * (right.c[tangent] - mean), zero);
    double mass_ahead = density * ahead + mass, mass_behind = density * behind - mass;
    double shear_ahead = mean * ahead + shear, shear_behind = mean * behind - shear;
    masses = mass_ahead * mass_behind;
    flux.c[tangent] = shear;
    flux.c[ENERGY] = masses * flux.c[ENERGY] + 0.5 * scale *
                                                   (behind * mass_behind * (shear_ahead * shear_ahead) -
                                                    ahead * mass_ahead * (shear_behind * shear_behind));
  }
  double energy_share = (speed < zero ? up : down) / ((speed < zero ? ahead : behind) * masses),
         share = energy_share * masses;
  CENTRA_EACH(k) flux.c[k] *= k == ENERGY ? energy_share : share;
  return flux;
}

#endif
