/* A scheme as the stepper needs it: which kernel to call, how, and how often per step. */
#ifndef CENTRA_SCHEMES_SCHEME_H
#define CENTRA_SCHEMES_SCHEME_H

#include "case/case.h"
#include "case/keys.h"
#include "grid/grid.h"
#include "models/physics.h"

/* A step uses the speeds of the one before, and is redone only if they have grown by more than this. */
#define CFL_SLACK (1 / 0.95)

/* In Shu-Osher form: next = start + weight * (current + dt * rate(current, t + time * dt) - start). */
typedef struct {
  double time, weight;
} StageRule;

typedef struct {
  int stage_count;
  StageRule stages[3];
  bool predict; /* Hancock's stepper; with two stages, they are the two axes */
  bool staggered;
  bool balanced; /* against an equilibrium that the case gives */
  int substeps;  /* 2 where staggered steps go in pairs, as its two stages; else 1 */
  CentraFamily family;
  CentraFluxKind flux;
  int order;
  double theta; /* 0 at first order */
  int ghost;
  int margin;           /* cells round the block that a sweep computes too, for a magnetic field */
  double cfl, fixed_dt; /* one of them is zero */
  double stable_cfl;
  double tolerance, max_dt;
  Method source_method, diffusion_method;
  Basis basis; /* of a spectral scheme, which uses no sweep */
  double viscosity;
  int viscosity_order;
} Scheme;

/* Whether its stages are those of a Runge-Kutta method, which other terms can join. */
static inline bool scheme_is_runge_kutta(const Scheme *scheme) {
  return !scheme->predict && !scheme->staggered;
}

/* Reads the settings, with the defaults that suit the model added to the case and the keys that the
 * scheme has no use for dropped. Refuses a scheme that cannot serve the model. */
CentraStatus scheme_choose(Case *spec, const Physics *physics, Settings *settings, Scheme *scheme);

/* Has a staggered scheme take its steps in pairs, so that terms and given data meet only the plain grid. */
void scheme_pair_steps(Scheme *scheme);

/* The weight of stage n's rate in the result of the step. */
double scheme_stage_share(const Scheme *scheme, int n);

/* How many copies of the state a step works in. */
int scheme_registers(const Scheme *scheme, const Physics *physics);

/* Of the Gauss rule, along each axis, that turns formulas into the scheme's unknowns. */
int scheme_sample_points(const Scheme *scheme, const Physics *physics);

#endif
