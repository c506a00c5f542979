/* The optional functions that a model left out, and what follows from a model's functions.
 *
 * Built-in and typed models also use these extensions, which are not part of the contract:
 *
 *   CENTRA_AUXILIARY n         the last n variables are carried along, and no flux changes them
 *   CENTRA_TRACERS n           as many variables before those are tracers: see tracers.h
 *   CENTRA_FRICTION            typed_friction(at) is g n^2: see friction.h
 *   CENTRA_TWO_MEDIA           see two_media.h; with CENTRA_PRODUCTS 1, there are non-conservative products
 *   CENTRA_MAGNETIC k          variables k and k + 1 are a vector whose divergence must not change
 *   CENTRA_HAS_VELOCITY        model_is_velocity[]: the fields that are its components
 *   CENTRA_TABULATED           CentraPoint.data is a table of the equation of state
 *   CENTRA_POTENTIAL k         Lap(variable k) = model_charge(at, u); the rest are minus its gradient,
 *   CENTRA_STREAM_FUNCTION     or with this, its curl
 *   CENTRA_HAS_FIELDS          model_fields(at, w), model_from_fields(at, fields): what users see
 *   CENTRA_HAS_QUASILINEAR     model_quasilinear(at, axis, w, dw): A(w) dw, for w_t + A w_x = 0
 *   CENTRA_STEEPENS            with that: a scalar of convex flux, in one medium; see hancock.h
 *   CENTRA_HAS_FACE            model_face(at, axis, &left, &right): adjusts the two states at a face
 *   CENTRA_HAS_BED             model_bed_force(at, axis, from, to): a source, integrated between states;
 *                              model_move_to_bed(at, u, bed); model_is_shore(line): see high_order.h;
 *                              model_join_beds(below, above, &left, &right, zero): see faces.h;
 *                              model_admit_slope(axis, before, w, after, slope): see minmod.h;
 *                              model_step_share(...), model_cross_step(...): see bed_steps.h;
 *                              model_dry_drag(at, u), model_drain_drag(...): see update.h;
 *                              and model_level_at_bank(before, w, after, half): see hancock.h
 *   CENTRA_HAS_ANTIDIFFUSION   model_antidiffusion(...), model_contact(...): see face_flux.h
 *   CENTRA_PRESSURE k          primitive variable k is the pressure of a gas, after its density and velocity;
 *   CENTRA_GRAVITY n           with it, parameter n starts its gravity, and model_weight() is its pull
 *   CENTRA_HAS_MASS_FLUX       model_carry_mass(at, axis, u, flux, fixed): a state like u with that mass flux
 *   CENTRA_HAS_CURVED_STRESS   model_curved_stress(...): see diffusion.h
 *   CENTRA_HAS_REPAIR          model_repair(at, u, before): an admissible state with more energy than u
 *   CENTRA_HAS_DOMAIN          model_is_defined(at, w): whether the wave speeds are real
 *   CENTRA_HAS_HAMILTONIAN     see hamilton_jacobi.h
 *   CENTRA_TYPED_TERMS "file"  defines typed_source() or typed_diffusion(), to add to the model's own;
 *                              with the latter, typed_conductance() and CENTRA_LAYERS(axis): see diffusion.h
 */
#ifndef CENTRA_KERNELS_DEFAULTS_H
#define CENTRA_KERNELS_DEFAULTS_H

#include "rows.h"

#ifndef CENTRA_MAGNETIC
#define CENTRA_MAGNETIC 0
#endif
#define CENTRA_SOLENOIDAL ((CENTRA_DIM - 1) * CENTRA_MAGNETIC) /* in 1D, Bx has no flux */
#ifndef CENTRA_POTENTIAL
#define CENTRA_POTENTIAL 0
#endif
#ifndef CENTRA_PRESSURE
#define CENTRA_PRESSURE 0
#endif
#ifdef CENTRA_HAS_BED
#define CENTRA_BED 1
#else
#define CENTRA_BED 0
#endif
/* A model that is compiled for one case says whether it needs curved geometry, and cut cells. */
#if CENTRA_MAGNETIC || CENTRA_POTENTIAL
#undef CENTRA_CURVED
#undef CENTRA_CUT
#define CENTRA_CURVED 0
#define CENTRA_CUT 0
#elif !defined(CENTRA_CURVED)
#define CENTRA_CURVED 1
#define CENTRA_CUT (CENTRA_DIM - 1)
#endif
#ifndef CENTRA_PRODUCTS
#define CENTRA_PRODUCTS 0
#endif
/* The two cells of a face feel different fluxes, and a force acts between a cell's faces. */
#define CENTRA_FORCED (CENTRA_BED | CENTRA_PRODUCTS)

enum {
  CENTRA_EVOLVED = CENTRA_VARS - CENTRA_AUXILIARY,
  /* Of the auxiliary variables, only a bed has slopes. */
  CENTRA_SLOPED = CENTRA_BED ? CENTRA_VARS : CENTRA_EVOLVED
};

#ifndef CENTRA_HAS_PRIMITIVE
CENTRA_INLINE CentraState model_primitive(CentraPoint at, CentraState u) { return (void)at, u; }
CENTRA_INLINE CentraState model_conserved(CentraPoint at, CentraState w) { return (void)at, w; }
#endif

#ifndef CENTRA_HAS_FIELDS
CENTRA_INLINE CentraState model_fields(CentraPoint at, CentraState w) { return (void)at, w; }
CENTRA_INLINE CentraState model_from_fields(CentraPoint at, CentraState fields) { return (void)at, fields; }
#endif

#ifndef CENTRA_HAS_HOOP
CENTRA_INLINE CentraState model_hoop(CentraPoint at, CentraState w) {
  return (void)at, (void)w, (CentraState){{0}};
}
#endif

#ifndef CENTRA_HAS_POSITIVE
CENTRA_INLINE double model_positive(CentraPoint at, int which, CentraState w) {
  return (void)at, (void)which, (void)w, 1;
}
#endif

#ifdef CENTRA_HAS_SPEEDS_BETWEEN
#define CENTRA_NONCONVEX 1
#else
#define CENTRA_NONCONVEX 0
#endif

/* The order of the arguments lets a NaN through from either side, so that a face value with no real
 * wave speed spoils its flux and is caught, not passed over. See "Wave speeds" in docs/methods.md. */
CENTRA_INLINE CentraSpeeds centra_fan_of(CentraSpeeds left, CentraSpeeds right) {
  return (CentraSpeeds){centra_min(left.slowest, right.slowest), centra_max(right.fastest, left.fastest)};
}

#ifndef CENTRA_HAS_SPEEDS_BETWEEN
CENTRA_INLINE CentraSpeeds model_speeds_between(CentraPoint at, int axis, CentraState left,
                                                CentraState right) {
  return centra_fan_of(model_speeds(at, axis, left), model_speeds(at, axis, right));
}
#endif

/* What an uneven bed gives a cell in a step by holding its dregs. */
CENTRA_INLINE CentraState centra_dry_drag(CentraPoint at, CentraState u) {
#ifdef CENTRA_HAS_BED
  return model_dry_drag(at, u);
#else
  return (void)at, (void)u, (CentraState){{0}};
#endif
}

CENTRA_INLINE double centra_magnitude(CentraSpeeds s) { return centra_max(s.fastest, -s.slowest); }

CENTRA_INLINE CentraState centra_flux_of(CentraPoint at, int axis, CentraState u) {
  return model_flux(at, axis, model_primitive(at, u));
}

/* 0 for an admissible state; NaN for one that is not finite or not positive where it must be.
 * A sum of these keeps the NaN, and vectorises where a flag would not. */
CENTRA_INLINE double centra_fault(CentraPoint at, CentraState u) {
  CentraState w = model_primitive(at, u);
  double sum = u.c[0];
  CENTRA_UNROLLED(k, CENTRA_VARS - 1) sum += u.c[k + 1];
  CENTRA_UNROLLED(which, CENTRA_MAX_POSITIVE) {
    if (model_info.positive[which]) sum = model_positive(at, which, w) > 0 ? sum : (double)NAN;
  }
#ifdef CENTRA_HAS_DOMAIN
  sum = model_is_defined(at, w) != 0 ? sum : (double)NAN;
#endif
  return 0 * sum;
}

#endif
