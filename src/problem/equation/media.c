/* Decides whether a custom model is in layered media, and warns if it lacks what that needs. */
#include "base/parallel.h"
#include "formula/structure.h"
#include "problem/parts.h"

static void warn_of_missing_primitives(const Problem *problem, const Entry *entry, const char *what) {
  parallel_warn(
      problem->comm,
      "%s: %s jumps in space, so waves that cross the jump will come out wrong. [primitive] and [conserved] "
      "are needed: declare variables that are continuous there, such as stress, velocity or a water surface",
      entry_place(entry).text, what);
}

/* Upwinding takes a scalar across a jump, so only a flux that couples the variables is at risk. */
static CentraStatus check_flux(const Problem *problem, const Equation *equation, int axis, bool *warned) {
  for (int k = 0; k < equation->vars && !*warned; k++) {
    const Formula *flux = &equation->flux[axis][k];
    Dependence before, after;
    TRY(graph_dependence(equation->graph, flux, 1, equation_input(equation, 0, 0), k, &before));
    TRY(graph_dependence(equation->graph, flux, 1, equation_input(equation, 0, k + 1), equation->vars - k - 1,
                         &after));
    if (before.depends || after.depends)
      TRY(graph_is_rough(equation->graph, flux, 1, domain_region(&problem->domain), warned));
    if (*warned)
      warn_of_missing_primitives(
          problem,
          case_find(problem->spec, axis ? "flux.y" : "flux.x", physics_total_name(&problem->physics, k)),
          "a coefficient");
  }
  return CENTRA_OK;
}

static CentraStatus find_static_variables(Problem *problem, Equation *equation) {
  Physics *physics = &problem->physics;
  const Graph *graph = equation->graph;
  for (int k = 0; k < equation->vars; k++) {
    bool *still = &equation->is_static[k];
    *still = true;
    for (int axis = 0; axis < equation->dim; axis++)
      *still &=
          graph_is_zero(graph, equation->flux[axis][k]) && graph_is_zero(graph, equation->products[axis][k]);
    Dependence felt, slope[2];
    TRY(graph_dependence(graph, equation->flux[0], 2 * CENTRA_MAX_VARS, equation_input(equation, 0, k), 1,
                         &felt));
    for (int axis = 0; axis < 2; axis++)
      TRY(graph_dependence(graph, equation->products[axis], equation->vars,
                           equation_input(equation, 1 + axis, k), 1, &slope[axis]));
    problem->model.is_coefficient[k] = *still && (felt.depends || slope[0].depends || slope[1].depends);
    *still &= physics->products || (equation->two_sets && felt.depends &&
                                    physics->kernels->info->fields[k] == physics_total_name(physics, k));
    REQUIRE_OF(case_find(problem->spec, "conserved", physics_total_name(physics, k)),
               !*still || physics->kernels->info->fields[k] == physics_total_name(physics, k),
               "no wave moves this variable, so it must be a primitive one itself; let another make way");
    physics->two_media |= *still;
  }
  return CENTRA_OK;
}

CentraStatus study_media(Problem *problem, Equation *equation) {
  Physics *physics = &problem->physics;
  const Formula *const groups[] = {equation->products[0], equation->products[1], equation->conserved,
                                   equation->flux[0], equation->flux[1]};
  bool warned = false;
  for (int n = 0; n < (equation->two_sets || physics->products ? COUNT_OF(groups) : 0) && !physics->layered;
       n++)
    TRY(graph_is_rough(equation->graph, groups[n], equation->vars, domain_region(&problem->domain),
                       &physics->layered));
  for (int axis = 0; axis < equation->dim && !equation->two_sets; axis++)
    TRY(check_flux(problem, equation, axis, &warned));
  physics->two_media = physics->layered || physics->products;
  TRY(find_static_variables(problem, equation));
  equation->layered = physics->layered;
  equation->two_media = physics->two_media;
  equation->domain = domain_region(&problem->domain);
  return CENTRA_OK;
}

CentraStatus check_carried_coefficients(const Problem *problem) {
  Graph graph = {0};
  Formula roots[CENTRA_MAX_VARS];
  CentraStatus status = program_to_graph(problem->initial.cells.program, &graph, roots);
  for (int k = 0; k < problem->model.kernels.vars && status == CENTRA_OK && !problem->physics.two_sets; k++) {
    Dependence place = {0};
    if (problem->model.is_coefficient[k]) status = graph_dependence(&graph, &roots[k], 1, INPUT_X, 2, &place);
    if (!place.jumps) continue;
    warn_of_missing_primitives(problem, find_field_entry(problem, "initial", "", k), "this coefficient");
    break;
  }
  graph_free(&graph);
  return status;
}
