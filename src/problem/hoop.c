/* The hoop flux of a custom model in a curved geometry: as [hoop] gives it, or as its fluxes show it. See
 * "Curved geometry" in docs/methods.md. */
#include "base/parallel.h"
#include "problem/reading.h"

enum { SAMPLES = 24 };

/* Whether two formulas are one function, as far as some places and states tell. */
static CentraStatus are_alike(const Equation *equation, Formula a, Formula b, bool *alike) {
  Program *program;
  int agreed = 0;
  TRY(program_create(equation->graph, (Formula[]){a, b}, 2, &program));
  for (int n = 0; n < SAMPLES; n++) {
    double inputs[INPUT_FIRST_VARIABLE + 3 * CENTRA_MAX_VARS], values[2];
    for (int m = 0; m < COUNT_OF(inputs); m++) inputs[m] = 0.2 + fmod((n + 1) * sqrt(m + 1.7), 1);
    program_evaluate_point(program, inputs, values);
    if (isfinite(values[0] - values[1]) && (values[0] != 0 || values[1] != 0))
      agreed += fabs(values[0] - values[1]) <= 1e-10 * fabs(values[0]) ? 1 : -SAMPLES;
  }
  program_destroy(program);
  *alike = agreed > 0;
  return CENTRA_OK;
}

/* A flux that no radial variable changes is all pressure. One of a momentum m is m^2 / density more. Leaves
 * *hoop as NO_FORMULA if it is neither. */
static CentraStatus derive_hoop(Reading *reading, int k, Formula *hoop) {
  Equation *equation = &reading->equation;
  Graph *graph = equation->graph;
  const Formula *flux = equation->flux[equation->dim - 1], momentum = equation->conserved[k];
  bool moves = false, carries = false;
  for (int l = 0; l < equation->vars; l++) {
    Dependence found = {0};
    if (reading->problem->physics.radial[l])
      TRY(graph_dependence(graph, &flux[k], 1, equation_input(equation, 0, l), 1, &found));
    moves |= found.depends;
  }
  *hoop = moves ? NO_FORMULA : flux[k];
  for (int l = 0; l < equation->vars && *hoop == NO_FORMULA; l++) {
    TRY(are_alike(equation, flux[l], momentum, &carries));
    const Formula carried =
        graph_binary(graph, OP_DIVIDE, graph_product(graph, momentum, momentum), equation->conserved[l]);
    if (carries)
      *hoop =
          graph_difference(graph, flux[k], graph_select(graph, momentum, carried, graph_constant(graph, 0)));
  }
  return graph_status(graph);
}

static CentraStatus has_pole_at_axis(const Equation *equation, Formula formula, bool *pole) {
  Graph *graph = equation->graph;
  Formula residues[2];
  Dependence state;
  for (int n = 0; n < 2; n++) {
    const Formula radius = graph_constant(graph, ldexp(1, n - 200));
    TRY(graph_substitute(graph, &formula, 1, (PerInput){equation->dim - 1, 1, &radius}, graph, &residues[n]));
    residues[n] = graph_product(graph, radius, residues[n]);
  }
  TRY(graph_dependence(graph, &formula, 1, equation_input(equation, 0, 0), equation->vars, &state));
  TRY(are_alike(equation, residues[0], residues[1], pole));
  *pole &= state.depends;
  return CENTRA_OK;
}

/* The textbooks' source, a H / r, is what the hoop flux stands for, and must not count twice. */
static CentraStatus absorb_source(Reading *reading, int k) {
  Equation *equation = &reading->equation;
  Graph *graph = equation->graph;
  const Physics *physics = &reading->problem->physics;
  const Formula term = graph_binary(
      graph, OP_DIVIDE, graph_product(graph, graph_constant(graph, physics->curvature), equation->hoop[k]),
      graph_input(graph, equation->dim - 1));
  bool alike;
  TRY(are_alike(equation, term, equation->source[k], &alike));
  if (alike) equation->source[k] = graph_constant(graph, 0);
  TRY(has_pole_at_axis(equation, equation->source[k], &alike));
  if (alike)
    parallel_warn(
        reading->problem->comm,
        "%s: grid.geometry adds the pressure over the radius by itself, so this must not hold it too; "
        "to confirm that, give hoop.%s",
        entry_place(case_find(reading->problem->spec, "source", physics_total_name(physics, k))).text,
        physics_total_name(physics, k));
  return CENTRA_OK;
}

static CentraStatus complete_hoop(Reading *reading, int k) {
  const Problem *problem = reading->problem;
  const char *name = physics_total_name(&problem->physics, k);
  const Entry *entry = case_find(problem->spec, "hoop", name);
  Formula *hoop = &reading->equation.hoop[k];
  REQUIRE_OF(entry, !entry || problem->physics.radial[k],
             "%s is not in model.odd_%c, and so no radial component; remove it", name,
             "xy"[problem->domain.dim - 1]);
  if (entry || !problem->physics.radial[k]) return CENTRA_OK;
  TRY(derive_hoop(reading, k, hoop));
  REQUIRE_OF(case_find(problem->spec, "grid", "geometry"), *hoop != NO_FORMULA,
             "a curved geometry needs hoop.%s: the part of its radial flux that is the same in all "
             "directions, as a pressure is",
             name);
  return absorb_source(reading, k);
}

CentraStatus read_hoop(Reading *reading) {
  Problem *problem = reading->problem;
  Equation *equation = &reading->equation;
  for (Entry *entry; !problem->physics.curvature && (entry = case_next(problem->spec, "hoop", NULL));)
    case_drop_unused(problem->spec, entry, "grid.geometry is not curved");
  if (!problem->physics.curvature) return CENTRA_OK;
  REQUIRE_OF(case_find(problem->spec, "grid", "geometry"), !equation->has_products,
             "a curved geometry takes no non-conservative products");
  TRY(reading_section(reading, "hoop", false, equation->hoop, &equation->has_hoop));
  equation->has_hoop = true;
  bool sourced = false;
  for (int k = 0; k < equation->vars; k++) {
    TRY(complete_hoop(reading, k));
    sourced |= !graph_is_zero(equation->graph, equation->source[k]);
  }
  equation->has_source &= sourced;
  return CENTRA_OK;
}
