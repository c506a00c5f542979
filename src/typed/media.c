#include "typed/media.h"

/* Entry (k, l) is at [k][l]; NO_FORMULA is zero. */
typedef Formula Matrix[CENTRA_MAX_VARS][CENTRA_MAX_VARS];

static Formula input(Equation *equation, int order, int k) {
  return graph_input(equation->graph, equation_input(equation, order, k));
}

/* A variable that never changes is part of the medium, and no part of the jump. */
static CentraStatus weigh_capacities(Equation *equation, int side, Matrix matrix) {
  Graph *graph = equation->graph;
  const int vars = equation->vars;
  Formula inputs[INPUT_FIRST_VARIABLE + CENTRA_MAX_VARS], column[CENTRA_MAX_VARS];
  for (int n = 0; n < INPUT_FIRST_VARIABLE; n++)
    inputs[n] = side && n != INPUT_T ? input(equation, TILT_PLACE, n) : graph_input(graph, n);
  for (int k = 0; k < vars; k++) inputs[INPUT_FIRST_VARIABLE + k] = input(equation, TILT_LEFT + side, k);
  for (int l = 0; l < vars; l++) {
    TRY(graph_partial(graph, equation->conserved, vars, equation_input(equation, 0, l), column));
    TRY(graph_substitute(graph, column, vars, (PerInput){0, INPUT_FIRST_VARIABLE + vars, inputs}, graph,
                         column));
    for (int k = 0; k < vars; k++)
      matrix[k][l] = equation->is_static[l] && k != l
                         ? NO_FORMULA
                         : graph_product(graph, input(equation, TILT_LEFT_WEIGHT + side, k), column[k]);
  }
  return CENTRA_OK;
}

/* A pivot of zero, as on dry ground, has nothing to share out. */
static Formula pivot_inverse(Graph *graph, Formula pivot) {
  const Formula zero = graph_constant(graph, 0), entry = graph_sum(graph, pivot, NO_FORMULA);
  return graph_select(graph, graph_binary(graph, OP_EQUAL, entry, zero), zero,
                      graph_binary(graph, OP_DIVIDE, graph_constant(graph, 1), entry));
}

/* Gauss-Jordan elimination in place. Each primitive variable stands in the place of a conserved one that it
 * depends on, so no rows need be exchanged. */
static void solve(Graph *graph, int size, Matrix matrix, Formula *vector) {
  for (int p = 0; p < size; p++) {
    const Formula inverse = pivot_inverse(graph, matrix[p][p]);
    for (int l = p + 1; l < size; l++) matrix[p][l] = graph_product(graph, inverse, matrix[p][l]);
    vector[p] = graph_product(graph, inverse, vector[p]);
    for (int k = 0; k < size; k++) {
      if (k == p) continue;
      for (int l = p + 1; l < size; l++)
        matrix[k][l] =
            graph_difference(graph, matrix[k][l], graph_product(graph, matrix[k][p], matrix[p][l]));
      vector[k] = graph_difference(graph, vector[k], graph_product(graph, matrix[k][p], vector[p]));
    }
  }
}

CentraStatus media_tilt(Equation *equation, Formula *tilt) {
  Graph *graph = equation->graph;
  const int vars = equation->vars;
  Matrix sides[2] = {0}, sum = {0};
  Formula solution[CENTRA_MAX_VARS] = {0};
  for (int k = 0; k < vars; k++) solution[k] = input(equation, TILT_RESIDUAL, k);
  for (int side = 0; side < 2; side++) TRY(weigh_capacities(equation, side, sides[side]));
  for (int n = 0; n < vars * vars; n++)
    sum[n / vars][n % vars] = graph_sum(graph, sides[0][n / vars][n % vars], sides[1][n / vars][n % vars]);
  solve(graph, vars, sum, solution);
  for (int k = 0; k < vars; k++) {
    tilt[k] = NO_FORMULA;
    for (int l = 0; l < vars; l++)
      tilt[k] = graph_sum(
          graph, tilt[k],
          graph_product(graph, graph_difference(graph, sides[0][k][l], sides[1][k][l]), solution[l]));
  }
  return graph_status(graph);
}

CentraStatus media_row_sizes(Equation *equation, int axis, Formula *sizes) {
  Graph *graph = equation->graph;
  for (int k = 0; k < equation->vars; k++) {
    const Formula *product = &equation->products[axis][k];
    const bool scaled =
        equation->layered && graph_is_zero(graph, equation->flux[axis][k]) && !graph_is_zero(graph, *product);
    sizes[k] = graph_constant(graph, scaled ? 1e-100 : 1);
    for (int l = 0; scaled && l < equation->vars; l++) {
      Formula coefficient;
      TRY(graph_partial(graph, product, 1, equation_input(equation, 1 + axis, l), &coefficient));
      sizes[k] = graph_sum(graph, sizes[k], graph_unary(graph, OP_ABS, coefficient));
    }
  }
  return graph_status(graph);
}
