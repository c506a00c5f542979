#include "formula/calculus.h"

#include <stdlib.h>

#include "formula/simplify.h"

static Formula reciprocal(Graph *graph, Formula a) {
  return graph_binary(graph, OP_DIVIDE, graph_constant(graph, 1), a);
}

static Formula square(Graph *graph, Formula a) { return graph_product(graph, a, a); }

static Formula times(Graph *graph, double factor, Formula a) {
  return graph_product(graph, graph_constant(graph, factor), a);
}

/* The derivative of a function of one argument, whose value at `a` is `self`. */
static Formula outer_derivative(Graph *graph, Operation function, Formula a, Formula self) {
  const Formula zero = graph_constant(graph, 0), one = graph_constant(graph, 1);
  switch (function) {
    case OP_NEGATE: return graph_constant(graph, -1);
    case OP_SIN: return graph_unary(graph, OP_COS, a);
    case OP_COS: return times(graph, -1, graph_unary(graph, OP_SIN, a));
    case OP_TAN: return graph_sum(graph, one, square(graph, self));
    case OP_ASIN:
    case OP_ACOS:
      return times(
          graph, function == OP_ASIN ? 1 : -1,
          reciprocal(graph, graph_unary(graph, OP_SQRT, graph_difference(graph, one, square(graph, a)))));
    case OP_ATAN: return reciprocal(graph, graph_sum(graph, one, square(graph, a)));
    case OP_SINH: return graph_unary(graph, OP_COSH, a);
    case OP_COSH: return graph_unary(graph, OP_SINH, a);
    case OP_TANH: return graph_difference(graph, one, square(graph, self));
    case OP_ASINH:
    case OP_ACOSH:
      return reciprocal(graph, graph_unary(graph, OP_SQRT,
                                           graph_sum(graph, square(graph, a),
                                                     graph_constant(graph, function == OP_ASINH ? 1 : -1))));
    case OP_ATANH: return reciprocal(graph, graph_difference(graph, one, square(graph, a)));
    case OP_LOG10: return times(graph, M_LOG10E, reciprocal(graph, a));
    case OP_EXP: return self;
    case OP_LOG: return reciprocal(graph, a);
    case OP_SQRT:
      return graph_select(graph, graph_binary(graph, OP_EQUAL, a, zero), zero,
                          times(graph, 0.5, reciprocal(graph, self)));
    case OP_ABS: return graph_unary(graph, OP_SIGN, a);
    case OP_ERF:
    case OP_ERFC:
      return times(graph, function == OP_ERF ? M_2_SQRTPI : -M_2_SQRTPI,
                   graph_unary(graph, OP_EXP, times(graph, -1, square(graph, a))));
    default: return zero;
  }
}

static Formula derive_power(Graph *graph, Formula self, Formula a, Formula b, Formula da, Formula db) {
  Formula lowered = graph_binary(graph, OP_POWER, a, graph_difference(graph, b, graph_constant(graph, 1)));
  return graph_sum(graph, graph_product(graph, graph_product(graph, b, lowered), da),
                   graph_product(graph, graph_product(graph, self, graph_unary(graph, OP_LOG, a)), db));
}

static bool is_reciprocal(const Graph *graph, Formula formula) {
  const Node *node = &graph->nodes[formula];
  return node->operation == OP_DIVIDE && graph_is_literal(graph, node->argument[0], 1);
}

/* A product with a reciprocal is a quotient, whose rule takes fewer operations. */
static Formula derive_product(Graph *graph, Formula self, Formula a, Formula b, const Formula *rates) {
  if (is_reciprocal(graph, a) && !is_reciprocal(graph, b)) return derive_product(graph, self, b, a, rates);
  if (!is_reciprocal(graph, b))
    return graph_sum(graph, graph_product(graph, rates[a], b), graph_product(graph, a, rates[b]));
  const Formula divisor_rate = rates[graph->nodes[b].argument[1]];
  return graph_product(graph, graph_difference(graph, rates[a], graph_product(graph, self, divisor_rate)), b);
}

static Formula derive_lookup(Graph *graph, Node node, const Formula *rates) {
  Formula rate = graph_constant(graph, 0);
  for (int i = 0; i < node.lookup->arguments; i++) {
    const int derivative = (int)node.value | 1 << i;
    if (derivative == node.value) continue;
    const Formula slope = graph_lookup(graph, node.lookup, derivative, node.argument[0], node.argument[1]);
    rate = graph_sum(graph, rate, graph_product(graph, slope, rates[node.argument[i]]));
  }
  return rate;
}

/* `rates` holds the derivatives of all earlier nodes. */
static Formula derive_node(Graph *graph, Formula self, const Formula *rates) {
  const Node node = graph->nodes[self];
  const Formula a = node.argument[0], b = node.argument[1], da = rates[a], db = rates[b];
  if (graph_is_zero(graph, da) && graph_is_zero(graph, db) && graph_is_zero(graph, rates[node.argument[2]]))
    return da;
  switch (node.operation) {
    case OP_ADD: return graph_sum(graph, da, db);
    case OP_SUBTRACT: return graph_difference(graph, da, db);
    case OP_MULTIPLY: return derive_product(graph, self, a, b, rates);
    case OP_DIVIDE:
      return graph_product(graph, graph_difference(graph, da, graph_product(graph, self, db)),
                           reciprocal(graph, b));
    case OP_POWER: return derive_power(graph, self, a, b, da, db);
    case OP_SELECT: return graph_select(graph, a, db, rates[node.argument[2]]);
    case OP_MIN: return graph_select(graph, graph_binary(graph, OP_LESS, a, b), da, db);
    case OP_MAX: return graph_select(graph, graph_binary(graph, OP_GREATER, a, b), da, db);
    case OP_GUARD: return da;
    case OP_LOOKUP: return derive_lookup(graph, node, rates);
    case OP_ATAN2:
      return graph_product(graph,
                           graph_difference(graph, graph_product(graph, b, da), graph_product(graph, a, db)),
                           reciprocal(graph, graph_sum(graph, square(graph, a), square(graph, b))));
    default: return graph_product(graph, outer_derivative(graph, node.operation, a, self), da);
  }
}

/* Gives each node a new formula, from the new formulas of the nodes before it. */
typedef Formula Rule(Graph *graph, Formula node, const Formula *mapped, const void *context);

static CentraStatus map_nodes(Graph *graph, const Formula *roots, int count, Rule *rule, const void *context,
                              Graph *target, Formula *results) {
  const int nodes = graph->count;
  bool *needed;
  Formula *mapped;
  TRY(graph_reach(graph, roots, count, &needed));
  CentraStatus status = ALLOCATE(mapped, (size_t)nodes);
  for (int n = 0; n < nodes && status == CENTRA_OK; n++) {
    if (needed[n]) mapped[n] = rule(graph, n, mapped, context);
  }
  for (int k = 0; k < count && status == CENTRA_OK; k++)
    results[k] = roots[k] == NO_FORMULA ? graph_constant(target, 0) : mapped[roots[k]];
  free(needed);
  free(mapped);
  return status == CENTRA_OK ? graph_status(target) : status;
}

static Formula derivative_rule(Graph *graph, Formula self, const Formula *rates, const void *context) {
  const PerInput *direction = context;
  const Node *node = &graph->nodes[self];
  if (operations[node->operation].arity) return derive_node(graph, self, rates);
  int input = node->operation == OP_INPUT ? (int)node->value - direction->first : -1;
  return input >= 0 && input < direction->count ? direction->formulas[input] : graph_constant(graph, 0);
}

CentraStatus graph_derive(Graph *graph, const Formula *roots, int count, PerInput direction,
                          Formula *derivatives) {
  return map_nodes(graph, roots, count, derivative_rule, &direction, graph, derivatives);
}

CentraStatus graph_partial(Graph *graph, const Formula *roots, int count, int input, Formula *derivatives) {
  const Formula one = graph_constant(graph, 1);
  return graph_derive(graph, roots, count, (PerInput){input, 1, &one}, derivatives);
}

/* The node's operation on other arguments. */
static Formula rebuild(Graph *graph, Node node, const Formula *mapped) {
  const Formula a = mapped[node.argument[0]], b = mapped[node.argument[1]];
  if (node.lookup) return graph_lookup(graph, node.lookup, (int)node.value, a, b);
  if (node.operation == OP_SELECT) return graph_select(graph, a, b, mapped[node.argument[2]]);
  return operations[node.operation].arity == 1 ? graph_unary(graph, node.operation, a)
                                               : graph_binary(graph, node.operation, a, b);
}

typedef struct {
  PerInput inputs;
  Graph *target;
} Substitution;

static Formula substitution_rule(Graph *graph, Formula self, const Formula *mapped, const void *context) {
  const Substitution *substitution = context;
  const Node node = graph->nodes[self];
  if (node.operation == OP_CONSTANT)
    return graph_named_constant(substitution->target, node.value, node.generic);
  if (node.operation != OP_INPUT) return rebuild(substitution->target, node, mapped);
  const int input = (int)node.value - substitution->inputs.first;
  return input >= 0 && input < substitution->inputs.count
             ? substitution->inputs.formulas[input]
             : graph_input(substitution->target, (int)node.value);
}

CentraStatus graph_substitute(const Graph *graph, const Formula *roots, int count, PerInput inputs,
                              Graph *target, Formula *results) {
  /* The rule only reads `graph`. */
  return map_nodes((Graph *)graph, roots, count, substitution_rule, &(Substitution){inputs, target}, target,
                   results);
}

static Formula dropping_rule(Graph *graph, Formula self, const Formula *mapped, const void *context) {
  const PerInput *inputs = context;
  const Node node = graph->nodes[self];
  const double input = node.value - inputs->first;
  if (!operations[node.operation].arity)
    return node.operation == OP_INPUT && input >= 0 && input < inputs->count ? graph_constant(graph, 0)
                                                                             : self;
  const Formula a = mapped[node.argument[0]], b = mapped[node.argument[1]];
  if (node.operation == OP_MULTIPLY) return graph_product(graph, a, b);
  if (node.operation == OP_ADD) return graph_sum(graph, a, b);
  if (node.operation == OP_SELECT && graph_is_zero(graph, b) &&
      graph_is_zero(graph, mapped[node.argument[2]]))
    return b;
  return node.operation == OP_DIVIDE && graph_is_zero(graph, a) ? a : rebuild(graph, node, mapped);
}

CentraStatus graph_drop(Graph *graph, const Formula *roots, int count, int first, int inputs,
                        Formula *results) {
  return map_nodes(graph, roots, count, dropping_rule, &(PerInput){first, inputs}, graph, results);
}

static Formula recognition_rule(Graph *graph, Formula self, const Formula *mapped, const void *context) {
  const PerInput *inputs = context;
  for (int n = 0; n < inputs->count; n++) {
    if (inputs->formulas[n] == self) return graph_input(graph, inputs->first + n);
  }
  return operations[graph->nodes[self].operation].arity ? rebuild(graph, graph->nodes[self], mapped) : self;
}

CentraStatus graph_recognise(Graph *graph, Formula *roots, int count, PerInput inputs) {
  return map_nodes(graph, roots, count, recognition_rule, &inputs, graph, roots);
}

static Formula reciprocal_rule(Graph *graph, Formula self, const Formula *mapped, const void *context) {
  (void)context;
  const Node node = graph->nodes[self];
  if (!node_is_stateful(&node) || node.operation == OP_INPUT) return self;
  if (node.operation != OP_DIVIDE) return rebuild(graph, node, mapped);
  return graph_binary(graph, OP_MULTIPLY, mapped[node.argument[0]],
                      reciprocal(graph, mapped[node.argument[1]]));
}

CentraStatus graph_share_reciprocals(Graph *graph, Formula *roots, int count) {
  return map_nodes(graph, roots, count, reciprocal_rule, NULL, graph, roots);
}

/* exp(exponent) as a power, or NO_FORMULA. */
static Formula as_power(Graph *graph, Formula exponent) {
  const Node node = graph->nodes[exponent];
  if (node.operation == OP_LOG) return node.argument[0];
  for (int i = 0; i < 2 && node.operation == OP_MULTIPLY; i++) {
    const Node factor = graph->nodes[node.argument[i]];
    if (factor.operation == OP_LOG && graph_is_constant(graph, node.argument[!i], NULL))
      return graph_binary(graph, OP_POWER, factor.argument[0], node.argument[!i]);
  }
  return NO_FORMULA;
}

static Formula inverse_rule(Graph *graph, Formula self, const Formula *mapped, const void *context) {
  (void)context;
  const Node node = graph->nodes[self];
  if (!operations[node.operation].arity) return self;
  Formula inner = mapped[node.argument[0]], plain = NO_FORMULA;
  if ((node.operation == OP_EXP || node.operation == OP_LOG) && graph_simplify(graph, &inner) == CENTRA_OK) {
    if (node.operation == OP_EXP) {
      plain = as_power(graph, inner);
    } else if (graph->nodes[inner].operation == OP_EXP) {
      plain = graph->nodes[inner].argument[0];
    }
  }
  return plain == NO_FORMULA ? rebuild(graph, node, mapped) : plain;
}

CentraStatus graph_cancel_inverses(Graph *graph, Formula *formula) {
  return map_nodes(graph, formula, 1, inverse_rule, NULL, graph, formula);
}

/* The depth is bounded, as a few nodes can stand for a vast product. */
static Formula invert_factors(Graph *graph, Formula divisor, int depth) {
  const Node node = graph->nodes[divisor];
  if (is_reciprocal(graph, divisor)) return node.argument[1];
  if (node.operation != OP_MULTIPLY || !depth) return reciprocal(graph, divisor);
  const Formula first = invert_factors(graph, node.argument[0], depth - 1);
  return graph_product(graph, first, invert_factors(graph, node.argument[1], depth - 1));
}

/* Of an operation on the bounded input, which is its argument `place`, and a constant; or NO_FORMULA. */
static Formula skip_guard(Graph *graph, Operation operation, Floor bound, int place, double constant) {
  const bool compares = operation >= OP_LESS && operation <= OP_UNEQUAL;
  if ((operation == OP_MAX && constant <= bound.least) ||
      (operation == OP_ADD && fabs(constant) <= 1e-3 * bound.least))
    return graph_input(graph, bound.input);
  if (!compares || !(constant < bound.least)) return NO_FORMULA;
  const Formula pair[2] = {graph_constant(graph, bound.least), graph_constant(graph, constant)};
  return graph_binary(graph, operation, pair[place], pair[!place]);
}

static Formula plain_rule(Graph *graph, Formula self, const Formula *mapped, const void *context) {
  const Floor *bound = context;
  const Formula input = graph_input(graph, bound->input);
  const Node node = graph->nodes[self];
  if (node.operation == OP_INPUT) return self;
  if (node.operation == OP_CONSTANT) return graph_constant(graph, node.value);
  const Formula of[2] = {mapped[node.argument[0]], mapped[node.argument[1]]};
  if (node.operation == OP_ABS && of[0] == input) return input;
  if (node.operation == OP_DIVIDE) return graph_product(graph, of[0], invert_factors(graph, of[1], 6));
  const int place = of[1] == input;
  double constant;
  const Formula bare = of[place] == input && graph_is_constant(graph, of[!place], &constant)
                           ? skip_guard(graph, node.operation, *bound, place, constant)
                           : NO_FORMULA;
  return bare == NO_FORMULA ? rebuild(graph, node, mapped) : bare;
}

CentraStatus graph_spell_plainly(Graph *graph, Floor bound, Formula *formula) {
  return map_nodes(graph, formula, 1, plain_rule, &bound, graph, formula);
}

CentraStatus graph_dependence(const Graph *graph, const Formula *roots, int count, int first, int inputs,
                              Dependence *found) {
  *found = (Dependence){graph_uses(graph, roots, count, first, inputs),
                        graph_jumps(graph, roots, count, first, inputs)};
  return graph_status(graph);
}

/* What only one branch of a choice evaluates may well be undefined. */
CentraStatus graph_domain(Graph *graph, const Formula *roots, int count, Formula *defined) {
  bool *certain;
  const Formula zero = graph_constant(graph, 0);
  *defined = graph_constant(graph, 1);
  TRY(graph_mark_roots(graph, roots, count, &certain));
  for (int n = graph->count - 1; n >= 0; n--) {
    const Node node = graph->nodes[n];
    int arguments = node.operation == OP_SELECT ? 1 : operations[node.operation].arity;
    for (int i = 0; certain[n] && i < arguments; i++) certain[node.argument[i]] = true;
    if (certain[n] && (node.operation == OP_SQRT || node.operation == OP_LOG || node.operation == OP_LOG10))
      *defined =
          graph_product(graph, *defined, graph_binary(graph, OP_GREATER_EQUAL, node.argument[0], zero));
  }
  free(certain);
  return graph_status(graph);
}
