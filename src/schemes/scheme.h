/* A scheme as a run uses it: which kernel to call, how, and how often in a step. */
#ifndef CENTRA_SCHEMES_SCHEME_H
#define CENTRA_SCHEMES_SCHEME_H

#include <centra/kernels/schemes.h>

#include "case/keys.h"
#include "implicit/options.h"
#include "models/physics.h"

/* Of a stepper that is stable up to 1/2. */
#define USUAL_COURANT 0.475

typedef struct {
  const CentraSchemeTraits *traits;
  int stage_count;
  CentraStageRule stages[3];
  bool predicts; /* face values half a step on: Hancock's predictor */
  bool balanced; /* against an equilibrium that the case gives */
  int substeps;  /* 2 where staggered steps go in pairs, as its two stages; else 1 */
  CentraFamily family;
  int order;
  double theta; /* 0 at first order */
  int ghost;
  int margin;           /* cells round a patch that a sweep computes too, for constrained transport */
  double cfl, fixed_dt; /* one of them is zero */
  double stable_cfl;
  double tolerance, max_dt;
  Method source_method, diffusion_method;
  PetscChoices *petsc;
  double viscosity; /* with the next: of a spectral scheme, which uses no sweep */
  int viscosity_order;
} Scheme;

/* `stepper` is ignored by a staggered scheme. The members that the case sets directly are left zero. */
Scheme scheme_assemble(const CentraSchemeTraits *traits, const CentraStepperTraits *stepper, int order,
                       const Physics *physics);

/* Whether its stages are those of a Runge-Kutta method, which other terms can join. */
static inline bool scheme_is_runge_kutta(const Scheme *scheme) {
  return !scheme->predicts && !scheme->traits->staggered;
}

static inline bool scheme_is_semi_discrete(const CentraSchemeTraits *traits) {
  return !traits->staggered && !traits->basis;
}

/* A predictor's step sees half of an implicit term before the fluxes. Where diffusion is stiff, that
 * overshoots the shortest waves, and can make a gas unstable. Such steps are those of ssprk2 instead. */
static inline bool scheme_may_yield(const Scheme *scheme, const Physics *physics) {
  return scheme->predicts && physics->terms.diffusion && scheme->diffusion_method != METHOD_EXPLICIT;
}
Scheme scheme_as_runge_kutta(const Scheme *scheme, const Physics *physics);

/* Has a staggered scheme take its steps in pairs, so that terms and given data meet only the plain grid. */
void scheme_pair_steps(Scheme *scheme);

/* The weight of stage n's rate in the result of the step. */
double scheme_stage_share(const Scheme *scheme, int n);

/* How many copies of the state a step works in. */
int scheme_registers(const Scheme *scheme, const Physics *physics);

/* Of the Gauss rule, along each axis, that turns formulas into the scheme's unknowns. */
int scheme_sample_points(const Scheme *scheme, const Physics *physics);

#endif
