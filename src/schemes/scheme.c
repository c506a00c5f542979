#include "schemes/scheme.h"

#include "base/number.h"
#include "base/parallel.h"
#include "case/settings.h"

static const Scheme steppers[] = {
    [STEPPER_SSPRK2] = {.stage_count = 2, .stages = {{0, 1}, {1, 1.0 / 2}}},
    [STEPPER_SSPRK3] = {.stage_count = 3, .stages = {{0, 1}, {1, 1.0 / 4}, {0.5, 2.0 / 3}}},
    [STEPPER_HANCOCK] = {.stage_count = 1, .stages = {{0, 1}}, .predict = true},
};

static CentraStatus check_courant_number(const Case *spec, const Scheme *scheme) {
  const Entry *entry = case_find(spec, "time", "cfl");
  if (scheme->cfl <= scheme->stable_cfl) return CENTRA_OK;
  REQUIRE_OF(entry, !scheme->staggered, "%s is out of range; a staggered scheme needs at most 0.5",
             EXACT(scheme->cfl));
  parallel_warn(spec->comm, "%s: in 2D, a Courant number above 0.5 may be unstable", entry_place(entry).text);
  return CENTRA_OK;
}

CentraStatus scheme_choose(Case *spec, const Settings *settings, Scheme *scheme) {
  SchemeName name = (SchemeName)settings->scheme;
  if (name == SCHEME_KT || name == SCHEME_KNP) {
    *scheme = steppers[settings->stepper];
    scheme->flux = name == SCHEME_KT ? CENTRA_FLUX_KT : CENTRA_FLUX_KNP;
  } else {
    *scheme = (Scheme){.staggered = true, .stage_count = 1, .stages = {{0, 1}}};
    case_drop_unused(spec, case_find(spec, "scheme", "stepper"),
                     "a staggered scheme has its own time stepping");
  }
  if (name == SCHEME_LXF && settings->order != 1)
    case_drop_unused(spec, case_find(spec, "scheme", "order"), "lxf is of order 1");
  if (name == SCHEME_LXF || settings->order == 1) {
    case_drop_unused(spec, case_find(spec, "scheme", "theta"), "order 1 has no slopes to limit");
  } else {
    scheme->theta = settings->theta;
  }
  scheme->ghost = 2;
  scheme->cfl = settings->cfl;
  scheme->fixed_dt = settings->dt;
  scheme->stable_cfl = scheme->staggered || case_dim(spec) == 2 ? 0.5 : 1;
  return check_courant_number(spec, scheme);
}
