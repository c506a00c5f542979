#include "schemes/scheme.h"

#include <math.h>
#include <string.h>

/* The cells that a sweep reads beyond those that it computes: see "Rolling rows" in docs/methods.md. */
static const int REACH[CENTRA_FAMILY_COUNT] = {
    [CENTRA_STAGGERED] = 2,  [CENTRA_STAGGERED_THIRD] = 6, [CENTRA_SEMI_DISCRETE] = 2,
    [CENTRA_HIGH_ORDER] = 3, [CENTRA_ONE_AXIS] = 2,        [CENTRA_CORNER_TRANSPORT] = 2};
/* The faces beyond a patch whose fluxes reach its corners' electric field: one at second order. Above it, a
 * mean along an edge takes two more corners, and each of those two more faces. */
enum { TRANSPORT_MARGIN = 1, HIGH_ORDER_TRANSPORT_MARGIN = 5 };

static CentraFamily family_of(const CentraSchemeTraits *traits, const CentraStepperTraits *stepper, int order,
                              int dim) {
  if (traits->staggered) return order > 2 ? CENTRA_STAGGERED_THIRD : CENTRA_STAGGERED;
  if (dim == 2 && stepper->by_axes) return CENTRA_ONE_AXIS;
  if (dim == 2 && stepper->corners) return CENTRA_CORNER_TRANSPORT;
  return order > 2 ? CENTRA_HIGH_ORDER : CENTRA_SEMI_DISCRETE;
}

Scheme scheme_assemble(const CentraSchemeTraits *traits, const CentraStepperTraits *stepper, int order,
                       const Physics *physics) {
  const int dim = physics->kernels->dim;
  const bool stepped = !traits->staggered, by_axes = stepped && stepper->by_axes;
  Scheme scheme = {traits, .stage_count = 1, .stages = {{0, 1}}, .substeps = 1, .order = order};
  if (stepped) scheme.stage_count = by_axes ? dim : stepper->stage_count;
  for (int n = 0; stepped && n < scheme.stage_count; n++) scheme.stages[n] = stepper->stages[n];
  scheme.predicts = stepped && stepper->predicts;
  scheme.family = family_of(traits, stepper, order, dim);
  if (physics_is_solenoidal(physics))
    scheme.margin = order > 2 ? HIGH_ORDER_TRANSPORT_MARGIN : TRANSPORT_MARGIN;
  scheme.ghost = scheme.margin + REACH[scheme.family];
  scheme.stable_cfl = scheme_is_semi_discrete(traits) && (dim == 1 || by_axes || stepper->corners) ? 1 : 0.5;
  return scheme;
}

Scheme scheme_as_runge_kutta(const Scheme *scheme, const Physics *physics) {
  const Scheme plain = scheme_assemble(scheme->traits, &centra_steppers[0], scheme->order, physics);
  Scheme changed = *scheme;
  memcpy(changed.stages, plain.stages, sizeof plain.stages);
  changed.stage_count = plain.stage_count, changed.predicts = false, changed.family = plain.family;
  changed.stable_cfl = plain.stable_cfl, changed.cfl = fmin(scheme->cfl, USUAL_COURANT);
  return changed;
}

void scheme_pair_steps(Scheme *scheme) {
  if (!scheme->traits->staggered) return;
  scheme->substeps = scheme->stage_count = 2;
  scheme->stages[1] = (CentraStageRule){0.5, 1};
}

double scheme_stage_share(const Scheme *scheme, int n) {
  double share = 1;
  for (; n < scheme->stage_count; n++) share *= scheme->stages[n].weight;
  return share;
}

int scheme_registers(const Scheme *scheme, const Physics *physics) {
  if (physics->terms.diffusion || physics->terms.stiff_source || scheme->substeps == 2) return 4;
  if (physics->terms.source && !scheme_is_runge_kutta(scheme)) return 3;
  return scheme->stage_count > 1 ? 2 : 1;
}

/* A cell that the shore crosses has a mean surface above the lake's, so over a bed the centre stands for it.
 * So it does where the coefficients are those of the centre. */
int scheme_sample_points(const Scheme *scheme, const Physics *physics) {
  if (scheme->traits->basis || physics->hamilton_jacobi || physics->uneven_bed || physics->layered) return 1;
  if (physics->solids && physics->swept_gravity) return 1; /* as a cut cell does */
  if (physics->maps_vary && scheme->order < 3) return 1;
  /* Where levels meet, the rule's error on an atmosphere would not cancel. */
  return scheme->order == 5 || (physics->refined && physics->swept_gravity) ? 3 : 2;
}
