/* The sections that type an equation or add terms to one: fluxes, speeds, diffusion and source. */
#include "typed/equation.h"

#include <string.h>

#include "case/scope.h"
#include "case/settings.h"
#include "problem/parts.h"
#include "typed/manufacture.h"
#include "typed/translate.h"

typedef struct {
  Problem *problem;
  Scope scope;
  Equation equation;
  const char *inputs[6 * CENTRA_MAX_VARS];
  char derivatives[6 * CENTRA_MAX_VARS][72];
  Formula suspects[MOST_SUSPECTS];
} Reading;

/* A derivative is NAME_x or NAME_y, unless the user has taken that name for something else. */
static void name_inputs(Reading *reading) {
  const Physics *physics = &reading->problem->physics;
  const int vars = physics->kernels->vars;
  reading->scope.variables = reading->inputs;
  reading->scope.variable_count = (physics->two_sets ? 6 : 3) * vars;
  for (int n = 0; n < reading->scope.variable_count; n++) {
    const int k = n % vars, order = n / vars % CONSERVED_ORDER;
    const char *variable = n / vars < CONSERVED_ORDER            ? physics->kernels->info->fields[k]
                           : physics_has_second_name(physics, k) ? physics_total_name(physics, k)
                                                                 : "";
    char *name = reading->derivatives[n];
    snprintf(name, sizeof *reading->derivatives, "%s_%c", variable, " xy"[order]);
    const bool taken = physics_find_field(physics, name) >= 0 ||
                       physics_find_second_name(physics, name) >= 0 ||
                       case_find(reading->problem->spec, "define", name);
    reading->inputs[n] = !order ? variable : !*variable || taken || order > physics->kernels->dim ? "" : name;
  }
}

static void add_suspect(Suspects *suspects, const char *section, const char *key) {
  snprintf(suspects->keys[suspects->count++], sizeof *suspects->keys, "%s.%s", section, key);
}

static CentraStatus read_maps(Reading *reading) {
  Problem *problem = reading->problem;
  Equation *equation = &reading->equation;
  Suspects *suspects = &problem->physics.suspects[OF_CONSERVED];
  Formula inputs[CENTRA_MAX_VARS];
  equation->two_sets = true;
  for (int k = 0; k < equation->vars; k++) {
    inputs[k] = graph_input(
        equation->graph,
        equation_input(equation, physics_has_second_name(&problem->physics, k) ? CONSERVED_ORDER : 0, k));
    add_suspect(suspects, "primitive", reading->inputs[k]);
  }
  TRY(program_to_graph(problem->model.to_primitive, equation->graph, equation->primitive));
  TRY(program_create(equation->graph, equation->primitive, equation->vars, &suspects->program));
  TRY(map_variables(problem->model.to_primitive, equation->graph, inputs, equation->primitive));
  return program_to_graph(problem->model.to_conserved, equation->graph, equation->conserved);
}

static CentraStatus read_formula(Reading *reading, Entry *entry, bool takes_derivatives, Formula *formula) {
  Suspects *suspects = &reading->problem->physics.suspects[OF_PRIMITIVE];
  Dependence found;
  TRY(scope_formula(&reading->scope, entry, formula));
  TRY(equation_in_fields(&reading->equation, formula));
  TRY(graph_dependence(&reading->scope.graph, formula, 1, equation_input(&reading->equation, 1, 0),
                       2 * reading->equation.vars, &found));
  REQUIRE_OF(entry, takes_derivatives || !found.depends, "%s",
             strcmp(entry->section, "source") == 0
                 ? "only a custom model takes non-conservative products; for diffusion, use [diffusion.x]"
                 : "only [source], [diffusion.x] and [diffusion.y] can use the derivative of a variable");
  reading->suspects[suspects->count] = *formula;
  add_suspect(suspects, entry->section, entry->key);
  return CENTRA_OK;
}

/* Its keys name the conserved quantities. */
static CentraStatus read_section(Reading *reading, const char *section, bool takes_derivatives,
                                 Formula *formulas, bool *present) {
  const Physics *physics = &reading->problem->physics;
  const char *names[CENTRA_MAX_VARS];
  const int count = physics_evolved(physics);
  for (int k = 0; k < count; k++) names[k] = physics_total_name(physics, k);
  TRY(respell_names(reading->problem->spec, section, "", names, count));
  EACH_ENTRY(entry, reading->problem->spec, section) {
    Nearest nearest = {.word = entry->key};
    int k = 0;
    while (k < count && strcmp(names[k], entry->key) != 0) nearest_offer(&nearest, names[k++]);
    if (k == count) return refuse_unknown_key(entry, &nearest);
    TRY(read_formula(reading, entry, takes_derivatives, &formulas[k]));
    *present = true;
  }
  return CENTRA_OK;
}

static CentraStatus read_speeds(Reading *reading, int axis) {
  const char *section = axis ? "speeds.y" : "speeds.x";
  Case *spec = reading->problem->spec;
  Entry *slowest = case_find(spec, section, "slowest"), *fastest = case_find(spec, section, "fastest");
  if (slowest) TRY(case_require(spec, section, "fastest", "the greatest wave speed", &fastest));
  if (slowest) TRY(read_formula(reading, slowest, false, &reading->equation.speeds[axis][0]));
  return fastest ? read_formula(reading, fastest, false, &reading->equation.speeds[axis][1]) : CENTRA_OK;
}

/* A flux along an axis is there in whole or not at all, as a forgotten line must not pass for a zero. */
static CentraStatus read_flux(Reading *reading, int axis) {
  const char *section = axis ? "flux.y" : "flux.x";
  const Case *spec = reading->problem->spec;
  Equation *equation = &reading->equation;
  bool present = false;
  TRY(read_section(reading, section, false, equation->flux[axis], &present));
  const bool needed = present || case_next(spec, "flux.x", NULL) ||
                      (equation->dim == 2 && case_next(spec, "flux.y", NULL)) ||
                      !(equation->has_source || equation->has_diffusion || equation->has_products);
  for (int k = 0; k < equation->vars && needed; k++) {
    Entry *entry;
    TRY(case_require(spec, section, physics_total_name(&reading->problem->physics, k),
                     "that component of the flux, which may be 0", &entry));
  }
  return read_speeds(reading, axis);
}

static CentraStatus read_positive(Reading *reading) {
  Equation *equation = &reading->equation;
  const Entry *list = case_find(reading->problem->spec, "model", "positive");
  const char *const *names = reading->problem->model.info.positive;
  for (; equation->positive_count < CENTRA_MAX_POSITIVE && names[equation->positive_count];
       equation->positive_count++) {
    const char *name = names[equation->positive_count];
    Formula *formula = &equation->positive[equation->positive_count];
    Entry *definition = case_find(reading->problem->spec, "define", name);
    const int k = physics_find_field(&reading->problem->physics, name),
              total = physics_find_second_name(&reading->problem->physics, name);
    REQUIRE_OF(list, definition || k >= 0 || total >= 0,
               "'%s' is neither a variable nor a name under [define]", name);
    if (k >= 0) *formula = graph_input(equation->graph, equation_input(equation, 0, k));
    if (total >= 0) *formula = equation->conserved[total];
    if (k < 0 && total < 0) TRY(read_formula(reading, definition, false, formula));
  }
  return CENTRA_OK;
}

static CentraStatus read_conservation_law(Reading *reading) {
  Equation *equation = &reading->equation;
  equation->has_flux = true;
  for (int axis = 0; axis < equation->dim; axis++) TRY(read_flux(reading, axis));
  TRY(read_positive(reading));
  TRY(study_media(reading->problem, equation));
  TRY(equation_complete(equation));
  for (int axis = 0; axis < equation->dim && equation->vars > 1; axis++) {
    Formula jacobian[CENTRA_MAX_VARS * CENTRA_MAX_VARS];
    TRY(equation_jacobian(equation, axis, jacobian));
    TRY(program_create(equation->graph, jacobian, equation->vars * equation->vars,
                       &reading->problem->model.jacobians[axis]));
  }
  return CENTRA_OK;
}

static CentraStatus read_typed_model(Reading *reading) {
  Problem *problem = reading->problem;
  Equation *equation = &reading->equation;
  Entry *hamiltonian, *nonconvex = case_find(problem->spec, "model", "nonconvex");
  if (problem->model.kind == MODEL_CUSTOM) {
    TRY(read_conservation_law(reading));
  } else {
    TRY(case_require(problem->spec, "model", "hamiltonian", "H, for phi_t + H = 0", &hamiltonian));
    TRY(read_formula(reading, hamiltonian, true, &equation->hamiltonian));
    TRY(equation_separate_reaction(equation));
  }
  TRY(equation_may_be_nonconvex(equation, &equation->nonconvex));
  if (nonconvex) nonconvex->used = true, equation->nonconvex = problem->settings.nonconvex;
  problem->model.kernels.nonconvex = equation->nonconvex;
  Dependence state;
  TRY(graph_dependence(equation->graph, equation->speeds[0], 4, equation_input(equation, 0, 0),
                       equation->vars, &state));
  problem->model.kernels.linear = !state.depends;
  TRY(equation_has_unlike_axes(equation, &problem->physics.unlike_axes));
  TRY(translate_model(equation, &problem->model.sources.model));
  problem->model.kernels.coefficient_count = equation->coefficients.count;
  return CENTRA_OK;
}

static CentraStatus check_sections(const Problem *problem) {
  static const char *const along_y[] = {"flux.y", "speeds.y", "diffusion.y"}, *const custom_only[] = {
                                                                                  "flux.x",    "flux.y",
                                                                                  "speeds.x",  "speeds.y",
                                                                                  "primitive", "conserved"};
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
  TRY(read_section(reading, "source", problem->model.kind == MODEL_CUSTOM, equation->source,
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

/* The sweeps take the friction, unless other terms act on the flow: it must then be solved for with them. */
static CentraStatus read_friction(Reading *reading) {
  Problem *problem = reading->problem;
  Equation *equation = &reading->equation;
  Graph *graph = equation->graph;
  const double gravity = physics_parameter(&problem->physics, "g"),
               dry = physics_parameter(&problem->physics, "dry");
  Formula n;
  bool pushed = false;
  TRY(read_manning(problem, graph, &n));
  const Formula factor = graph_product(graph, graph_constant(graph, gravity), graph_product(graph, n, n));
  if (graph_is_zero(graph, factor)) return CENTRA_OK;
  for (int k = 1; k <= equation->dim; k++)
    pushed |= !graph_is_zero(graph, equation->source[k]) ||
              !graph_is_zero(graph, equation->diffusion[0][k]) ||
              !graph_is_zero(graph, equation->diffusion[1][k]);
  for (int axis = 0; pushed && axis < equation->dim; axis++)
    equation->source[1 + axis] =
        graph_sum(graph, equation->source[1 + axis], equation_friction(equation, factor, dry, axis));
  equation->has_source |= pushed;
  problem->physics.friction = !pushed;
  if (!pushed) equation->friction = factor;
  return CENTRA_OK;
}

/* A source and diffusion have passes of their own, which take no shortcuts. */
static CentraStatus find_place_dependence(const Equation *equation, Physics *physics) {
  const struct {
    const Formula *roots;
    int count;
  } swept[] = {{equation->flux[0], 2 * CENTRA_MAX_VARS},
               {equation->products[0], 2 * CENTRA_MAX_VARS},
               {equation->speeds[0], 4},
               {equation->primitive, equation->two_sets * equation->vars},
               {equation->conserved, equation->two_sets * equation->vars},
               {equation->positive, equation->positive_count},
               {&equation->hamiltonian, 1},
               {&equation->friction, 1}};
  for (int n = 0; n < COUNT_OF(swept); n++) {
    Dependence place;
    TRY(graph_dependence(equation->graph, swept[n].roots, swept[n].count, INPUT_X, 2, &place));
    physics->depends_on_place |= place.depends;
  }
  return CENTRA_OK;
}

static CentraStatus read_all(Reading *reading) {
  Problem *problem = reading->problem;
  Model *model = &problem->model;
  Equation *equation = &reading->equation;
  TRY(check_sections(problem));
  if (problem->physics.two_sets) TRY(read_maps(reading));
  TRY(read_source(reading));
  for (int axis = 0; axis < equation->dim; axis++)
    TRY(read_section(reading, axis ? "diffusion.y" : "diffusion.x", true, equation->diffusion[axis],
                     &equation->has_diffusion));
  if (model->kind == MODEL_CUSTOM || model->kind == MODEL_HAMILTONIAN) TRY(read_typed_model(reading));
  if (model->kernels.has_bed && case_find(problem->spec, "model", "manning")) TRY(read_friction(reading));
  Suspects *suspects = &problem->physics.suspects[OF_PRIMITIVE];
  if (suspects->count)
    TRY(program_create(equation->graph, reading->suspects, suspects->count, &suspects->program));
  TRY(find_place_dependence(equation, &problem->physics));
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
  name_inputs(&reading);
  CentraStatus status = read_all(&reading);
  scope_free(&reading.scope);
  return status;
}
