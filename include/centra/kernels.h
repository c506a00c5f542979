/* Compiles the schemes for the model defined above it; see centra/model.h. Include it last. */
#ifndef CENTRA_KERNELS_H
#define CENTRA_KERNELS_H

#include "kernels/diffusion.h"
#include "kernels/pointwise.h"
#include "kernels/source.h"

/* A model that is compiled for one case names the families of schemes that it needs. */
#ifndef CENTRA_CHOSEN_FAMILIES
#define CENTRA_WITH_SEMI_DISCRETE
#ifndef CENTRA_HAS_HAMILTONIAN
#define CENTRA_WITH_HIGH_ORDER
#if CENTRA_DIM == 2 && !CENTRA_SOLENOIDAL && !CENTRA_POTENTIAL
#define CENTRA_WITH_CORNER_TRANSPORT
#endif
/* Staggering would smear the auxiliary variables, and limited slopes would give B a divergence. */
#if !CENTRA_AUXILIARY && !CENTRA_SOLENOIDAL
#define CENTRA_WITH_STAGGERED
#define CENTRA_WITH_STAGGERED_THIRD
#if CENTRA_DIM == 2
#define CENTRA_WITH_ONE_AXIS
#endif
#endif
#endif
#endif

#ifdef CENTRA_WITH_STAGGERED
#include "kernels/staggered.h"
#endif
#ifdef CENTRA_WITH_STAGGERED_THIRD
#include "kernels/staggered_third.h"
#endif
#if defined(CENTRA_WITH_SEMI_DISCRETE) && defined(CENTRA_HAS_HAMILTONIAN)
#include "kernels/hamilton_jacobi.h"
#elif defined(CENTRA_WITH_SEMI_DISCRETE)
#include "kernels/semi_discrete.h"
#endif
#ifdef CENTRA_WITH_HIGH_ORDER
#include "kernels/high_order.h"
#endif
#ifdef CENTRA_WITH_ONE_AXIS
#include "kernels/one_axis.h"
#endif
#ifdef CENTRA_WITH_CORNER_TRANSPORT
#include "kernels/corner_transport.h"
#endif

#if CENTRA_CUT
#include "kernels/band_diffusion.h"
#include "kernels/band_fluxes.h"
#include "kernels/band_merge.h"
#endif

/* The rows of all these sweeps, which never run at the same time. */
typedef union {
  CentraStrip strip;
#ifdef CENTRA_WITH_STAGGERED
  CentraStaggered staggered;
#endif
#ifdef CENTRA_WITH_STAGGERED_THIRD
  CentraStaggeredThird staggered_third;
#endif
#if defined(CENTRA_WITH_SEMI_DISCRETE) && defined(CENTRA_HAS_HAMILTONIAN)
  CentraGradients gradients;
#elif defined(CENTRA_WITH_SEMI_DISCRETE)
  CentraLinear linear;
#endif
#ifdef CENTRA_WITH_HIGH_ORDER
  CentraHighOrder high_order;
#endif
#ifdef CENTRA_WITH_ONE_AXIS
  CentraOneAxis one_axis;
#endif
#ifdef CENTRA_WITH_CORNER_TRANSPORT
  CentraCorners corners;
#endif
#ifdef CENTRA_ANY_DIFFUSION
  CentraDiffusive diffusive;
#endif
} CentraScratch;

/* The symbol that the library looks up in a plugin; built-in models each get their own. */
#ifndef CENTRA_SYMBOL
#define CENTRA_SYMBOL centra_kernels
__attribute__((visibility("default")))
#endif
const CentraKernels CENTRA_SYMBOL = {
    .table_version = CENTRA_TABLE_VERSION,
    .dim = CENTRA_DIM,
    .vars = CENTRA_VARS,
    .auxiliary = CENTRA_AUXILIARY,
    .magnetic = CENTRA_MAGNETIC,
    .nonconvex = CENTRA_NONCONVEX,
    .has_bed = CENTRA_BED,
    .info = &model_info,
    .to_fields = centra_to_fields,
    .from_fields = centra_from_fields,
    .positive = centra_positive,
    .speed = centra_speed,
    .fault = centra_faults,
    .flux = {centra_flux_x, centra_flux_y},
    .signed_speeds = {centra_speeds_x, centra_speeds_y},
#if CENTRA_PRESSURE
    .pressure = CENTRA_PRESSURE,
    .gravity = CENTRA_GRAVITY,
#endif
    .coefficient_count = CENTRA_COEFFICIENTS,
    .coefficients = centra_coefficients,
    .scratch_bytes = sizeof(CentraScratch),
#ifdef CENTRA_HAS_HAMILTONIAN
    .extrapolate = centra_extrapolate,
#endif
#ifdef CENTRA_HAS_HOOP
    .has_hoop = true,
#endif
#if CENTRA_CUT
    .band_work_bytes = sizeof(CentraWork),
    .band_advance = centra_band_advance,
    .band_merge = centra_band_merge,
#endif
#if CENTRA_CUT && defined(CENTRA_ANY_DIFFUSION)
    .band_diffuse = centra_band_diffuse,
    .band_spread = centra_band_spread,
#endif
#ifdef CENTRA_LINEAR
    .linear = true,
#endif
#ifdef CENTRA_TABULATED
    .tabulated = true,
#endif
#ifdef CENTRA_HAS_VELOCITY
    .velocity = model_is_velocity,
#endif
#ifdef CENTRA_HAS_BED
    .move_to_bed = centra_move_to_bed,
#endif
#ifdef CENTRA_HAS_MASS_FLUX
    .carry_mass = {centra_carry_mass_x, centra_carry_mass_y},
#endif
#ifdef CENTRA_HAS_REPAIR
    .repair = centra_repair,
#endif
#if CENTRA_POTENTIAL
    .potential = CENTRA_POTENTIAL,
    .charge = centra_charges,
#endif
#ifdef CENTRA_HAS_ANTIDIFFUSION
    .resolves_contacts = true,
#endif
#ifdef CENTRA_STREAM_FUNCTION
    .stream_function = true,
#endif
#ifdef CENTRA_ANY_SOURCE
    .source = centra_sources,
    .add_source = centra_add_source,
#endif
#ifdef CENTRA_ANY_DIFFUSION
    .add_diffusion = centra_add_diffusion,
#endif
#ifdef CENTRA_WITH_STAGGERED
    .sweeps[CENTRA_STAGGERED] = centra_staggered,
#endif
#ifdef CENTRA_WITH_STAGGERED_THIRD
    .sweeps[CENTRA_STAGGERED_THIRD] = centra_staggered_third,
#endif
#ifdef CENTRA_WITH_SEMI_DISCRETE
    .sweeps[CENTRA_SEMI_DISCRETE] = centra_semi_discrete,
#endif
#ifdef CENTRA_WITH_HIGH_ORDER
    .sweeps[CENTRA_HIGH_ORDER] = centra_high_order,
#endif
#ifdef CENTRA_WITH_ONE_AXIS
    .sweeps[CENTRA_ONE_AXIS] = centra_one_axis,
#endif
#ifdef CENTRA_WITH_CORNER_TRANSPORT
    .sweeps[CENTRA_CORNER_TRANSPORT] = centra_corner_transport,
#endif
};

#endif
