#include "typed/manufacture.h"

#include <string.h>

#include "formula/parse.h"

typedef struct {
  Equation *equation;
  const Physics *physics;
  const Statement *statement;
} Reader;

static CentraStatus read_text(Reader *reader, const char *text, Formula *formula);

static Formula field_of(const Equation *equation, int k) {
  return graph_input(equation->graph, equation_input(equation, 0, k));
}

static Formula over_radius(const Equation *equation, Formula formula) {
  return graph_binary(equation->graph, OP_DIVIDE, formula, graph_input(equation->graph, equation->dim - 1));
}

static CentraStatus resolve(void *context, const char *name, Formula *formula) {
  Reader *reader = context;
  const Equation *equation = reader->equation;
  const CentraModelInfo *info = reader->physics->kernels->info;
  for (const char *const(*definition)[2] = reader->statement->definitions; definition && **definition;
       definition++) {
    if (strcmp(**definition, name) == 0) return read_text(reader, (*definition)[1], formula);
  }
  *formula = graph_constant(equation->graph, strcmp(name, "curvature") == 0 ? reader->physics->curvature : 0);
  if (reader->physics->curvature && strcmp(name, "stretch") == 0)
    *formula = over_radius(equation, field_of(equation, equation->dim));
  for (int n = 0; n < CENTRA_MAX_PARAMETERS && info->parameters[n].name; n++) {
    if (strcmp(info->parameters[n].name, name) == 0)
      *formula = graph_constant(equation->graph, reader->physics->at.parameter[n]);
  }
  for (int k = 0; k < equation->vars; k++) {
    static const char *const suffixes[] = {"", "_x", "_y"};
    const size_t length = strlen(info->fields[k]);
    for (int order = 0; order < COUNT_OF(suffixes) && strncmp(name, info->fields[k], length) == 0; order++) {
      if (order <= equation->dim && strcmp(name + length, suffixes[order]) == 0)
        *formula = graph_input(equation->graph, equation_input(equation, order, k));
    }
  }
  return CENTRA_OK;
}

static CentraStatus read_text(Reader *reader, const char *text, Formula *formula) {
  return formula_parse(reader->equation->graph, text ? text : "0", resolve, reader, formula, &(size_t){0});
}

/* One equation as parts[INPUT_X]_x + parts[INPUT_Y]_y + parts[INPUT_T]_t + parts[REST] = 0. */
enum { REST = INPUT_FIRST_VARIABLE, PART_COUNT };

static CentraStatus add_built_in(Reader *reader, int k, Formula parts[PART_COUNT]) {
  Graph *graph = reader->equation->graph;
  const Law *law = reader->statement->laws;
  const bool tracer = k >= physics_first_tracer(reader->physics); /* it follows the first law, that of mass */
  while (!tracer && strcmp(law->total, physics_total_name(reader->physics, k)) != 0) law++;
  const Formula share = tracer ? parts[INPUT_T] : graph_constant(graph, 1);
  Formula flux, diffusion, source;
  TRY(read_text(reader, law->density, &parts[INPUT_T]));
  parts[INPUT_T] = graph_product(graph, share, parts[INPUT_T]);
  for (int axis = 0; axis < reader->equation->dim; axis++) {
    TRY(read_text(reader, law->flux[axis], &flux));
    TRY(read_text(reader, law->diffusion[axis], &diffusion));
    parts[axis] =
        graph_sum(graph, parts[axis], graph_difference(graph, graph_product(graph, share, flux), diffusion));
  }
  TRY(read_text(reader, law->source, &source));
  if (reader->equation->friction != NO_FORMULA && k > 0 && !tracer)
    source = graph_sum(graph, source, equation_friction(reader->equation, k - 1));
  parts[REST] = graph_difference(graph, parts[REST], source);
  return CENTRA_OK;
}

/* The radial flux spreads, all but its hoop part. That of typed diffusion has w / r for the radial gradient.
 */
static CentraStatus add_curvature(Reader *reader, int k, Formula parts[PART_COUNT]) {
  const Equation *equation = reader->equation;
  const Physics *physics = reader->physics;
  const int axis = equation->dim - 1;
  Graph *graph = equation->graph;
  Formula hoop = equation->hoop[k], gradients[CENTRA_MAX_VARS], diffusive = NO_FORMULA;
  for (int l = 0; l < equation->vars; l++)
    gradients[l] = physics->radial[l] ? over_radius(equation, field_of(equation, l))
                                      : graph_input(graph, equation_input(equation, 1 + axis, l));
  if (physics->radial[k] && reader->statement) TRY(read_text(reader, reader->statement->hoop, &hoop));
  if (physics->radial[k])
    TRY(graph_substitute(graph, &equation->diffusion[axis][k], 1,
                         (PerInput){equation_input(equation, 1 + axis, 0), equation->vars, gradients}, graph,
                         &diffusive));
  const Formula spread = graph_difference(graph, parts[axis], graph_difference(graph, hoop, diffusive));
  parts[REST] = graph_sum(
      graph, parts[REST],
      over_radius(equation, graph_product(graph, graph_constant(graph, physics->curvature), spread)));
  return CENTRA_OK;
}

static CentraStatus find_residual(Reader *reader, int k, PerInput solution, Formula *residual) {
  const Equation *equation = reader->equation;
  Graph *graph = equation->graph;
  Formula parts[PART_COUNT] = {[INPUT_T] = equation->conserved[k],
                               [REST] = graph_difference(graph, equation->hamiltonian, equation->source[k])};
  for (int axis = 0; axis < 2; axis++) {
    parts[axis] = graph_difference(graph, equation->flux[axis][k], equation->diffusion[axis][k]);
    parts[REST] = graph_difference(graph, parts[REST], equation->products[axis][k]);
  }
  if (reader->statement) TRY(add_built_in(reader, k, parts));
  if (reader->physics->curvature) TRY(add_curvature(reader, k, parts));
  TRY(graph_substitute(graph, parts, PART_COUNT, solution, graph, parts));
  *residual = parts[REST];
  for (int input = 0; input < REST; input++) {
    TRY(graph_partial(graph, &parts[input], 1, input, &parts[input]));
    *residual = graph_sum(graph, *residual, parts[input]);
  }
  return CENTRA_OK;
}

static CentraStatus find_residuals(Reader *reader, const Formula *fields, Formula *residuals) {
  const Equation *equation = reader->equation;
  const int vars = equation->vars;
  Formula solution[3 * CENTRA_MAX_VARS];
  memcpy(solution, fields, (size_t)vars * sizeof *solution);
  for (int axis = 0; axis < 2; axis++)
    TRY(graph_partial(equation->graph, fields, vars, axis, solution + (1 + axis) * vars));
  for (int k = 0; k < physics_evolved(reader->physics); k++)
    TRY(find_residual(reader, k, (PerInput){equation_input(equation, 0, 0), 3 * vars, solution},
                      &residuals[k]));
  return CENTRA_OK;
}

CentraStatus manufacture_source(Equation *equation, const Physics *physics, const Statement *statement) {
  Formula residuals[CENTRA_MAX_VARS] = {0};
  TRY(find_residuals(&(Reader){equation, physics, statement}, equation->exact, residuals));
  for (int k = 0; k < physics_evolved(physics); k++)
    equation->source[k] = graph_sum(equation->graph, equation->source[k], residuals[k]);
  equation->has_source = true;
  return graph_status(equation->graph);
}

/* Terms that balance give no hint of their size, so that is found from a wavy change of the fields. */
CentraStatus manufacture_unsteadiness(Equation *equation, const Physics *physics, const Statement *statement,
                                      const Program *steady, const double lengths[2],
                                      Program **unsteadiness) {
  Reader reader = {equation, physics, statement};
  Graph *graph = equation->graph;
  const int count = physics_evolved(physics);
  const double change = 1e-3;
  Formula fields[CENTRA_MAX_VARS], roots[2 * CENTRA_MAX_VARS] = {0}, phase = graph_constant(graph, 0);
  TRY(program_to_graph(steady, graph, fields));
  TRY(graph_substitute(graph, fields, equation->vars, (PerInput){INPUT_T, 1, &phase}, graph, fields));
  TRY(find_residuals(&reader, fields, roots));
  for (int axis = 0; axis < equation->dim; axis++)
    phase =
        graph_sum(graph, phase,
                  graph_product(graph, graph_constant(graph, 3 / lengths[axis]), graph_input(graph, axis)));
  for (int k = 0; k < count; k++) {
    const Formula wave = graph_unary(graph, OP_SIN, graph_sum(graph, phase, graph_constant(graph, k)));
    fields[k] =
        graph_sum(graph, fields[k],
                  graph_product(graph, fields[k], graph_product(graph, graph_constant(graph, change), wave)));
  }
  TRY(find_residuals(&reader, fields, roots + count));
  for (int k = 0; k < count; k++)
    roots[count + k] = graph_product(graph, graph_constant(graph, 1 / change),
                                     graph_difference(graph, roots[count + k], roots[k]));
  return program_create(graph, roots, 2 * count, unsteadiness);
}
