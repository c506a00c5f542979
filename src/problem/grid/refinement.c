/* The [refine] section: what it asks of the rest of the case, and the forest of root patches. */
#include "base/parallel.h"
#include "case/settings.h"
#include "problem/output/deriving.h"
#include "problem/parts.h"

/* With its ghost cells, a row of the usual patch fills whole vectors. */
enum { USUAL_PATCH = 20, LEAST_PATCH = 8, MOST_PATCH = 64, LEAST_CELLS = 4 };
static const char DEFAULT_TOLERANCE[] = "0.01";

static CentraStatus compile_where(Problem *problem, Entry *entry, Deriving *deriving) {
  Derived *derived = &problem->least_level;
  Formula formula;
  TRY(scope_formula(&deriving->scope, entry, &formula));
  TRY(deriving_is_sloped(deriving, formula, &derived->sloped));
  derived->count = 1;
  TRY(program_create(&deriving->scope.graph, &formula, 1, &derived->program));
  Dependence fields;
  TRY(graph_dependence(&deriving->scope.graph, &formula, 1, INPUT_FIRST_VARIABLE, DERIVED_MOST_INPUTS,
                       &fields));
  return fields.depends ? CENTRA_OK : bounded_create(derived->program, &problem->least_region);
}

static CentraStatus read_where(Problem *problem, Entry *entry) {
  Deriving deriving;
  deriving_start(problem->spec, problem->model.info.fields, problem->model.kernels.vars, true, &deriving);
  const CentraStatus status = compile_where(problem, entry, &deriving);
  scope_free(&deriving.scope);
  return status;
}

static CentraStatus check_grid(const Problem *problem, const Entry *entry) {
  const Settings *settings = &problem->settings;
  REQUIRE_OF(entry, settings->cells[0] >= LEAST_CELLS && settings->cells[1] >= LEAST_CELLS,
             "refinement needs at least %d cells along each axis", LEAST_CELLS);
  REQUIRE_OF(case_find(problem->spec, "grid", "patch"),
             !settings->patch || (settings->patch >= LEAST_PATCH && settings->patch <= MOST_PATCH),
             "%d is out of range; refined patches are %d to %d cells wide", settings->patch, LEAST_PATCH,
             MOST_PATCH);
  return CENTRA_OK;
}

CentraStatus read_refinement(Problem *problem) {
  Case *spec = problem->spec;
  const Settings *settings = &problem->settings;
  Entry *levels = case_find(spec, "refine", "levels"), *where = case_find(spec, "refine", "where");
  if (!settings->levels) {
    Entry *const unused[] = {where, case_find(spec, "refine", "tolerance"),
                             settings->output_level ? case_find(spec, "output", "level") : NULL};
    for (int n = 0; n < COUNT_OF(unused); n++) case_drop_unused(spec, unused[n], "refine.levels is 0");
    return CENTRA_OK;
  }
  problem->physics.refined = true;
  /* A shortcut would repeat in other cells what a product books at a coarse-fine interface. */
  problem->physics.depends_on_place |= problem->physics.products;
  REQUIRE_OF(case_find(spec, "output", "level"), settings->output_level <= settings->levels,
             "%d is out of range; refine.levels is %d", settings->output_level, settings->levels);
  TRY(check_grid(problem, levels));
  REQUIRE_OF(levels, problem->model.kind != MODEL_PLUGIN || problem->model.kernels.table_version > 1,
             "the plugin's library is too old for refinement; compile it again");
  if (where) TRY(read_where(problem, where));
  return case_add_default(spec, "refine", "tolerance", DEFAULT_TOLERANCE);
}

static CentraStatus study_formulas(Problem *problem) {
  for (int n = 0; n < 4; n++) {
    const Side *side = &problem->boundary.sides[n / 2][n % 2];
    TRY(steepness_create((const Program *[]){side->values.program, side->fluxes, side->split}, 3,
                         &problem->steepness[n]));
  }
  return steepness_create((const Program *[]){problem->model.formulas, problem->model.media}, 2,
                          &problem->steepness[4]);
}

CentraStatus place_refined_mesh(Problem *problem) {
  const Settings *settings = &problem->settings;
  Forest *forest = &problem->forest;
  TRY(parallel_agree(problem->comm, study_formulas(problem)));
  TRY(forest_create(&problem->domain, settings->levels, settings->patch ? settings->patch : USUAL_PATCH,
                    problem->comm, forest));
  TRY(parallel_agree(problem->comm, mesh_create(&forest->levels[settings->output_level], 1, 0, problem->comm,
                                                &problem->canvas)));
  return mesh_from_forest(forest, &problem->canvas, &problem->mesh);
}
