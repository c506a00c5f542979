/* The [solid] section: the bodies, what they ask of the model, and the cells that they cut. */
#include <limits.h>

#include "base/number.h"
#include "base/parallel.h"
#include "case/scope.h"
#include "problem/parts.h"
#include "solids/covering.h"

static CentraStatus compile_shape(Problem *problem, Entry *entry, Scope *scope) {
  Formula root;
  TRY(scope_formula(scope, entry, &root));
  const Operation last = scope->graph.nodes[root].operation;
  REQUIRE_OF(entry, last < OP_LESS || last > OP_NOT,
             "a condition is never negative; write 'CONDITION ? -1 : 1', or a formula such as x^2 + y^2 - 1");
  TRY(shape_set_formula(&problem->solids, &scope->graph, root));
  REQUIRE_OF(entry, !program_uses(problem->solids.program, INPUT_T),
             "bodies cannot move; it may depend on x and y, but not on t");
  return CENTRA_OK;
}

static CentraStatus read_shape(Problem *problem, Entry *entry) {
  Scope scope = {.spec = problem->spec, .dim = 2};
  const CentraStatus status = compile_shape(problem, entry, &scope);
  scope_free(&scope);
  return status;
}

static int count_odd(const Model *model, int axis) {
  int count = 0;
  for (int k = 0; k < model->kernels.vars; k++) count += model->info.odd[axis][k];
  return count;
}

static CentraStatus check_model(const Problem *problem, const Entry *entry) {
  const Model *model = &problem->model;
  const Physics *physics = &problem->physics;
  const Entry *wall = case_find(problem->spec, "solid", "wall");
  TRY(check_shapeable(problem, entry, "solids"));
  REQUIRE_OF(
      entry,
      model->kind != MODEL_CUSTOM || model->kernels.vars == 1 ||
          (case_find(problem->spec, "model", "odd_x") && case_find(problem->spec, "model", "odd_y")),
      "solids need model.odd_x and model.odd_y: the components of the vectors that a wall reflects, or none");
  for (int k = 0; k < model->kernels.vars; k++)
    REQUIRE_OF(
        entry,
        count_odd(model, 0) == count_odd(model, 1) && !(model->info.odd[0][k] && model->info.odd[1][k]),
        "solids reflect only vectors: each variable of odd_x needs another of odd_y as its y component");
  REQUIRE_OF(wall, !physics->sticky_solids || physics->terms.diffusion,
             "noslip needs viscosity, which %s has not; use slip", model->info.name);
  REQUIRE_OF(wall, !physics->sticky_solids || count_odd(model, 0),
             "noslip needs a velocity, which %s has not; use slip", model->info.name);
  return CENTRA_OK;
}

CentraStatus read_solids(Problem *problem) {
  Case *spec = problem->spec;
  Entry *shape = case_find(spec, "solid", "shape"), *polygon = case_find(spec, "solid", "polygon"),
        *either = shape ? shape : polygon;
  if (!either)
    return case_drop_unused(spec, case_find(spec, "solid", "wall"),
                            "there is no solid.shape or solid.polygon"),
           CENTRA_OK;
  problem->physics.solids = true;
  problem->physics.sticky_solids = problem->settings.sticky_solids;
  TRY(check_model(problem, either));
  if (shape) TRY(read_shape(problem, shape));
  if (polygon)
    REQUIRE_OF(polygon,
               polygons_parse(polygon->value, &polygon->content, &problem->solids.polygons) == CENTRA_OK,
               "%s", error_message());
  return CENTRA_OK;
}

static const Entry *body_entry(const Problem *problem) {
  const Entry *shape = case_find(problem->spec, "solid", "shape");
  return shape ? shape : case_find(problem->spec, "solid", "polygon");
}

static CentraStatus cover_patches(Problem *problem) {
  Shape *shape = &problem->solids;
  problem->data.miss = (Miss){0};
  for (int n = 0; n < problem->mesh.patch_count; n++) {
    if (!problem->mesh.patches[n].cover) TRY(cover_patch(shape, &problem->mesh.patches[n]));
  }
  if (!shape->undefined) return CENTRA_OK;
  const double *at = shape->undefined_at;
  return REFUSE_ENTRY(
      body_entry(problem), "it has no value at x = %s, y = %s, from %s", BRIEF(at[0]), BRIEF(at[1]),
      program_find_origin(shape->program, 0, (double[INPUT_FIRST_VARIABLE]){at[0], at[1]}).text);
}

/* Collective. The first such cell of the domain. */
static bool find_thin_place(Problem *problem) {
  Segment first = {0};
  EACH_PATCH(patch, &problem->mesh) {
    const Segment cell = find_thin_body(&problem->solids, patch);
    if (cell.patch && (!first.patch || segment_order(cell) < segment_order(first))) first = cell;
  }
  long own = first.patch ? segment_order(first) : LONG_MAX, least;
  MPI_Allreduce(&own, &least, 1, MPI_LONG, MPI_MIN, problem->comm);
  return parallel_agree(problem->comm, first.patch && own == least ? FAIL("%s", segment_place(first, 0).text)
                                                                   : CENTRA_OK) != CENTRA_OK;
}

/* Collective. Whether any cell has fluid, and whether any has solid. */
static void survey_cover(const Problem *problem, int found[2]) {
  found[0] = found[1] = false;
  EACH_PATCH(patch, &problem->mesh) {
    found[0] |= !patch->cover;
    for (long n = 0; patch->cover && n < (long)patch->count[0] * patch->count[1]; n++) {
      const int kind = cover_kind(patch->cover, (int)(n % patch->count[0]), (int)(n / patch->count[0]));
      found[0] |= kind != CELL_COVERED, found[1] |= kind != CELL_WHOLE;
    }
  }
  MPI_Allreduce(MPI_IN_PLACE, found, 2, MPI_INT, MPI_MAX, problem->comm);
}

CentraStatus problem_cover(Problem *problem) {
  problem->mesh.has_solids = problem->physics.solids;
  return problem->physics.solids ? parallel_agree(problem->comm, cover_patches(problem)) : CENTRA_OK;
}

CentraStatus problem_review_solids(Problem *problem) {
  int found[2];
  if (!problem->physics.solids) return CENTRA_OK;
  survey_cover(problem, found);
  const Path place = entry_place(body_entry(problem));
  REQUIRE(found[0], "%s: the whole domain is solid; a shape must be positive in the fluid", place.text);
  if (find_thin_place(problem)) {
    parallel_warn(problem->comm,
                  "%s: a body is thinner than a cell in %s, so the flow may pass through it; refine the "
                  "grid, or thicken it",
                  place.text, error_message());
  } else if (!found[1]) {
    parallel_warn(problem->comm, "%s has no effect: no body lies in the domain", place.text);
  }
  return CENTRA_OK;
}
