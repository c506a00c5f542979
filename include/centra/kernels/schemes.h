/* The one table of schemes and of steppers, with their traits. Not part of the model contract. */
#ifndef CENTRA_KERNELS_SCHEMES_H
#define CENTRA_KERNELS_SCHEMES_H

#include <stdbool.h>

/* The numerical fluxes of face_flux.h. Compiled plugins know them by number, so a new one goes last. */
#define CENTRA_EACH_FLUX(DO) \
  DO(CENTRA_FLUX_KT) DO(CENTRA_FLUX_KNP) DO(CENTRA_FLUX_LDCU) DO(CENTRA_FLUX_PREDICTOR)
#define CENTRA_ENUMERATOR(name) name,
typedef enum { CENTRA_EACH_FLUX(CENTRA_ENUMERATOR) } CentraFluxKind;

/* With a basis, the "cells" are the nodes of a spectral scheme. */
typedef enum {
  CENTRA_NO_NODES,
  CENTRA_FOURIER_NODES,
  CENTRA_LEGENDRE_NODES,
  CENTRA_CHEBYSHEV_NODES
} CentraNodes;

/* What a problem may need of its scheme and its stepper. */
enum {
  CENTRA_SERVES_HAMILTONIANS = 1 << 0,
  CENTRA_SERVES_TWO_MEDIA = 1 << 1, /* coefficients that jump, or non-conservative products */
  CENTRA_SERVES_PRODUCTS = 1 << 2,
  CENTRA_SERVES_TRACERS = 1 << 3,
  CENTRA_SERVES_BEDS = 1 << 4,
  CENTRA_SERVES_POISSON = 1 << 5,
  CENTRA_SERVES_DIV_B = 1 << 6,
  CENTRA_SERVES_DIFFUSION = 1 << 7,
  CENTRA_SERVES_PATCHES = 1 << 8, /* more than one on a rank */
  CENTRA_SERVES_2D = 1 << 9,
  CENTRA_SERVES_FRICTION = 1 << 10,
  CENTRA_SERVES_CURVATURE = 1 << 11,
  CENTRA_SERVES_SOLIDS = 1 << 12,
  CENTRA_SERVES_REFINEMENT = 1 << 13,
  CENTRA_SERVES_ALL = (1 << 14) - 1,
  CENTRA_SERVES_CELLS = CENTRA_SERVES_DIFFUSION | CENTRA_SERVES_PATCHES | CENTRA_SERVES_2D,
  CENTRA_SERVES_ONE_MEDIUM =
      CENTRA_SERVES_ALL & ~(CENTRA_SERVES_HAMILTONIANS | CENTRA_SERVES_TWO_MEDIA | CENTRA_SERVES_PRODUCTS)
};

typedef struct {
  const char *name, *help;
  unsigned serves;
  int highest_order; /* of 1, 2, 3 and 5; 0 for a spectral scheme */
  bool staggered;
  CentraNodes basis;
  CentraFluxKind flux; /* of a semi-discrete scheme, which is neither staggered nor spectral */
  bool runge_kutta;    /* it was published with such a step, and takes one if the case names it */
} CentraSchemeTraits;

static const CentraSchemeTraits centra_schemes[] __attribute__((unused)) = {
    {"jt", "staggered Jiang-Tadmor; Nessyahu-Tadmor in 1D", CENTRA_SERVES_CELLS, 3, .staggered = true},
    {"nt", "another name for jt", CENTRA_SERVES_CELLS, 3, .staggered = true},
    {"lxf", "staggered Lax-Friedrichs: jt at order 1", CENTRA_SERVES_CELLS, 1, .staggered = true},
    {"kt", "semi-discrete Kurganov-Tadmor", CENTRA_SERVES_ALL, 5, .flux = CENTRA_FLUX_KT,
     .runge_kutta = true},
    {"knp", "semi-discrete central-upwind Kurganov-Noelle-Petrova", CENTRA_SERVES_ALL, 5,
     .flux = CENTRA_FLUX_KNP, .runge_kutta = true},
    {"ldcu", "central-upwind with anti-diffusion; for a gas, it resolves contacts", CENTRA_SERVES_ONE_MEDIUM,
     5, .flux = CENTRA_FLUX_LDCU},
    {"fourier-sv", "Fourier spectral viscosity, for periodic problems", CENTRA_SERVES_2D,
     .basis = CENTRA_FOURIER_NODES},
    {"legendre-sv", "Legendre spectral viscosity, in 1D", .basis = CENTRA_LEGENDRE_NODES},
    {"chebyshev-sv", "Chebyshev spectral viscosity, in 1D", .basis = CENTRA_CHEBYSHEV_NODES},
    {0},
};

/* In Shu-Osher form: next = start + weight * (current + dt * rate(current, t + time * dt) - start). */
typedef struct {
  double time, weight;
} CentraStageRule;

typedef struct {
  const char *name, *help;
  unsigned serves;
  int order, stage_count;
  CentraStageRule stages[3];
  bool predicts; /* face values half a step on, and so is no Runge-Kutta method */
  bool by_axes;  /* its stages are the two axes */
  bool corners;  /* it transports across the corners of cells */
} CentraStepperTraits;

enum { CENTRA_SERVES_PREDICTED = CENTRA_SERVES_ALL & ~(CENTRA_SERVES_HAMILTONIANS | CENTRA_SERVES_POISSON) };

static const CentraStepperTraits centra_steppers[] __attribute__((unused)) = {
    {"ssprk2", "two-stage strong-stability-preserving Runge-Kutta", CENTRA_SERVES_ALL, 2, 2,
     .stages = {{0, 1}, {1, 1.0 / 2}}},
    {"ssprk3", "three-stage strong-stability-preserving Runge-Kutta", CENTRA_SERVES_ALL, 3, 3,
     .stages = {{0, 1}, {1, 1.0 / 4}, {0.5, 2.0 / 3}}},
    {"hancock", "one stage, from face values moved half a step on", CENTRA_SERVES_PREDICTED, 2, 1,
     .stages = {{0, 1}}, .predicts = true},
    {"split", "hancock along one axis at a time, with steps twice as long",
     CENTRA_SERVES_PREDICTED & ~(CENTRA_SERVES_BEDS | CENTRA_SERVES_DIV_B | CENTRA_SERVES_PRODUCTS |
                                 CENTRA_SERVES_CURVATURE | CENTRA_SERVES_SOLIDS),
     2, 2, .stages = {{0, 1}, {0, 1}}, .predicts = true, .by_axes = true},
    {"ctu", "corner transport upwind: hancock with steps twice as long, and no preferred axis",
     CENTRA_SERVES_PREDICTED & ~CENTRA_SERVES_DIV_B, 2, 1, .stages = {{0, 1}}, .predicts = true,
     .corners = true},
    {0},
};

#endif
