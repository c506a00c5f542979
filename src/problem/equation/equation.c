/* The terms that a case adds to its model, and what the solver must know of the whole equation. */
#include <string.h>

#include "case/settings.h"
#include "problem/equation/reading.h"
#include "typed/manufacture.h"
#include "typed/translate.h"

static CentraStatus check_sections(const Problem *problem) {
  static const char *const along_y[] = {"flux.y", "speeds.y", "diffusion.y"}, *const custom_only[] = {
                                                                                  "flux.x",    "flux.y",
                                                                                  "speeds.x",  "speeds.y",
                                                                                  "primitive", "conserved",
                                                                                  "hoop"};
  for (int n = 0; n < COUNT_OF(along_y) && case_dim(problem->spec) == 1; n++) {
    for (Entry *entry; (entry = case_next(problem->spec, along_y[n], NULL));)
      case_drop_unused(problem->spec, entry, "without grid.ny the problem is 1D");
  }
  for (int n = 0; n < COUNT_OF(custom_only) && problem->model.kind != MODEL_CUSTOM; n++) {
    const Entry *entry = case_next(problem->spec, custom_only[n], NULL);
    REQUIRE_OF(entry, !entry, "the model %s has its own flux; to type one, set model.name = custom",
               problem->model.info.name);
  }
  return CENTRA_OK;
}

/* A manufactured source comes last, as the rest is about the equation that was typed. */
static CentraStatus study_equation(Problem *problem, Equation *equation) {
  Model *model = &problem->model;
  const Settings *settings = &problem->settings;
  const Statement *statement = statement_find(model->builtin_file);
  const double lengths[2] = {settings->upper[0] - settings->lower[0],
                             settings->upper[1] - settings->lower[1]};
  if (problem->spec->manufactured)
    TRY(program_to_graph(problem->exact.program, equation->graph, equation->exact));
  TRY(equation_trace_data(equation, &problem->physics, &model->formulas));
  TRY(equation_program(equation, ROLE_MEDIUM, &model->media));
  if (problem->spec->manufactured) return manufacture_source(equation, &problem->physics, statement);
  if (!problem->equilibrium.cells.program ||
      !(statement || model->kind == MODEL_CUSTOM || model->kind == MODEL_HAMILTONIAN))
    return CENTRA_OK;
  return manufacture_unsteadiness(equation, &problem->physics, statement,
                                  state_formulas_whole(&problem->equilibrium).program, lengths,
                                  &model->unsteadiness);
}

static CentraStatus read_source(Reading *reading) {
  Problem *problem = reading->problem;
  Equation *equation = &reading->equation;
  TRY(reading_section(reading, "source", problem->model.kind == MODEL_CUSTOM, equation->source,
                      &equation->has_source));
  bool left = false;
  for (int k = 0; k < equation->vars; k++) {
    REQUIRE_OF(case_find(problem->spec, "source", physics_total_name(&problem->physics, k)),
               equation_separate_products(equation, k) == CENTRA_OK, "%s", error_message());
    left |= !graph_is_zero(equation->graph, equation->source[k]);
  }
  problem->physics.products = equation->has_products;
  if (equation->has_products) equation->has_source = left;
  return CENTRA_OK;
}

static CentraStatus read_friction(Reading *reading) {
  Problem *problem = reading->problem;
  Graph *graph = reading->equation.graph;
  Formula n;
  TRY(read_manning(problem, graph, &n));
  if (graph->nodes[n].holds_data) reading_suspect(reading, case_find(problem->spec, "model", "manning"), n);
  const Formula factor = graph_product(
      graph, graph_constant(graph, physics_parameter(&problem->physics, "g")), graph_product(graph, n, n));
  problem->physics.friction = !graph_is_zero(graph, factor);
  if (problem->physics.friction) reading->equation.friction = factor;
  return CENTRA_OK;
}

static CentraStatus read_all(Reading *reading) {
  Problem *problem = reading->problem;
  Model *model = &problem->model;
  Equation *equation = &reading->equation;
  TRY(check_sections(problem));
  if (problem->physics.two_sets) TRY(reading_maps(reading));
  TRY(read_source(reading));
  for (int axis = 0; axis < equation->dim; axis++)
    TRY(reading_section(reading, axis ? "diffusion.y" : "diffusion.x", true, equation->diffusion[axis],
                        &equation->has_diffusion));
  if (model->kind == MODEL_CUSTOM || model->kind == MODEL_HAMILTONIAN) TRY(read_typed_model(reading));
  if (model->kernels.has_bed && case_find(problem->spec, "model", "manning")) TRY(read_friction(reading));
  Suspects *suspects = &problem->physics.suspects[OF_PRIMITIVE];
  if (suspects->count)
    TRY(program_create(equation->graph, reading->suspects, suspects->count, &suspects->program));
  /* A source and diffusion have passes of their own, which take no shortcuts. */
  problem->physics.depends_on_place |= equation_uses(equation, ROLES_SWEPT, INPUT_X, 2);
  TRY(study_effects(reading));
  TRY(study_equation(problem, equation));
  if (!equation->has_source && !equation->has_diffusion && !problem->physics.friction) return CENTRA_OK;
  REQUIRE_OF(case_find(problem->spec, "model", "file"),
             model->kind != MODEL_PLUGIN || model->sources.model.length,
             "typed terms cannot be added to a shared library; give its C file");
  TRY(equation_add_terms(equation, !model->info.conserved[0], &problem->physics.terms));
  return translate_terms(equation, &model->sources.terms);
}

CentraStatus read_equation(Problem *problem) {
  Reading reading = {problem, {.spec = problem->spec, .dim = case_dim(problem->spec)}};
  graph_constant(&reading.scope.graph, 0); /* no graph is empty */
  reading.equation = equation_empty(&reading.scope.graph, reading.scope.dim, problem->model.kernels.vars);
  reading_name_inputs(&reading);
  CentraStatus status = read_all(&reading);
  scope_free(&reading.scope);
  return status;
}
