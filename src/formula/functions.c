#include "formula/functions.h"

#include "base/nearest.h"
#include "base/text.h"

Formula graph_modulo(Graph *graph, Formula a, Formula b) {
  const Formula periods = graph_unary(graph, OP_FLOOR, graph_binary(graph, OP_DIVIDE, a, b));
  return graph_binary(graph, OP_SUBTRACT, a, graph_binary(graph, OP_MULTIPLY, b, periods));
}

static bool holds_data(const Graph *graph, Formula formula) {
  return !graph->overflowed && graph->nodes[formula].holds_data;
}

static Formula guarded(Graph *graph, Formula result, Formula basis) {
  return holds_data(graph, basis) ? graph_binary(graph, OP_GUARD, result, basis) : result;
}

static Formula negation(Graph *graph, Formula a) { return guarded(graph, graph_unary(graph, OP_NOT, a), a); }

/* One that is false needs no value from the other side. */
static Formula conjunction(Graph *graph, Formula a, Formula b) {
  const Formula both = graph_binary(graph, OP_AND, a, b);
  return guarded(graph, both, graph_select(graph, both, graph_binary(graph, OP_MAX, a, b), both));
}

Formula graph_decide(Graph *graph, Operation operation, Formula a, Formula b, Formula c) {
  if (operation == OP_SELECT) return guarded(graph, graph_select(graph, a, b, c), a);
  if (operation == OP_NOT) return negation(graph, a);
  if (!holds_data(graph, a) && !holds_data(graph, b)) return graph_binary(graph, operation, a, b);
  if (operation == OP_AND) return conjunction(graph, a, b);
  if (operation == OP_OR) return negation(graph, conjunction(graph, negation(graph, a), negation(graph, b)));
  return guarded(graph, guarded(graph, graph_binary(graph, operation, a, b), a), b);
}

#define BUILDER(name) static Formula name(Graph *graph, const Formula *of, __attribute__((unused)) int count)

BUILDER(modulo) { return graph_modulo(graph, of[0], of[1]); }
BUILDER(where) { return graph_decide(graph, OP_SELECT, of[0], of[1], of[2]); }
BUILDER(clip) { return graph_binary(graph, OP_MIN, graph_binary(graph, OP_MAX, of[0], of[1]), of[2]); }

BUILDER(ceiling) {
  return graph_binary(graph, OP_SUBTRACT, graph_constant(graph, 0),
                      graph_unary(graph, OP_FLOOR, graph_unary(graph, OP_NEGATE, of[0])));
}

BUILDER(hypotenuse) {
  return graph_unary(graph, OP_SQRT,
                     graph_binary(graph, OP_ADD, graph_binary(graph, OP_MULTIPLY, of[0], of[0]),
                                  graph_binary(graph, OP_MULTIPLY, of[1], of[1])));
}

BUILDER(hyperbolic_secant) {
  return graph_binary(graph, OP_DIVIDE, graph_constant(graph, 1), graph_unary(graph, OP_COSH, of[0]));
}

/* Its value at 0 is the second argument, or a half. Through the sign, it keeps a NaN. */
BUILDER(heaviside) {
  const Formula half = graph_constant(graph, 0.5),
                step =
                    graph_binary(graph, OP_ADD, half,
                                 graph_binary(graph, OP_MULTIPLY, half, graph_unary(graph, OP_SIGN, of[0])));
  return count == 1 ? step
                    : graph_select(graph, graph_binary(graph, OP_EQUAL, of[0], graph_constant(graph, 0)),
                                   of[1], step);
}

/* Beside those that are one operation, under its own name. */
static const Function others[] = {
    {"pow", 2, 2, OP_POWER},
    {"power", 2, 2, OP_POWER},
    {"ln", 1, 1, OP_LOG},
    {"fabs", 1, 1, OP_ABS},
    {"minimum", 2, 2, OP_MIN},
    {"maximum", 2, 2, OP_MAX},
    {"arcsin", 1, 1, OP_ASIN},
    {"arccos", 1, 1, OP_ACOS},
    {"arctan", 1, 1, OP_ATAN},
    {"arctan2", 2, 2, OP_ATAN2},
    {"arcsinh", 1, 1, OP_ASINH},
    {"arccosh", 1, 1, OP_ACOSH},
    {"arctanh", 1, 1, OP_ATANH},
    {"mod", 2, 2, .build = modulo},
    {"where", 3, 3, .build = where},
    {"clip", 3, 3, .build = clip},
    {"ceil", 1, 1, .build = ceiling},
    {"hypot", 2, 2, .build = hypotenuse},
    {"sech", 1, 1, .build = hyperbolic_secant},
    {"heaviside", 1, 2, .build = heaviside},
};

static bool look_up(Nearest *nearest, Function *function) {
  for (int n = 0; n < OP_COUNT + COUNT_OF(others); n++) {
    *function = n < OP_COUNT
                    ? (Function){operations[n].name, operations[n].arity, operations[n].arity, (Operation)n}
                    : others[n - OP_COUNT];
    if (!function->name) continue;
    if (same_word(function->name, nearest->word)) return true;
    nearest_offer(nearest, function->name);
  }
  return false;
}

CentraStatus function_find(const char *name, Function *function) {
  Nearest nearest = {.word = name};
  REQUIRE(look_up(&nearest, function), "unknown function '%s'; the functions are %s", name, nearest.offered);
  return CENTRA_OK;
}

bool is_function_name(const char *name) { return look_up(&(Nearest){.word = name}, &(Function){0}); }

Formula function_call(Graph *graph, const Function *function, const Formula *arguments, int count) {
  if (function->build) return function->build(graph, arguments, count);
  return count == 1 ? graph_unary(graph, function->operation, arguments[0])
                    : graph_binary(graph, function->operation, arguments[0], arguments[1]);
}
