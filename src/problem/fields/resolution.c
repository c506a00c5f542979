/* Warns of formulas with detail that is finer than the grid. */
#include "base/number.h"
#include "base/parallel.h"
#include "formula/detail.h"
#include "problem/parts.h"
#include "typed/equation.h"

/* A source that is misjudged by a share goes on adding that error. Elsewhere, a feature of a few cells is
 * smeared at once anyway, and only one that is largely lost or inflated needs a word. */
static const double SOURCE_TOLERANCE = 0.045, TOLERANCE = 0.3;

typedef struct {
  Graph graph;
  Formula roots[EQUATION_MOST_FORMULAS];
  Region region;
  int points;
  double tolerance;
} Formulas;

static CentraStatus look_at(const Problem *problem, const Formulas *formulas, int root, const Entry *entry,
                            bool *warned) {
  Detail detail;
  if (!entry || *warned) return CENTRA_OK;
  TRY(detail_find(&formulas->graph, formulas->roots[root], formulas->region, formulas->points,
                  formulas->tolerance, &detail));
  *warned = detail.misjudged;
  const Path place = path_format(problem->domain.dim == 1 ? "x = %s" : "x = %s, y = %s",
                                 BRIEF(detail.place[0]), BRIEF(detail.place[1]));
  if (detail.misjudged)
    parallel_warn(
        problem->comm,
        "%s has detail finer than the grid, near %s: the cells see %.0f%% of it. Refine the grid, or "
        "spread it over whole cells",
        entry_place(entry).text, place.text, 100 * detail.share + 0.0);
  return CENTRA_OK;
}

/* Fields are often made of each other, so a section gets one warning. */
static CentraStatus look_at_fields(const Problem *problem, const Sampler *sampler, const char *section,
                                   const char *prefix, Region region) {
  if (!sampler->program) return CENTRA_OK;
  Formulas formulas = {.region = region, .points = sampler->points, .tolerance = TOLERANCE};
  bool warned = false;
  CentraStatus status = program_to_graph(sampler->program, &formulas.graph, formulas.roots);
  for (int k = 0; k < problem->model.kernels.vars && status == CENTRA_OK; k++)
    status = look_at(problem, &formulas, k, find_field_entry(problem, section, prefix, k), &warned);
  graph_free(&formulas.graph);
  return status;
}

static CentraStatus look_at_fluxes(const Problem *problem, int axis, int end) {
  const Program *program = problem->boundary.sides[axis][end].fluxes;
  if (!program) return CENTRA_OK;
  Formulas formulas = {
      .region = domain_side_region(&problem->domain, axis, end), .points = 1, .tolerance = SOURCE_TOLERANCE};
  bool warned = false;
  CentraStatus status = program_to_graph(program, &formulas.graph, formulas.roots);
  for (int k = 0; k < physics_evolved(&problem->physics) && status == CENTRA_OK; k++) {
    const Path key =
        path_format("%s.flux.%s", side_names[axis][end], physics_total_name(&problem->physics, k));
    status = look_at(problem, &formulas, k, case_find(problem->spec, "boundary", key.text), &warned);
  }
  graph_free(&formulas.graph);
  return status;
}

static CentraStatus look_at_side(const Problem *problem, int axis, int end) {
  const Side *side = &problem->boundary.sides[axis][end];
  Formulas kinds = {.region = domain_side_region(&problem->domain, axis, end),
                    .points = 1,
                    .tolerance = side->fluxes ? SOURCE_TOLERANCE : TOLERANCE};
  TRY(look_at_fields(problem, &side->values, "boundary", path_format("%s.", side_names[axis][end]).text,
                     kinds.region));
  TRY(look_at_fluxes(problem, axis, end));
  if (!side->split) return CENTRA_OK;
  CentraStatus status = program_to_graph(side->split, &kinds.graph, kinds.roots);
  if (status == CENTRA_OK)
    status = look_at(problem, &kinds, 0, side_kind_entry(problem->spec, axis, end), &(bool){false});
  graph_free(&kinds.graph);
  return status;
}

/* A flux is taken at the faces, so what closes a side within its last cell is not lost. */
static Region without_rim(Region region) {
  for (int axis = 0; axis < 2; axis++) {
    if (region.cells[axis] < 8) continue;
    const double spacing = interval_width(region.extent[axis]) / region.cells[axis];
    region.extent[axis] =
        (Interval){region.extent[axis].lower + spacing, region.extent[axis].upper - spacing};
    region.cells[axis] -= 2;
  }
  return region;
}

static CentraStatus look_at_equation(const Problem *problem) {
  static const char *const names[] = {[GROUP_FLUX_X] = "flux.x",
                                      [GROUP_FLUX_Y] = "flux.y",
                                      [GROUP_SOURCE] = "source",
                                      [GROUP_DIFFUSION_X] = "diffusion.x",
                                      [GROUP_DIFFUSION_Y] = "diffusion.y"};
  const Region domain = domain_region(&problem->domain);
  Formulas formulas = {0};
  CentraStatus status = program_to_graph(problem->model.formulas, &formulas.graph, formulas.roots);
  for (int group = 0; group < COUNT_OF(names); group++) {
    bool warned = false;
    formulas.region = group == GROUP_SOURCE ? domain : without_rim(domain);
    formulas.points = group == GROUP_SOURCE && problem->scheme.order < 3 ? 1 : 2;
    formulas.tolerance = group == GROUP_SOURCE ? SOURCE_TOLERANCE : TOLERANCE;
    for (int k = 0; k < physics_evolved(&problem->physics) && status == CENTRA_OK; k++)
      status =
          look_at(problem, &formulas, group * problem->model.kernels.vars + k,
                  case_find(problem->spec, names[group], physics_total_name(&problem->physics, k)), &warned);
  }
  graph_free(&formulas.graph);
  return status;
}

CentraStatus warn_of_fine_detail(const Problem *problem) {
  if (problem->domain.basis) return CENTRA_OK; /* it has nodes, and no cells */
  TRY(look_at_equation(problem));
  TRY(look_at_fields(problem, &problem->initial.cells, "initial", "", domain_region(&problem->domain)));
  for (int n = 0; n < 2 * problem->domain.dim; n++) TRY(look_at_side(problem, n / 2, n % 2));
  return CENTRA_OK;
}
