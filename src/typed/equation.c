#include "typed/equation.h"

#include <string.h>

#include "formula/simplify.h"

/* Of the sizes of its terms: how far below zero round-off may take the radicand of a double eigenvalue. */
static const double RADICAND_SLACK = 1e-12;

/* Past both, the speeds are not written out: see kernels/trace_speeds.h. */
enum { FEW_VARIABLES = 8, LONGEST_SPEEDS = 500 };

Equation equation_empty(Graph *graph, int dim, int vars) {
  Equation equation = {graph, dim, vars, .hamiltonian = NO_FORMULA, .friction = NO_FORMULA};
  for (int k = 0; k < CENTRA_MAX_VARS; k++) {
    equation.source[k] = equation.exact[k] = equation.hoop[k] = NO_FORMULA;
    equation.conserved[k] = k < vars ? graph_input(graph, equation_input(&equation, 0, k)) : NO_FORMULA;
    for (int axis = 0; axis < 2; axis++)
      equation.products[axis][k] = equation.flux[axis][k] = equation.diffusion[axis][k] =
          equation.speeds[axis][k % 2] = NO_FORMULA;
  }
  return equation;
}

enum { LONGEST_LIST = EQUATION_MOST_FORMULAS + 3 * CENTRA_MAX_VARS + CENTRA_MAX_POSITIVE + 5 };

/* Every formula of an equation is listed here, and nowhere else. Returns how many have one of the roles. */
static int list_formulas(const Equation *equation, int roles, Formula list[LONGEST_LIST]) {
  const int vars = equation->vars;
  const struct {
    int roles;
    const Formula *roots;
    int count;
  } groups[] = {[GROUP_FLUX_X] = {ROLE_FLUX, equation->flux[0], vars},
                [GROUP_FLUX_Y] = {ROLE_FLUX, equation->flux[1], vars},
                [GROUP_SOURCE] = {ROLE_SOURCE, equation->source, vars},
                [GROUP_DIFFUSION_X] = {ROLE_DIFFUSION, equation->diffusion[0], vars},
                [GROUP_DIFFUSION_Y] = {ROLE_DIFFUSION, equation->diffusion[1], vars},
                [GROUP_EXACT] = {ROLE_EXACT, equation->exact, vars},
                [GROUP_PRODUCTS_X] = {ROLE_PRODUCT, equation->products[0], vars},
                [GROUP_PRODUCTS_Y] = {ROLE_PRODUCT, equation->products[1], vars},
                [GROUP_HAMILTONIAN] = {ROLE_HAMILTONIAN, &equation->hamiltonian, 1},
                {ROLE_CONSERVED | ROLE_MEDIUM, equation->conserved, vars},
                {ROLE_MEDIUM, equation->hoop, vars},
                {ROLE_MEDIUM, &equation->friction, 1},
                {ROLE_AUXILIARY, equation->primitive, equation->two_sets * vars},
                {ROLE_AUXILIARY, equation->speeds[0], 2},
                {ROLE_AUXILIARY, equation->speeds[1], 2},
                {ROLE_AUXILIARY, equation->positive, equation->positive_count}};
  int count = 0;
  for (int n = 0; n < COUNT_OF(groups); n++) {
    for (int k = 0; groups[n].roles & roles && k < groups[n].count; k++) list[count++] = groups[n].roots[k];
  }
  return count;
}

bool equation_uses(const Equation *equation, int roles, int first, int inputs) {
  Formula list[LONGEST_LIST];
  return graph_uses(equation->graph, list, list_formulas(equation, roles, list), first, inputs);
}

CentraStatus equation_program(const Equation *equation, int roles, Program **program) {
  Formula list[LONGEST_LIST];
  return program_create(equation->graph, list, list_formulas(equation, roles, list), program);
}

static void list_inputs(Equation *equation, int order, Formula *inputs) {
  for (int k = 0; k < equation->vars; k++)
    inputs[k] = graph_input(equation->graph, equation_input(equation, order, k));
}

/* Where a formula spells a primitive variable out, or the maps cancel on paper, they cost nothing. */
CentraStatus equation_in_fields(Equation *equation, Formula *formula) {
  Graph *graph = equation->graph;
  const int vars = equation->vars, fields = equation_input(equation, 0, 0),
            first = equation_input(equation, CONSERVED_ORDER, 0);
  Formula values[3 * CENTRA_MAX_VARS], slopes[CENTRA_MAX_VARS], explicit[CENTRA_MAX_VARS];
  if (!graph_uses(graph, formula, 1, first, 3 * vars)) return graph_status(graph);
  TRY(graph_recognise(graph, formula, 1, (PerInput){fields, vars, equation->primitive}));
  memcpy(values, equation->conserved, (size_t)vars * sizeof *values);
  for (int axis = 0; axis < 2; axis++) {
    Formula *derivatives = values + (1 + axis) * vars;
    list_inputs(equation, 1 + axis, slopes);
    TRY(graph_derive(graph, equation->conserved, vars, (PerInput){fields, vars, slopes}, derivatives));
    TRY(graph_partial(graph, equation->conserved, vars, axis, explicit));
    for (int k = 0; k < vars; k++) derivatives[k] = graph_sum(graph, derivatives[k], explicit[k]);
  }
  TRY(graph_substitute(graph, formula, 1, (PerInput){first, 3 * vars, values}, graph, formula));
  TRY(graph_cancel_inverses(graph, formula));
  return graph_simplify(graph, formula);
}

Formula equation_friction(Equation *equation, int axis) {
  Graph *graph = equation->graph;
  Formula fields[CENTRA_MAX_VARS] = {0}, square = NO_FORMULA;
  list_inputs(equation, 0, fields);
  for (int d = 0; d < equation->dim; d++)
    square = graph_sum(graph, square, graph_product(graph, fields[1 + d], fields[1 + d]));
  const Formula root = graph_binary(graph, OP_POWER, fields[0], graph_constant(graph, -1.0 / 3)),
                drag = graph_product(graph, graph_unary(graph, OP_SQRT, square), fields[1 + axis]);
  return graph_difference(graph, NO_FORMULA,
                          graph_product(graph, equation->friction, graph_product(graph, root, drag)));
}

CentraStatus equation_rates(Equation *equation, int axis, const Formula *direction, Formula *rates) {
  Graph *graph = equation->graph;
  const int vars = equation->vars;
  Formula products[CENTRA_MAX_VARS];
  TRY(graph_derive(graph, equation->flux[axis], vars,
                   (PerInput){equation_input(equation, 0, 0), vars, direction}, rates));
  TRY(graph_derive(graph, equation->products[axis], vars,
                   (PerInput){equation_input(equation, 1 + axis, 0), vars, direction}, products));
  for (int k = 0; k < vars; k++) rates[k] = graph_difference(graph, rates[k], products[k]);
  if (!equation->two_sets) return CENTRA_OK;
  Formula both[(CONSERVED_ORDER + 1) * CENTRA_MAX_VARS]; /* a variable that is in both sets is a field */
  for (int n = 0; n < (CONSERVED_ORDER + 1) * vars; n++) both[n] = rates[n % vars];
  TRY(graph_derive(graph, equation->primitive, vars,
                   (PerInput){equation_input(equation, 0, 0), (CONSERVED_ORDER + 1) * vars, both}, products));
  for (int k = 0; k < vars; k++) {
    rates[k] = products[k];
    TRY(equation_in_fields(equation, &rates[k]));
    TRY(graph_simplify(graph, &rates[k]));
  }
  return graph_share_reciprocals(graph, rates, vars);
}

CentraStatus equation_jacobian(Equation *equation, int axis, Formula *jacobian) {
  Formula direction[CENTRA_MAX_VARS];
  for (int l = 0; l < equation->vars; l++) {
    for (int k = 0; k < equation->vars; k++) direction[k] = graph_constant(equation->graph, k == l);
    TRY(equation_rates(equation, axis, direction, jacobian + l * equation->vars));
  }
  return CENTRA_OK;
}

/* Real eigenvalues of an m x m matrix lie within sqrt(m - 1) standard deviations of their mean
 * (Wolkowicz and Styan), and both moments follow from traces. */
static CentraStatus bound_eigenvalues(Graph *graph, const Formula *matrix, int m, Formula bounds[2]) {
  Formula mean = NO_FORMULA, diagonal = NO_FORMULA, coupling = NO_FORMULA;
  for (int k = 0; k < m; k++) mean = graph_sum(graph, mean, matrix[k * m + k]);
  mean = graph_product(graph, graph_constant(graph, 1.0 / m), mean);
  if (m > 1) TRY(graph_simplify(graph, &mean));
  bounds[0] = bounds[1] = mean;
  if (m == 1) return CENTRA_OK;
  for (int k = 0; k < m; k++) {
    Formula excess = graph_difference(graph, matrix[k * m + k], mean);
    diagonal = graph_sum(graph, diagonal, graph_product(graph, excess, excess));
    for (int l = 0; l < k; l++)
      coupling = graph_sum(graph, coupling, graph_product(graph, matrix[k * m + l], matrix[l * m + k]));
  }
  const Formula typed = graph_product(graph, graph_constant(graph, (m - 1.0) / m),
                                      graph_sum(graph, diagonal, graph_sum(graph, coupling, coupling)));
  Formula radicand = typed;
  TRY(graph_simplify(graph, &radicand));
  Formula size =
      graph_sum(graph, graph_product(graph, mean, mean), radicand == typed ? diagonal : NO_FORMULA);
  Formula spread = graph_unary(
      graph, OP_SQRT,
      graph_sum(graph, radicand, graph_product(graph, graph_constant(graph, RADICAND_SLACK), size)));
  bounds[0] = graph_difference(graph, mean, spread);
  bounds[1] = graph_sum(graph, mean, spread);
  return graph_status(graph);
}

static CentraStatus complete_speeds(Equation *equation, int axis) {
  Formula *speeds = equation->speeds[axis], jacobian[CENTRA_MAX_VARS * CENTRA_MAX_VARS];
  if (speeds[1] != NO_FORMULA) {
    if (speeds[0] == NO_FORMULA) speeds[0] = graph_difference(equation->graph, NO_FORMULA, speeds[1]);
    return graph_share_reciprocals(equation->graph, speeds, 2);
  }
  TRY(equation_jacobian(equation, axis, jacobian));
  TRY(bound_eigenvalues(equation->graph, jacobian, equation->vars, speeds));
  int size;
  TRY(graph_count_operations(equation->graph, speeds[1], &size));
  equation->looped_speeds[axis] = equation->vars > FEW_VARIABLES && size > LONGEST_SPEEDS;
  if (equation->looped_speeds[axis]) speeds[0] = speeds[1] = graph_constant(equation->graph, 0);
  return CENTRA_OK;
}

CentraStatus equation_complete(Equation *equation) {
  Graph *graph = equation->graph;
  TRY(graph_share_reciprocals(graph, equation->positive, equation->positive_count));
  for (int axis = 0; axis < equation->dim && equation->has_flux; axis++) {
    TRY(graph_share_reciprocals(graph, equation->flux[axis], equation->vars));
    TRY(complete_speeds(equation, axis));
  }
  return CENTRA_OK;
}

/* Whether the derivatives of the roots by the inputs [first, first + inputs) depend on those inputs. */
static CentraStatus is_nonlinear(Graph *graph, const Formula *roots, int count, int first, int inputs,
                                 bool *nonlinear) {
  *nonlinear |= graph_jumps(graph, roots, count, first, inputs);
  for (int n = 0; n < inputs && !*nonlinear; n++) {
    Formula slopes[CENTRA_MAX_VARS];
    TRY(graph_partial(graph, roots, count, first + n, slopes));
    *nonlinear = graph_uses(graph, slopes, count, first, inputs);
  }
  return CENTRA_OK;
}

CentraStatus equation_separate_products(Equation *equation, int k) {
  Graph *graph = equation->graph;
  const int vars = equation->vars, first = equation_input(equation, 1, 0);
  Formula *source = &equation->source[k], slopes[CENTRA_MAX_VARS];
  bool nonlinear = false;
  if (!graph_uses(graph, source, 1, first, 2 * vars)) return graph_status(graph);
  TRY(is_nonlinear(graph, source, 1, first, 2 * vars, &nonlinear));
  REQUIRE(!nonlinear, "a non-conservative product must be linear in the derivatives, as -g*h*b_x is");
  for (int axis = 0; axis < equation->dim; axis++) {
    list_inputs(equation, 1 + axis, slopes);
    TRY(graph_derive(graph, source, 1, (PerInput){first + axis * vars, vars, slopes},
                     &equation->products[axis][k]));
  }
  equation->has_products = true;
  return graph_drop(graph, source, 1, first, 2 * vars, source);
}

CentraStatus equation_may_be_nonconvex(Equation *equation, bool *nonconvex) {
  const bool hamiltonian = equation->hamiltonian != NO_FORMULA;
  const int first = equation_input(equation, hamiltonian, 0), inputs = hamiltonian ? 2 : 1;
  *nonconvex = false;
  for (int axis = 0; axis < equation->dim && equation->vars == 1; axis++) {
    Formula speed;
    TRY(hamiltonian ? graph_partial(equation->graph, &equation->hamiltonian, 1, first + axis, &speed)
                    : equation_jacobian(equation, axis, &speed));
    TRY(is_nonlinear(equation->graph, &speed, 1, first, inputs, nonconvex));
  }
  return CENTRA_OK;
}

static CentraStatus add_diffusion_traits(Equation *equation, int axis, bool plain, Terms *terms) {
  const Formula *flux = equation->diffusion[axis];
  Graph *graph = equation->graph;
  const int vars = equation->vars, fields = equation_input(equation, 0, 0);
  bool nonlinear = !plain;
  TRY(is_nonlinear(graph, flux, vars, fields, 3 * vars, &nonlinear));
  terms->diffusion_jumps |= graph_jumps(graph, flux, vars, fields, vars);
  terms->linear_diffusion &= !nonlinear && !graph_uses(graph, flux, vars, INPUT_T, 1);
  for (int k = 0; k < vars; k++) {
    terms->diffuses[k] |= !graph_is_zero(graph, flux[k]);
    for (int l = 0; l < vars; l++)
      terms->cross_diffusion |=
          l != k && graph_uses(graph, &flux[k], 1, equation_input(equation, 1 + axis, l), 1);
  }
  return CENTRA_OK;
}

CentraStatus equation_add_terms(Equation *equation, bool plain, Terms *terms) {
  const Graph *graph = equation->graph;
  const int vars = equation->vars, fields = equation_input(equation, 0, 0);
  TRY(graph_status(graph));
  terms->source |= equation->has_source;
  terms->stiff_source |= graph_uses(graph, equation->source, vars, fields, vars);
  terms->source_jumps |= graph_jumps(graph, equation->source, vars, fields, vars);
  for (int k = 0; k < vars; k++) {
    terms->sourced[k] |= !graph_is_zero(graph, equation->source[k]);
    terms->source_slides |= graph_jumps(graph, &equation->source[k], 1, fields + k, 1);
  }
  if (!equation->has_diffusion) return CENTRA_OK;
  if (!terms->diffusion) memset(terms->diffuses, 0, sizeof terms->diffuses);
  terms->linear_diffusion |= !terms->diffusion;
  for (int axis = 0; axis < equation->dim; axis++) TRY(add_diffusion_traits(equation, axis, plain, terms));
  for (int k = 0; k < equation->vars; k++) terms->diffusion |= terms->diffuses[k];
  return CENTRA_OK;
}

CentraStatus equation_trace_data(const Equation *equation, Physics *physics, Program **formulas) {
  physics->maps_vary = equation_uses(equation, ROLE_CONSERVED, INPUT_X, 2);
  physics->flux_varies |=
      physics->maps_vary || equation_uses(equation, ROLE_FLUX, INPUT_X, INPUT_FIRST_VARIABLE);
  physics->timed_flux = equation_uses(equation, ROLE_FLUX | ROLE_PRODUCT, INPUT_T, 1);
  return equation_program(
      equation, ROLE_FLUX | ROLE_SOURCE | ROLE_DIFFUSION | ROLE_EXACT | ROLE_PRODUCT | ROLE_HAMILTONIAN,
      formulas);
}

CentraStatus equation_separate_reaction(Equation *equation) {
  Graph *graph = equation->graph;
  const Formula zero = graph_constant(graph, 0), level[2] = {zero, zero};
  Formula reaction;
  TRY(graph_substitute(graph, &equation->hamiltonian, 1, (PerInput){equation_input(equation, 1, 0), 2, level},
                       graph, &reaction));
  TRY(graph_simplify(graph, &reaction));
  if (!graph_uses(graph, &reaction, 1, equation_input(equation, 0, 0), 1)) return CENTRA_OK;
  equation->hamiltonian = graph_difference(graph, equation->hamiltonian, reaction);
  equation->source[0] = graph_difference(graph, equation->source[0], reaction);
  equation->has_source = true;
  return graph_status(graph);
}

/* The fluxes are compared in size at a few states, as one formula can be typed in many ways. */
CentraStatus equation_has_unlike_axes(const Equation *equation, bool *unlike) {
  static const double states[] = {-2.3, -0.6, 0.13, 0.37, 0.81, 1.9};
  const Formula fluxes[2] = {equation->flux[0][0], equation->flux[1][0]};
  Program *program;
  *unlike = false;
  if (equation->dim == 1 || equation->vars > 1 || !equation->has_flux || equation->has_products)
    return CENTRA_OK;
  if (equation_uses(equation, ROLE_FLUX, INPUT_X, INPUT_FIRST_VARIABLE)) return CENTRA_OK;
  TRY(program_create(equation->graph, fluxes, 2, &program));
  for (int n = 0; n < COUNT_OF(states); n++) {
    double values[2];
    program_evaluate_point(program, (double[]){0, 0, 0, states[n]}, values);
    *unlike |= fabs(fabs(values[0]) - fabs(values[1])) > 1e-9 * fabs(values[0]);
  }
  program_destroy(program);
  return CENTRA_OK;
}
