/* The sections that type a whole model: fluxes and speeds, or a Hamiltonian. */
#include "problem/equation/reading.h"
#include "typed/translate.h"

static CentraStatus read_speeds(Reading *reading, int axis) {
  const char *section = axis ? "speeds.y" : "speeds.x";
  Case *spec = reading->problem->spec;
  Entry *slowest = case_find(spec, section, "slowest"), *fastest = case_find(spec, section, "fastest");
  if (slowest) TRY(case_require(spec, section, "fastest", "the greatest wave speed", &fastest));
  if (slowest) TRY(reading_formula(reading, slowest, false, &reading->equation.speeds[axis][0]));
  return fastest ? reading_formula(reading, fastest, false, &reading->equation.speeds[axis][1]) : CENTRA_OK;
}

/* A flux along an axis is there in whole or not at all, as a forgotten line must not pass for a zero. */
static CentraStatus read_flux(Reading *reading, int axis) {
  const char *section = axis ? "flux.y" : "flux.x";
  const Case *spec = reading->problem->spec;
  Equation *equation = &reading->equation;
  bool present = false;
  TRY(reading_section(reading, section, false, equation->flux[axis], &present));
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
    if (k < 0 && total < 0) TRY(reading_formula(reading, definition, false, formula));
  }
  return CENTRA_OK;
}

static CentraStatus read_conservation_law(Reading *reading) {
  Equation *equation = &reading->equation;
  equation->has_flux = true;
  for (int axis = 0; axis < equation->dim; axis++) TRY(read_flux(reading, axis));
  TRY(read_hoop(reading));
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

CentraStatus read_typed_model(Reading *reading) {
  Problem *problem = reading->problem;
  Equation *equation = &reading->equation;
  Entry *hamiltonian, *nonconvex = case_find(problem->spec, "model", "nonconvex");
  if (problem->model.kind == MODEL_CUSTOM) {
    TRY(read_conservation_law(reading));
  } else {
    TRY(case_require(problem->spec, "model", "hamiltonian", "H, for phi_t + H = 0", &hamiltonian));
    TRY(reading_formula(reading, hamiltonian, true, &equation->hamiltonian));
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
