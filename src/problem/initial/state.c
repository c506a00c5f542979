/* A whole state from a section of formulas: [initial] or [equilibrium]. */
#include "base/parallel.h"
#include "case/scope.h"
#include "case/settings.h"
#include "formula/calculus.h"
#include "problem/parts.h"
#include "schemes/constrained_transport.h"

static CentraStatus compile_potential(Problem *problem, Entry *entry, Scope *scope, StateFormulas *state) {
  const int first = problem->model.kernels.magnetic, vars = problem->model.kernels.vars;
  Graph *graph = &scope->graph;
  Formula potential, roots[CENTRA_MAX_VARS], slopes[2];
  TRY(scope_formula(scope, entry, &potential));
  TRY(program_create(graph, &potential, 1, &state->potential));
  TRY(program_to_graph(state->cells.program, graph, roots));
  for (int k = 0; k < vars; k++) roots[k] = program_sets(state->cells.program, k) ? roots[k] : NO_FORMULA;
  for (int axis = 0; axis < 2; axis++) TRY(graph_partial(graph, &potential, 1, axis, &slopes[axis]));
  if (roots[first] != NO_FORMULA) roots[first] = graph_sum(graph, roots[first], slopes[1]);
  if (roots[first + 1] != NO_FORMULA) roots[first + 1] = graph_difference(graph, roots[first + 1], slopes[0]);
  return program_create(graph, roots, vars, &state->with_potential);
}

CentraStatus state_formulas_read(Problem *problem, const char *section, StateFormulas *state) {
  Entry *potential = find_potential_entry(problem, section);
  TRY(read_field_formulas(problem, section, "", &state->cells));
  if (!potential) return CENTRA_OK;
  Scope scope = section_scope(problem, section, "");
  const CentraStatus status = compile_potential(problem, potential, &scope, state);
  scope_free(&scope);
  return status;
}

Sampler state_formulas_whole(const StateFormulas *state) {
  Sampler whole = state->cells;
  if (state->with_potential) whole.program = state->with_potential;
  return whole;
}

/* The potential's field is added at the same pressure. */
CentraStatus state_formulas_fill(const Problem *problem, const StateFormulas *state, Field *field) {
  const CentraKernels *kernels = &problem->model.kernels;
  sampler_fill(&state->cells, 0, field);
  if (!state->potential) return CENTRA_OK;
  field_map(kernels->to_fields, physics_at(&problem->physics, 0), field, field);
  TRY(parallel_agree(problem->comm,
                     transport_add_potential(state->potential, &problem->scheme, kernels->magnetic, field)));
  field_map(kernels->from_fields, physics_at(&problem->physics, 0), field, field);
  return CENTRA_OK;
}

void state_formulas_free(StateFormulas *state) {
  program_destroy(state->cells.program);
  program_destroy(state->potential);
  program_destroy(state->with_potential);
}
