/* grid.geometry: what it asks of the grid, of the model, and of the side at the axis. */
#include "base/number.h"
#include "problem/parts.h"

CentraStatus check_shapeable(const Problem *problem, const Entry *entry, const char *feature) {
  const Model *model = &problem->model;
  const CentraKernels *kernels = &model->kernels;
  REQUIRE_OF(entry, model->kind != MODEL_PLUGIN || kernels->table_version >= 4,
             "the plugin's library is too old for %s; compile it again", feature);
  REQUIRE_OF(entry, model->kind != MODEL_PLUGIN || kernels->vars == 1 || model->info.has_walls,
             "for %s, the plugin must say how a wall reflects it", feature);
  return CENTRA_OK;
}

static CentraStatus find_radial_variables(Problem *problem, const Entry *entry) {
  const Model *model = &problem->model;
  const int axis = problem->domain.dim - 1;
  const char *odd = axis ? "odd_y" : "odd_x";
  REQUIRE_OF(
      entry,
      model->kind != MODEL_CUSTOM || model->kernels.vars == 1 || case_find(problem->spec, "model", odd),
      "a curved geometry needs model.%s: the variables that are radial components of vectors, or none", odd);
  for (int k = 0; k < model->kernels.vars; k++) {
    problem->physics.radial[k] = model->info.odd[axis][k];
    REQUIRE_OF(entry, !problem->physics.radial[k] || model->kind != MODEL_PLUGIN || model->kernels.has_hoop,
               "for a curved geometry, the plugin must define model_hoop()");
  }
  return CENTRA_OK;
}

/* It is a mirror, whatever the case says of the other sides. */
static CentraStatus set_axis(Problem *problem) {
  const char *name = side_names[problem->domain.dim - 1][0];
  Entry *entry = case_find(problem->spec, "boundary", name);
  if (entry && same_word(entry->value, "axis")) {
    case_remove(problem->spec, entry);
  } else if (entry && !same_word(entry->value, "wall")) {
    case_drop_unused(problem->spec, entry, "the side at radius 0 is the axis, which needs no setting");
  }
  return case_add_default(problem->spec, "boundary", name, "wall");
}

CentraStatus read_geometry(Problem *problem) {
  Domain *domain = &problem->domain;
  const Entry *entry = case_find(problem->spec, "grid", "geometry");
  const int axis = domain->dim - 1;
  domain->curvature = problem->physics.curvature = problem->settings.curvature;
  if (!domain->curvature) return CENTRA_OK;
  REQUIRE_OF(entry, domain->curvature == 1 || domain->dim == 1,
             "spherical is for 1D; in 2D, use cylindrical, where x runs along the axis and y is the radius");
  REQUIRE_OF(case_find(problem->spec, "grid", axis ? "ymin" : "xmin"), domain->lower[axis] >= 0,
             "%s is out of range; with grid.geometry = %s, %c is the radius", EXACT(domain->lower[axis]),
             entry->value, "xy"[axis]);
  TRY(check_shapeable(problem, entry, "curved geometry"));
  TRY(find_radial_variables(problem, entry));
  return domain_side_is_axis(domain, axis, 0) ? set_axis(problem) : CENTRA_OK;
}
