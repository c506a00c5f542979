#include "problem/equation/reading.h"

#include <string.h>

#include "case/settings.h"

/* A derivative is NAME_x or NAME_y, unless the user has taken that name for something else. */
void reading_name_inputs(Reading *reading) {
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

CentraStatus reading_maps(Reading *reading) {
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

void reading_suspect(Reading *reading, const Entry *entry, Formula formula) {
  Suspects *suspects = &reading->problem->physics.suspects[OF_PRIMITIVE];
  reading->suspects[suspects->count] = formula;
  add_suspect(suspects, entry->section, entry->key);
}

CentraStatus reading_formula(Reading *reading, Entry *entry, bool takes_derivatives, Formula *formula) {
  Dependence found;
  TRY(scope_formula(&reading->scope, entry, formula));
  TRY(equation_in_fields(&reading->equation, formula));
  TRY(graph_dependence(&reading->scope.graph, formula, 1, equation_input(&reading->equation, 1, 0),
                       2 * reading->equation.vars, &found));
  REQUIRE_OF(entry, takes_derivatives || !found.depends, "%s",
             strcmp(entry->section, "source") == 0
                 ? "only a custom model takes non-conservative products; for diffusion, use [diffusion.x]"
                 : "only [source], [diffusion.x] and [diffusion.y] can use the derivative of a variable");
  reading_suspect(reading, entry, *formula);
  return CENTRA_OK;
}

/* Its keys name the conserved quantities. */
CentraStatus reading_section(Reading *reading, const char *section, bool takes_derivatives, Formula *formulas,
                             bool *present) {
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
    TRY(reading_formula(reading, entry, takes_derivatives, &formulas[k]));
    *present = true;
  }
  return CENTRA_OK;
}
