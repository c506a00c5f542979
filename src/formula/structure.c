#include "formula/structure.h"

#include <float.h>
#include <stdlib.h>

#include "formula/calculus.h"
#include "formula/program.h"

enum { MOST_COEFFICIENTS = 64, LINES = 16, MOST_SAMPLES = 1 << 14 };
/* Neighbouring cells lie across a jump if a coefficient differs by this factor, and this share of its
 * greatest size. */
static const double JUMP_FACTOR = 2, JUMP_SHARE = 0.3;

static Parity parity_of(const Node *node, const Parity *known) {
  const Parity a = known[node->argument[0]], b = known[node->argument[1]], c = known[node->argument[2]];
  if (a == PARITY_NONE || b == PARITY_NONE || c == PARITY_NONE) return PARITY_NONE;
  switch (node->operation) {
    case OP_MULTIPLY:
    case OP_DIVIDE: return a == b ? PARITY_EVEN : PARITY_ODD;
    case OP_ADD:
    case OP_SUBTRACT: return a == b ? a : PARITY_NONE;
    case OP_SELECT: return a == PARITY_EVEN && b == c ? b : PARITY_NONE;
    case OP_GUARD:
    case OP_NEGATE:
    case OP_SIGN:
    case OP_SINH:
    case OP_TANH:
    case OP_ASINH:
    case OP_ATANH: return a;
    case OP_ABS:
    case OP_COSH: return PARITY_EVEN;
    default: return a == PARITY_EVEN && b == PARITY_EVEN ? PARITY_EVEN : PARITY_NONE;
  }
}

/* As in `h > 0 ? m/h : 0`, where the zero is as odd as the other branch. */
static Node without_zero(const Graph *graph, Node node) {
  for (int i = 1; node.operation == OP_SELECT && i < 3; i++) {
    if (graph_is_zero(graph, node.argument[i])) node.argument[i] = node.argument[3 - i];
  }
  return node;
}

CentraStatus graph_parity(const Graph *graph, Formula root, const bool *odd, Parity *parity) {
  Parity *known;
  TRY(ALLOCATE(known, (size_t)root + 1));
  for (int n = 0; n <= root; n++) {
    const Node node = without_zero(graph, graph->nodes[n]);
    const int variable = node.operation == OP_INPUT ? (int)node.value - INPUT_FIRST_VARIABLE : -1;
    known[n] = operations[node.operation].arity ? parity_of(&node, known)
               : variable >= 0 && odd[variable] ? PARITY_ODD
                                                : PARITY_EVEN;
  }
  *parity = known[root];
  free(known);
  return CENTRA_OK;
}

static double apply(const Node *node, const double of[3]) {
  double result;
  node_apply(node, 1, (const double *[]){of, of + 1, of + 2}, &result);
  return result;
}

void graph_round_off(const Graph *graph, const double *inputs, double *values, double *errors) {
  for (int n = 0; n < graph->count; n++) {
    const Node *node = &graph->nodes[n];
    const int arity = operations[node->operation].arity;
    double of[3] = {0};
    for (int i = 0; i < arity; i++) of[i] = values[node->argument[i]];
    values[n] = arity                         ? apply(node, of)
                : node->operation == OP_INPUT ? inputs[(int)node->value]
                                              : node->value;
    errors[n] = 4 * DBL_EPSILON * fabs(values[n]);
    for (int i = 0; i < arity && !operation_is_step(node->operation); i++) {
      double moved[3] = {of[0], of[1], of[2]};
      moved[i] += errors[node->argument[i]];
      errors[n] += fabs(apply(node, moved) - values[n]);
    }
  }
}

/* A root that holds no variable is the coefficient of none. */
static CentraStatus list_coefficients(const Graph *graph, const Formula *roots, int count, Formula *found,
                                      int *total) {
  Formula stateful[CENTRA_MAX_VARS];
  bool *parts;
  for (int k = 0; k < count; k++)
    stateful[k] = graph_uses(graph, &roots[k], 1, INPUT_FIRST_VARIABLE, INPUT_END) ? roots[k] : NO_FORMULA;
  TRY(graph_mark_placed_parts(graph, stateful, count, INPUT_FIRST_VARIABLE, &parts));
  for (int n = 0; n < graph->count && *total < MOST_COEFFICIENTS; n++) {
    if (parts[n]) found[(*total)++] = n;
  }
  free(parts);
  return CENTRA_OK;
}

static bool is_steep_along(Program *program, const Region *region, int axis, double across) {
  const int count = program_root_count(program),
            samples = region->cells[axis] < MOST_SAMPLES ? region->cells[axis] : MOST_SAMPLES;
  double inputs[INPUT_FIRST_VARIABLE] = {0}, now[MOST_COEFFICIENTS], last[MOST_COEFFICIENTS] = {0},
         most[MOST_COEFFICIENTS] = {0}, leap[MOST_COEFFICIENTS] = {0};
  inputs[1 - axis] = region->extent[1 - axis].lower + across * interval_width(region->extent[1 - axis]);
  for (int i = 0; i < samples; i++) {
    inputs[axis] = region->extent[axis].lower + (i + 0.5) / samples * interval_width(region->extent[axis]);
    program_evaluate_point(program, inputs, now);
    for (int n = 0; n < count; n++) {
      const double ratio = now[n] / last[n];
      if (i && ratio > 0 && fmax(ratio, 1 / ratio) > JUMP_FACTOR)
        leap[n] = fmax(leap[n], fabs(now[n] - last[n]));
      most[n] = fmax(most[n], fabs(last[n] = now[n]));
    }
  }
  for (int n = 0; n < count; n++) {
    if (leap[n] > JUMP_SHARE * most[n]) return true;
  }
  return false;
}

/* A switch that lies outside the cells' centres, as one that closes a side does, parts no two cells. */
static CentraStatus find_switch(const Graph *graph, const Formula *roots, int count, Region region,
                                bool *found) {
  Graph own = {0};
  Formula copies[CENTRA_MAX_VARS];
  Interval *values = NULL;
  Box box = {.range[INPUT_T] = {0, INFINITY}};
  for (int axis = 0; axis < 2; axis++) {
    const double margin = 0.5 * interval_width(region.extent[axis]) / region.cells[axis];
    box.range[axis] = (Interval){region.extent[axis].lower + margin, region.extent[axis].upper - margin};
  }
  CentraStatus status = graph_substitute(graph, roots, count, (PerInput){0}, &own, copies);
  if (status == CENTRA_OK) status = ALLOCATE(values, (size_t)own.count);
  if (status == CENTRA_OK) interval_evaluate(&own, own.count, box, values);
  for (int n = 0; n < own.count && status == CENTRA_OK && !*found; n++)
    *found = operation_is_step(own.nodes[n].operation) && values[n].lower != values[n].upper &&
             node_is_placed(&own.nodes[n]);
  free(values);
  graph_free(&own);
  return status;
}

CentraStatus graph_is_rough(const Graph *graph, const Formula *roots, int count, Region region, bool *rough) {
  Formula coefficients[MOST_COEFFICIENTS];
  Program *program = NULL;
  int total = 0;
  *rough = false;
  if (graph_jumps(graph, roots, count, INPUT_X, 2)) TRY(find_switch(graph, roots, count, region, rough));
  if (*rough || !graph_uses(graph, roots, count, INPUT_X, 2)) return graph_status(graph);
  TRY(list_coefficients(graph, roots, count, coefficients, &total));
  const CentraStatus status = total ? program_create(graph, coefficients, total, &program) : CENTRA_OK;
  for (int n = 0; n < 2 * LINES && total && status == CENTRA_OK && !*rough; n++) {
    const int axis = n % 2, line = n / 2;
    if (line < region.cells[1 - axis] && region.cells[axis] >= LINES)
      *rough = is_steep_along(program, &region, axis, (line + 0.5) / fmin(LINES, region.cells[1 - axis]));
  }
  program_destroy(program);
  return status;
}
