/* The [scheme] section: the defaults that suit the model, and the keys that a scheme has no use for. */
#include <math.h>

#include "base/number.h"
#include "base/parallel.h"
#include "case/settings.h"
#include "problem/parts.h"

enum { MOST_LOBATTO_NODES = 2049 };

static const CentraSchemeTraits *traits_of(const Settings *settings) {
  return &centra_schemes[settings->scheme];
}
static const CentraStepperTraits *stepper_of(const Settings *settings) {
  return &centra_steppers[settings->stepper];
}

/* Kurganov and Lin's anti-diffusion, which a model gets that has none of its own, is unstable in longer
 * steps. So is water in a pond a few cells wide, between steep banks. */
static bool allows_long_steps(const Physics *physics, const Settings *settings) {
  return !physics->rough_bed &&
         (traits_of(settings)->flux != CENTRA_FLUX_LDCU || physics->kernels->resolves_contacts);
}

/* A plugin that comes as a library has only the kernels that it was compiled with. */
static bool has_kernels_of(const Problem *problem, int version) {
  return problem->model.kind != MODEL_PLUGIN || problem->model.sources.model.length ||
         problem->model.kernels.table_version >= version;
}

static bool allows_corners(const Problem *problem) {
  const CentraStepperTraits *stepper = centra_steppers;
  while (!stepper->corners) stepper++;
  return problem->domain.dim == 2 && has_kernels_of(problem, 3) &&
         allows_long_steps(&problem->physics, &problem->settings) &&
         capabilities_served(problem, stepper->serves);
}

static const char *default_stepper(const Problem *problem, bool named) {
  const Physics *physics = &problem->physics;
  const Settings *settings = &problem->settings;
  /* Along a diagonal, ssprk2 is slightly unstable at the usual Courant number, which a gradient shows. */
  if (settings->order > 2 || traits_of(settings)->basis || physics->hamilton_jacobi) return "ssprk3";
  if (physics->kernels->potential) return "ssprk2";
  /* Only for a scalar in one medium does the predictor guard the entropy of a flux that is not convex. */
  const bool unguarded = physics->kernels->nonconvex &&
                         (physics->kernels->vars > 1 || physics->two_media || !has_kernels_of(problem, 3));
  if (traits_of(settings)->runge_kutta && (named || unguarded)) return "ssprk2";
  const bool steepens = physics->kernels->vars == 1 && !physics->kernels->linear;
  if (steepens && physics->unlike_axes && allows_long_steps(physics, settings) && !physics->curvature &&
      !physics->solids)
    return "split";
  /* At an oblique shock, only the averaged form of corner transport keeps a scalar within the range of its
   * data. */
  if (steepens && (physics->products || !has_kernels_of(problem, 5))) return "hancock";
  return allows_corners(problem) ? "ctu" : "hancock";
}

static const char *default_cfl(const Physics *physics, const Settings *settings) {
  const CentraStepperTraits *stepper = stepper_of(settings);
  if (traits_of(settings)->staggered) return settings->order == 3 ? "0.4" : "0.475";
  const bool stable_to_one =
      stepper->by_axes || stepper->corners || (stepper->predicts && physics->kernels->dim == 1);
  if (!stable_to_one || !allows_long_steps(physics, settings)) return "0.475";
  return physics->kernels->dim == 1 ? "0.95" : "0.9";
}

/* Where the flux is not convex, sharper slopes can converge to a solution that violates entropy. A predictor
 * damps what they would overshoot, except in a plasma; and in layers, slopes differ from cell to cell by
 * right, and need more room. */
static const char *default_theta(const Physics *physics, const Settings *settings) {
  const bool predicted = !traits_of(settings)->staggered && stepper_of(settings)->predicts;
  if (physics->kernels->nonconvex) return "1";
  return physics->layered || (predicted && !physics->kernels->magnetic) ? "1.8" : "1.5";
}

static CentraStatus add_defaults(Problem *problem) {
  Case *spec = problem->spec;
  const Physics *physics = &problem->physics;
  Settings *settings = &problem->settings;
  const bool named = case_find(spec, "scheme", "name");
  TRY(case_add_default(spec, "scheme", "name", physics->kernels->resolves_contacts ? "ldcu" : "knp"));
  TRY(settings_read(spec, settings));
  TRY(case_add_default(spec, "scheme", "stepper", default_stepper(problem, named)));
  TRY(settings_read(spec, settings));
  TRY(case_add_default(spec, "scheme", "theta", default_theta(physics, settings)));
  if (settings->dt == 0) TRY(case_add_default(spec, "time", "cfl", default_cfl(physics, settings)));
  return settings_read(spec, settings);
}

static CentraStatus check_ranges(const Case *spec, const Settings *settings) {
  const CentraSchemeTraits *traits = traits_of(settings);
  REQUIRE_OF(case_find(spec, "scheme", "order"), settings->order != 4,
             "4 is out of range; the orders are 1, 2, 3 and 5");
  const bool lobatto = traits->basis == CENTRA_LEGENDRE_NODES || traits->basis == CENTRA_CHEBYSHEV_NODES;
  REQUIRE_OF(case_find(spec, "grid", "nx"),
             !lobatto || (settings->cells[0] > 3 && settings->cells[0] <= MOST_LOBATTO_NODES),
             "out of range; %s takes 4 to %d nodes", traits->name, MOST_LOBATTO_NODES);
  return CENTRA_OK;
}

static void drop(Case *spec, const char *key, const char *reason) {
  case_drop_unused(spec, case_find(spec, "scheme", key), reason);
}

static void drop_unused_keys(Case *spec, const Physics *physics, const Settings *settings) {
  const CentraSchemeTraits *traits = traits_of(settings);
  if (traits->staggered) drop(spec, "stepper", "a staggered scheme has its own time stepping");
  if (traits->highest_order == 1 && settings->order != 1)
    drop(spec, "order", path_format("%s is of order 1", traits->name).text);
  if (traits->highest_order == 1 || settings->order == 1)
    drop(spec, "theta", "order 1 has no slopes to limit");
  const char *const unused[2][2] = {{"viscosity", "viscosity_order"}, {"order", "theta"}};
  for (int n = 0; n < 2; n++)
    drop(spec, unused[traits->basis != CENTRA_NO_NODES][n],
         traits->basis ? "the scheme is spectral" : "the scheme is not spectral");
  if (!physics->terms.stiff_source) drop(spec, "source", "the model has no source that could be stiff");
  if (!physics->terms.diffusion)
    case_drop_unused(spec, case_find(spec, "diffusion", "method"), "the model has no diffusion");
}

static Scheme describe(const Physics *physics, const Settings *settings) {
  const CentraSchemeTraits *traits = traits_of(settings);
  Scheme scheme =
      scheme_assemble(traits, stepper_of(settings), traits->highest_order < 2 ? 1 : settings->order, physics);
  scheme.theta = scheme.order > 1 ? settings->theta : 0;
  scheme.cfl = settings->cfl;
  scheme.fixed_dt = settings->dt;
  scheme.tolerance = settings->tolerance;
  scheme.max_dt = settings->max_dt > 0 ? settings->max_dt : INFINITY;
  scheme.source_method = (Method)settings->source_method;
  scheme.diffusion_method = (Method)settings->diffusion_method;
  scheme.viscosity = settings->viscosity;
  scheme.viscosity_order = settings->viscosity_order;
  return scheme;
}

static CentraStatus check_courant_number(const Case *spec, const Scheme *scheme) {
  const Entry *entry = case_find(spec, "time", "cfl");
  if (scheme->cfl <= scheme->stable_cfl) return CENTRA_OK;
  REQUIRE_OF(entry, !scheme->traits->staggered, "%s is out of range; a staggered scheme needs at most 0.5",
             EXACT(scheme->cfl));
  parallel_warn(spec->comm, "%s: %s, a Courant number above 0.5 may be unstable", entry_place(entry).text,
                scheme->traits->basis ? "with a spectral scheme" : "in 2D");
  return CENTRA_OK;
}

CentraStatus choose_scheme(Problem *problem) {
  Case *spec = problem->spec;
  const Physics *physics = &problem->physics;
  Settings *settings = &problem->settings;
  TRY(add_defaults(problem));
  TRY(check_methods(problem));
  TRY(check_ranges(spec, settings));
  drop_unused_keys(spec, physics, settings);
  problem->scheme = describe(physics, settings);
  REQUIRE_OF(case_find(spec, "grid", "patch"), !settings->patch || settings->patch >= problem->scheme.ghost,
             "%d is out of range; this scheme needs patches of at least %d cells", settings->patch,
             problem->scheme.ghost);
  return check_courant_number(spec, &problem->scheme);
}
