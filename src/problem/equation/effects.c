/* What the terms of an equation do to each field. */
#include "base/parallel.h"
#include "problem/equation/reading.h"

/* The model's own diffusion does not say which slopes it takes. A gas conducts heat along that of p / rho. */
static uint32_t diffused_by_model(const Problem *problem, int field) {
  const Terms *terms = &problem->physics.terms;
  const int pressure = problem->model.kernels.pressure, k = field == 0 && pressure ? pressure : field;
  if (!terms->diffusion) return 0;
  return problem->model.kind == MODEL_PLUGIN ? UINT32_MAX : (uint32_t)terms->diffuses[k] << k;
}

static CentraStatus find_diffusers(Reading *reading, int field) {
  const Equation *equation = &reading->equation;
  uint32_t *diffusers = &reading->problem->model.diffused_by[field];
  *diffusers = diffused_by_model(reading->problem, field);
  for (int n = 0; equation->has_diffusion && n < equation->vars * equation->dim; n++) {
    const int k = n / equation->dim;
    Dependence slope;
    TRY(graph_dependence(equation->graph, (Formula[]){equation->diffusion[0][k], equation->diffusion[1][k]},
                         2, equation_input(equation, 1 + n % equation->dim, field), 1, &slope));
    *diffusers |= (uint32_t)slope.depends << k;
  }
  return CENTRA_OK;
}

static bool is_fixed(const Problem *problem, const Equation *equation, int k) {
  const Physics *physics = &problem->physics;
  const Formula terms[] = {equation->source[k],      equation->hoop[k],         equation->flux[0][k],
                           equation->flux[1][k],     equation->diffusion[0][k], equation->diffusion[1][k],
                           equation->products[0][k], equation->products[1][k]};
  if (k >= physics_evolved(physics)) return !field_is_computed(problem, k);
  bool fixed = problem->model.kind == MODEL_CUSTOM
                   ? !physics_has_second_name(physics, k) && !problem->spec->manufactured
                   : equation->dim == 1 && physics->kernels->magnetic && k == physics->kernels->magnetic;
  for (int n = 0; n < COUNT_OF(terms); n++) fixed &= graph_is_zero(equation->graph, terms[n]);
  return fixed;
}

/* In 1D, Bx is uniform, and stays so under a term that depends on nothing else. */
static CentraStatus can_vary_in_space(const Equation *equation, int k, Formula term, bool *varies) {
  const bool flat = equation->dim == 1;
  Dependence place, fields;
  if (flat) TRY(graph_drop(equation->graph, &term, 1, equation_input(equation, 1, k), 1, &term));
  const Formula uniform = graph_input(equation->graph, INPUT_T);
  TRY(graph_substitute(equation->graph, &term, 1, (PerInput){equation_input(equation, 0, k), flat, &uniform},
                       equation->graph, &term));
  TRY(graph_dependence(equation->graph, &term, 1, INPUT_X, 2, &place));
  TRY(graph_dependence(equation->graph, &term, 1, INPUT_FIRST_VARIABLE, 3 * equation->vars, &fields));
  *varies = place.depends || fields.depends;
  return CENTRA_OK;
}

static CentraStatus warn_of_divergence(Reading *reading) {
  static const char *const parts[] = {"source", "diffusion.x", "diffusion.y"};
  const Problem *problem = reading->problem;
  const Equation *equation = &reading->equation;
  for (int n = 0; problem->model.kernels.magnetic && n < COUNT_OF(parts) * equation->dim; n++) {
    const int k = problem->model.kernels.magnetic + n % equation->dim, kind = n / equation->dim;
    const Entry *entry = case_find(problem->spec, parts[kind], physics_total_name(&problem->physics, k));
    bool varies = false;
    if (entry)
      TRY(can_vary_in_space(equation, k, kind ? equation->diffusion[kind - 1][k] : equation->source[k],
                            &varies));
    if (!varies) continue;
    parallel_warn(problem->comm, "%s: this term can break div B = 0, and nothing restores that; %s",
                  entry_place(entry).text,
                  equation->dim == 1 ? "in 1D, Bx must stay uniform" : "watch max_div_B in history.csv");
    break;
  }
  return CENTRA_OK;
}

CentraStatus study_effects(Reading *reading) {
  for (int k = 0; k < reading->equation.vars; k++) {
    reading->problem->model.is_fixed[k] = is_fixed(reading->problem, &reading->equation, k);
    TRY(find_diffusers(reading, k));
  }
  return warn_of_divergence(reading);
}

bool has_viscosity(const Problem *problem) {
  const Model *model = &problem->model;
  bool viscous = false;
  for (int k = 0; k < model->kernels.vars; k++) {
    const bool moves =
        model->kernels.velocity ? model->kernels.velocity[k] : model->info.odd[0][k] || model->info.odd[1][k];
    viscous |= moves && model->diffused_by[k];
  }
  return viscous;
}
