/* The [scheme] section: the defaults that suit the model, and the refusal of what cannot serve it. */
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

typedef struct {
  unsigned need;
  bool present;
  const char *lack; /* of a scheme that does not serve it */
} Need;

/* The first need of the problem that is not among those served; its `need` is 0 if there is none. */
static Need find_unserved(const Physics *physics, const Settings *settings, unsigned serves) {
  const Need needs[] = {
      {CENTRA_SERVES_HAMILTONIANS, physics->hamilton_jacobi, "it is for conservation laws"},
      {CENTRA_SERVES_TWO_MEDIA, physics->two_media,
       "it takes no non-conservative products, nor [primitive] in media that jump"},
      {CENTRA_SERVES_PRODUCTS, physics->products, "it takes no non-conservative products"},
      {CENTRA_SERVES_TRACERS, physics->tracers > 0, "it does not keep tracers within their bounds"},
      {CENTRA_SERVES_BEDS, physics->kernels->has_bed, "it cannot balance a bed or keep ground dry"},
      {CENTRA_SERVES_FRICTION, physics->friction, "it has no friction"},
      {CENTRA_SERVES_POISSON, physics->kernels->potential > 0,
       "it does not solve the Poisson equation at each stage"},
      {CENTRA_SERVES_DIV_B, physics_is_solenoidal(physics), "in 2D it does not hold div B"},
      {CENTRA_SERVES_DIFFUSION, physics->terms.diffusion, "it has no physical diffusion"},
      {CENTRA_SERVES_CURVATURE, physics->curvature > 0, "it takes no curved grid.geometry"},
      {CENTRA_SERVES_SOLIDS, physics->solids, "it takes no solids"},
      {CENTRA_SERVES_REFINEMENT, physics->refined, "it takes no refinement"},
      {CENTRA_SERVES_2D, physics->kernels->dim == 2, "it is for 1D"},
      {CENTRA_SERVES_PATCHES, settings->patch > 0,
       "it works on whole lines of the grid, which grid.patch would cut"}};
  for (int n = 0; n < COUNT_OF(needs); n++) {
    if (needs[n].present && !(serves & needs[n].need)) return needs[n];
  }
  return (Need){0};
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
         !find_unserved(&problem->physics, &problem->settings, stepper->serves).need;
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

/* As in "kt, knp or ldcu". */
static Path join_names(const char *const *names, int count) {
  Path list = {""};
  for (int n = 0; n < count; n++)
    list = path_format("%s%s%s", list.text, !n ? "" : n + 1 < count ? ", " : " or ", names[n]);
  return list;
}

static Path list_fit_schemes(const Physics *physics, const Settings *settings, int order) {
  const char *names[COUNT_OF(centra_schemes)];
  int count = 0;
  for (const CentraSchemeTraits *traits = centra_schemes; traits->name; traits++) {
    if (!find_unserved(physics, settings, traits->serves).need && traits->highest_order >= order)
      names[count++] = traits->name;
  }
  return join_names(names, count);
}

static Path list_fit_steppers(const Physics *physics, const Settings *settings) {
  const char *names[COUNT_OF(centra_steppers)];
  int count = 0;
  for (const CentraStepperTraits *stepper = centra_steppers; stepper->name; stepper++) {
    if (!find_unserved(physics, settings, stepper->serves).need) names[count++] = stepper->name;
  }
  return join_names(names, count);
}

static CentraStatus check_scheme(const Case *spec, const Physics *physics, const Settings *settings) {
  const Entry *name = case_find(spec, "scheme", "name"), *order = case_find(spec, "scheme", "order");
  const CentraSchemeTraits *traits = traits_of(settings);
  const char *model = physics->kernels->info->name;
  const Need unserved = find_unserved(physics, settings, traits->serves);
  REQUIRE_OF(name, !unserved.need, "%s cannot serve the model %s: %s; use %s", name->value, model,
             unserved.lack, list_fit_schemes(physics, settings, 0).text);
  REQUIRE_OF(order, settings->order != 4, "4 is out of range; the orders are 1, 2, 3 and 5");
  /* A scheme with no choice of order drops the key. */
  REQUIRE_OF(order, settings->order <= traits->highest_order || traits->highest_order < 2,
             "%d is out of range for %s; use %d, or %s", settings->order, name->value, traits->highest_order,
             list_fit_schemes(physics, settings, settings->order).text);
  REQUIRE_OF(order, settings->order < 3 || !(physics->hamilton_jacobi || physics->two_media),
             "%d is out of range for %s; use 1 or 2", settings->order,
             physics->two_media ? "non-conservative products, and media that jump" : model);
  REQUIRE_OF(order, settings->order < 3 || !(physics->curvature || physics->solids || physics->refined),
             "%d is out of range for %s; use 1 or 2", settings->order,
             physics->refined  ? "refinement"
             : physics->solids ? "solids"
                               : "a curved grid.geometry");
  const bool lobatto = traits->basis == CENTRA_LEGENDRE_NODES || traits->basis == CENTRA_CHEBYSHEV_NODES;
  REQUIRE_OF(case_find(spec, "grid", "nx"),
             !lobatto || (settings->cells[0] > 3 && settings->cells[0] <= MOST_LOBATTO_NODES),
             "out of range; %s takes 4 to %d nodes", name->value, MOST_LOBATTO_NODES);
  return CENTRA_OK;
}

static CentraStatus check_stepper(const Case *spec, const Physics *physics, const Settings *settings) {
  const Entry *entry = case_find(spec, "scheme", "stepper");
  const CentraStepperTraits *stepper = stepper_of(settings);
  if (traits_of(settings)->staggered) return CENTRA_OK;
  REQUIRE_OF(entry, !traits_of(settings)->basis || stepper->order > 2, "%s is unstable with %s; use ssprk3",
             entry->value, traits_of(settings)->name);
  REQUIRE_OF(entry, !stepper->predicts || settings->order <= stepper->order,
             "%s is of second order; at order %d use ssprk3", entry->value, settings->order);
  const Need unserved = find_unserved(physics, settings, stepper->serves);
  REQUIRE_OF(entry, !unserved.need, "%s cannot serve the model %s: %s; use %s", entry->value,
             physics->kernels->info->name, unserved.lack, list_fit_steppers(physics, settings).text);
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
  TRY(check_scheme(spec, physics, settings));
  TRY(check_stepper(spec, physics, settings));
  drop_unused_keys(spec, physics, settings);
  problem->scheme = describe(physics, settings);
  REQUIRE_OF(case_find(spec, "grid", "patch"), !settings->patch || settings->patch >= problem->scheme.ghost,
             "%d is out of range; this scheme needs patches of at least %d cells", settings->patch,
             problem->scheme.ghost);
  return check_courant_number(spec, &problem->scheme);
}
