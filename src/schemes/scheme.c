#include "schemes/scheme.h"

#include <math.h>

#include "base/number.h"
#include "base/parallel.h"
#include "case/settings.h"

static const Scheme steppers[] = {
    [STEPPER_SSPRK2] = {.stage_count = 2, .stages = {{0, 1}, {1, 1.0 / 2}}},
    [STEPPER_SSPRK3] = {.stage_count = 3, .stages = {{0, 1}, {1, 1.0 / 4}, {0.5, 2.0 / 3}}},
    [STEPPER_HANCOCK] = {.stage_count = 1, .stages = {{0, 1}}, .predict = true},
    [STEPPER_SPLIT] = {.stage_count = 2, .stages = {{0, 1}, {0, 1}}, .predict = true},
};

enum { MOST_LOBATTO_NODES = 2049 };

static bool is_staggered(const Settings *settings) { return settings->scheme <= SCHEME_LXF; }
static bool is_spectral(const Settings *settings) { return settings->scheme >= SCHEME_FOURIER; }
static bool is_solenoidal(const Physics *physics) {
  return physics->kernels->magnetic && physics->kernels->dim == 2;
}

static void drop(Case *spec, const char *key, const char *reason) {
  case_drop_unused(spec, case_find(spec, "scheme", key), reason);
}

/* Named by the user, kt and knp are the schemes as published, with a Runge-Kutta step. */
static const char *default_stepper(const Physics *physics, const Settings *settings, bool named) {
  /* Along a diagonal, ssprk2 is slightly unstable at the usual Courant number, which a gradient shows. */
  if (settings->order > 2 || is_spectral(settings) || (physics->hamilton_jacobi && !physics->terms.diffusion))
    return "ssprk3";
  const bool implicit =
      physics->terms.diffusion || physics->terms.stiff_source || physics->kernels->potential;
  const bool cautious = physics->kernels->nonconvex;
  return (settings->scheme == SCHEME_LDCU || (!named && !cautious)) && !implicit ? "hancock" : "ssprk2";
}

static const char *default_cfl(const Settings *settings) {
  if (is_staggered(settings)) return settings->order == 3 ? "0.4" : "0.475";
  return settings->stepper == STEPPER_SPLIT ? "0.9" : "0.475";
}

/* Where the flux is not convex, sharper schemes can converge to a solution that violates entropy. In layers,
 * slopes differ from cell to cell by right, and need more room. */
static CentraStatus add_defaults(Case *spec, const Physics *physics, Settings *settings) {
  const bool cautious = physics->kernels->nonconvex, named = case_find(spec, "scheme", "name");
  TRY(case_add_default(spec, "scheme", "name", physics->kernels->resolves_contacts ? "ldcu" : "knp"));
  TRY(settings_read(spec, settings));
  TRY(case_add_default(spec, "scheme", "stepper", default_stepper(physics, settings, named)));
  TRY(case_add_default(spec, "scheme", "theta", cautious ? "1" : physics->layered ? "1.8" : "1.5"));
  TRY(settings_read(spec, settings));
  if (settings->dt == 0) TRY(case_add_default(spec, "time", "cfl", default_cfl(settings)));
  return settings_read(spec, settings);
}

/* Why the scheme cannot serve the model, or NULL. */
static const char *objection(const Physics *physics, const Settings *settings) {
  const bool semi_discrete = !is_staggered(settings) && !is_spectral(settings);
  if (physics->hamilton_jacobi && settings->scheme != SCHEME_KT && settings->scheme != SCHEME_KNP)
    return "it is for conservation laws; use kt or knp";
  if (physics->two_media && (!semi_discrete || settings->scheme == SCHEME_LDCU))
    return "it takes no non-conservative products, nor [primitive] in media that jump; use kt or knp";
  if (semi_discrete) return NULL;
  if (physics->tracers) return "it does not keep tracers within their bounds; use kt, knp or ldcu";
  if (physics->kernels->has_bed) return "it cannot balance a bed or keep ground dry; use kt, knp or ldcu";
  if (physics->kernels->potential)
    return "it does not solve the Poisson equation at each stage; use kt, knp or ldcu";
  if (is_solenoidal(physics)) return "in 2D it does not hold div B; use kt, knp or ldcu";
  if (is_spectral(settings) && physics->terms.diffusion)
    return "it has no physical diffusion; use a finite-volume scheme";
  return NULL;
}

static CentraStatus check_choice(const Case *spec, const Physics *physics, const Settings *settings) {
  const Entry *name = case_find(spec, "scheme", "name"), *order = case_find(spec, "scheme", "order"),
              *stepper = case_find(spec, "scheme", "stepper");
  const char *model = physics->kernels->info->name, *reason = objection(physics, settings);
  REQUIRE_OF(name, !reason, "%s cannot serve the model %s: %s", name->value, model, reason);
  REQUIRE_OF(order, settings->order != 4, "4 is out of range; the orders are 1, 2, 3 and 5");
  REQUIRE_OF(order, settings->order < 5 || settings->scheme > SCHEME_NT,
             "5 is out of range for %s; use 3, or kt, knp or ldcu", name->value);
  REQUIRE_OF(order, settings->order < 3 || !(physics->hamilton_jacobi || physics->two_media),
             "%d is out of range for %s; use 1 or 2", settings->order,
             physics->two_media ? "non-conservative products, and media that jump" : model);
  REQUIRE_OF(name, settings->scheme < SCHEME_LEGENDRE || case_dim(spec) == 1,
             "%s is for 1D; use fourier-sv, or remove grid.ny", name->value);
  REQUIRE_OF(case_find(spec, "grid", "nx"),
             settings->scheme < SCHEME_LEGENDRE ||
                 (settings->cells[0] > 3 && settings->cells[0] <= MOST_LOBATTO_NODES),
             "out of range; %s takes 4 to %d nodes", name->value, MOST_LOBATTO_NODES);
  if (is_staggered(settings) || settings->stepper == STEPPER_SSPRK3) return CENTRA_OK;
  REQUIRE_OF(stepper, !is_spectral(settings), "%s is unstable with %s; use ssprk3", stepper->value,
             name->value);
  if (settings->stepper == STEPPER_SSPRK2) return CENTRA_OK;
  REQUIRE_OF(stepper, settings->order < 3, "%s is of second order; at order %d use ssprk3", stepper->value,
             settings->order);
  REQUIRE_OF(stepper, !physics->hamilton_jacobi && !physics->kernels->potential,
             "%s cannot serve the model %s; use ssprk2", stepper->value, model);
  REQUIRE_OF(stepper,
             settings->stepper != STEPPER_SPLIT ||
                 !(physics->kernels->has_bed || is_solenoidal(physics) || physics->products),
             "split cannot serve the model %s; use hancock", model);
  return CENTRA_OK;
}

static void drop_unused_keys(Case *spec, const Physics *physics, const Settings *settings) {
  if (is_staggered(settings)) drop(spec, "stepper", "a staggered scheme has its own time stepping");
  if (settings->scheme == SCHEME_LXF && settings->order != 1) drop(spec, "order", "lxf is of order 1");
  if (settings->scheme == SCHEME_LXF || settings->order == 1)
    drop(spec, "theta", "order 1 has no slopes to limit");
  const char *const unused[2][2] = {{"viscosity", "viscosity_order"}, {"order", "theta"}};
  for (int n = 0; n < 2; n++)
    drop(spec, unused[is_spectral(settings)][n],
         is_spectral(settings) ? "the scheme is spectral" : "the scheme is not spectral");
  if (!physics->terms.stiff_source) drop(spec, "source", "the model has no source that could be stiff");
  if (!physics->terms.diffusion)
    case_drop_unused(spec, case_find(spec, "diffusion", "method"), "the model has no diffusion");
}

static Scheme describe(const Physics *physics, const Settings *settings) {
  Scheme scheme =
      is_staggered(settings)
          ? (Scheme){.stage_count = 1, .stages = {{0, 1}}, .staggered = true}
          : steppers[settings->stepper == STEPPER_SPLIT && physics->kernels->dim == 1 ? STEPPER_HANCOCK
                                                                                      : settings->stepper];
  scheme.order = settings->scheme == SCHEME_LXF || is_spectral(settings) ? 1 : settings->order;
  scheme.theta = scheme.order > 1 ? settings->theta : 0;
  scheme.flux = settings->scheme == SCHEME_KT    ? CENTRA_FLUX_KT
                : settings->scheme == SCHEME_KNP ? CENTRA_FLUX_KNP
                                                 : CENTRA_FLUX_LDCU;
  const bool high = scheme.order > 2;
  scheme.family = scheme.staggered ? (high ? CENTRA_STAGGERED_THIRD : CENTRA_STAGGERED)
                                   : (high ? CENTRA_HIGH_ORDER : CENTRA_SEMI_DISCRETE);
  if (scheme.predict && scheme.stage_count == 2) scheme.family = CENTRA_ONE_AXIS;
  scheme.margin = !is_solenoidal(physics) ? 0 : high ? 5 : 1;
  scheme.ghost = scheme.margin + (!high ? 2 : scheme.staggered ? 6 : 3);
  scheme.cfl = settings->cfl;
  scheme.fixed_dt = settings->dt;
  scheme.tolerance = settings->tolerance;
  scheme.max_dt = settings->max_dt > 0 ? settings->max_dt : INFINITY;
  scheme.substeps = 1;
  scheme.stable_cfl = scheme.staggered || is_spectral(settings) ||
                              (physics->kernels->dim == 2 && scheme.family != CENTRA_ONE_AXIS)
                          ? 0.5
                          : 1;
  scheme.source_method = (Method)settings->source_method;
  scheme.diffusion_method = (Method)settings->diffusion_method;
  scheme.basis =
      is_spectral(settings) ? (Basis)(BASIS_FOURIER + settings->scheme - SCHEME_FOURIER) : BASIS_NONE;
  scheme.viscosity = settings->viscosity;
  scheme.viscosity_order = settings->viscosity_order;
  return scheme;
}

static CentraStatus check_courant_number(const Case *spec, const Scheme *scheme) {
  const Entry *entry = case_find(spec, "time", "cfl");
  if (scheme->cfl <= scheme->stable_cfl) return CENTRA_OK;
  REQUIRE_OF(entry, !scheme->staggered, "%s is out of range; a staggered scheme needs at most 0.5",
             EXACT(scheme->cfl));
  parallel_warn(spec->comm, "%s: %s, a Courant number above 0.5 may be unstable", entry_place(entry).text,
                scheme->basis ? "with a spectral scheme" : "in 2D");
  return CENTRA_OK;
}

CentraStatus scheme_choose(Case *spec, const Physics *physics, Settings *settings, Scheme *scheme) {
  TRY(add_defaults(spec, physics, settings));
  TRY(check_choice(spec, physics, settings));
  drop_unused_keys(spec, physics, settings);
  *scheme = describe(physics, settings);
  return check_courant_number(spec, scheme);
}

void scheme_pair_steps(Scheme *scheme) {
  if (!scheme->staggered) return;
  scheme->substeps = scheme->stage_count = 2;
  scheme->stages[1] = (StageRule){0.5, 1};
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
  if (scheme->basis || physics->hamilton_jacobi || physics->uneven_bed || physics->layered) return 1;
  if (physics->maps_vary && scheme->order < 3) return 1;
  return scheme->order == 5 ? 3 : 2;
}
