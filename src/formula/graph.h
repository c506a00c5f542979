/* Formulas as a graph of operations. Equal sub-formulas are one node, constants are folded as the
 * graph grows, and a node's arguments always come before it, so no pass needs recursion. */
#ifndef CENTRA_FORMULA_GRAPH_H
#define CENTRA_FORMULA_GRAPH_H

#include <math.h>
#include <stdbool.h>
#include <stdint.h>

#include "formula/lookup.h"

/* X(operation, name as a function in formulas, arguments, value in C). min and max keep a NaN.
 * The host and typed models both take the functions of kernels/elementary.h. */
// clang-format off
#define FORMULA_OPERATIONS(X)                          \
  X(ADD, NULL, 2, a + b)                               \
  X(SUBTRACT, NULL, 2, a - b)                          \
  X(MULTIPLY, NULL, 2, a * b)                          \
  X(DIVIDE, NULL, 2, a / b)                            \
  X(POWER, NULL, 2, centra_pow(a, b))                  \
  X(NEGATE, NULL, 1, -a)                               \
  X(LESS, NULL, 2, a < b ? 1.0 : 0.0)                  \
  X(LESS_EQUAL, NULL, 2, a <= b ? 1.0 : 0.0)           \
  X(GREATER, NULL, 2, a > b ? 1.0 : 0.0)               \
  X(GREATER_EQUAL, NULL, 2, a >= b ? 1.0 : 0.0)        \
  X(EQUAL, NULL, 2, a == b ? 1.0 : 0.0)                \
  X(UNEQUAL, NULL, 2, a != b ? 1.0 : 0.0)              \
  X(AND, NULL, 2, ((a != 0) & (b != 0)) ? 1.0 : 0.0)   \
  X(OR, NULL, 2, ((a != 0) | (b != 0)) ? 1.0 : 0.0)    \
  X(NOT, NULL, 1, a == 0 ? 1.0 : 0.0)                  \
  X(SELECT, NULL, 3, a != 0 ? b : c)                   \
  X(SIN, "sin", 1, centra_sin(a))                      \
  X(COS, "cos", 1, centra_cos(a))                      \
  X(TAN, "tan", 1, centra_tan(a))                      \
  X(ASIN, "asin", 1, centra_asin(a))                   \
  X(ACOS, "acos", 1, centra_acos(a))                   \
  X(ATAN, "atan", 1, centra_atan(a))                   \
  X(ATAN2, "atan2", 2, centra_atan2(a, b))             \
  X(SINH, "sinh", 1, centra_sinh(a))                   \
  X(COSH, "cosh", 1, centra_cosh(a))                   \
  X(TANH, "tanh", 1, centra_tanh(a))                   \
  X(ASINH, "asinh", 1, centra_asinh(a))                \
  X(ACOSH, "acosh", 1, centra_acosh(a))                \
  X(ATANH, "atanh", 1, centra_atanh(a))                \
  X(ERFC, "erfc", 1, centra_erfc(a))                   \
  X(LOG10, "log10", 1, centra_log10(a))                \
  X(EXP, "exp", 1, centra_exp(a))                      \
  X(LOG, "log", 1, centra_log(a))                      \
  X(SQRT, "sqrt", 1, sqrt(a))                          \
  X(ABS, "abs", 1, fabs(a))                            \
  X(SIGN, "sign", 1, a > 0 ? 1.0 : a < 0 ? -1.0 : a)   \
  X(FLOOR, "floor", 1, floor(a))                       \
  X(MIN, "min", 2, ((a < b) | (a != a)) ? a : b)       \
  X(MAX, "max", 2, ((a > b) | (a != a)) ? a : b)       \
  X(ERF, "erf", 1, centra_erf(a))                      \
  X(GUARD, NULL, 2, b != b ? b : a)

typedef enum {
  OP_CONSTANT,
  OP_INPUT,
#define X(operation, name, arity, value) OP_##operation,
  FORMULA_OPERATIONS(X)
#undef X
  OP_LOOKUP,
  OP_COUNT
} Operation;
// clang-format on

typedef struct {
  const char *name; /* NULL for an operator */
  int arity;
} OperationInfo;

extern const OperationInfo operations[OP_COUNT];

/* Whether it turns a number that varies smoothly into one that jumps. */
static inline bool operation_is_step(Operation operation) {
  return (operation >= OP_LESS && operation <= OP_UNEQUAL) || operation == OP_SIGN || operation == OP_FLOOR;
}

/* Inputs by number. A model's variables follow the coordinates. */
enum { INPUT_X, INPUT_Y, INPUT_T, INPUT_FIRST_VARIABLE, INPUT_END = 320 };

/* A bit for each input. */
typedef struct {
  uint64_t words[INPUT_END / 64];
} InputSet;

/* The index of a node, or NO_FORMULA for one that a list leaves out. */
typedef int Formula;
enum { NO_FORMULA = -1 };

typedef struct {
  Operation operation;
  Formula argument[3];
  double value; /* of a constant; the number of an input; the derivative of a lookup */
  const Lookup *lookup;
  bool holds_data; /* it is a lookup, or depends on one */
  double generic;  /* of a constant: see graph_named_constant() */
  InputSet inputs; /* that it depends on */
  InputSet jumps;  /* those of them that pass through a comparison, sign or floor, or the slope of data */
} Node;

/* Starts as {0}. If it cannot grow, the builders return node 0 and graph_status() fails. */
typedef struct {
  Node *nodes;
  int count, capacity;
  Formula *table; /* open hashing of nodes; entries are index + 1 */
  bool overflowed;
  int depth; /* of the parser's recursion, which spans the definitions that a formula names */
} Graph;

Formula graph_constant(Graph *graph, double value);
/* A constant that follows from the user's named ones. `generic` is its value if those had values of no
 * special kind. Constants are merged or dropped only if both values allow it, so the shape of a formula does
 * not depend on what the user's happen to be. Zero is the exception, as it switches terms off. */
Formula graph_named_constant(Graph *graph, double value, double generic);
/* Whether it is this number, whatever the named constants. */
bool graph_is_literal(const Graph *graph, Formula formula, double value);
Formula graph_input(Graph *graph, int input);
Formula graph_unary(Graph *graph, Operation operation, Formula a);
Formula graph_binary(Graph *graph, Operation operation, Formula a, Formula b);
Formula graph_select(Graph *graph, Formula condition, Formula then, Formula otherwise);
Formula graph_lookup(Graph *graph, const Lookup *lookup, int derivative, Formula a, Formula b);
CentraStatus graph_status(const Graph *graph);
void graph_free(Graph *graph);

/* `value` may be NULL. */
bool graph_is_constant(const Graph *graph, Formula formula, double *value);

/* Builders that drop terms that are zero, so that derivatives stay small. */
Formula graph_sum(Graph *graph, Formula a, Formula b);
Formula graph_difference(Graph *graph, Formula a, Formula b);
Formula graph_product(Graph *graph, Formula a, Formula b);
bool graph_is_zero(const Graph *graph, Formula formula);

/* Whether any root depends on, or may jump with, any of the inputs [first, first + inputs). These only look
 * at the roots, and leave it to graph_status() to tell of a graph that could not grow. */
bool graph_uses(const Graph *graph, const Formula *roots, int count, int first, int inputs);
bool graph_jumps(const Graph *graph, const Formula *roots, int count, int first, int inputs);
bool node_uses(const Node *node, int first, int inputs);
static inline bool node_is_placed(const Node *node) { return node_uses(node, INPUT_X, 2); }
static inline bool node_is_timed(const Node *node) { return node_uses(node, INPUT_T, 1); }
static inline bool node_is_stateful(const Node *node) {
  return node_uses(node, INPUT_FIRST_VARIABLE, INPUT_END);
}

/* Each sets a new array, to be freed, that marks the roots, or all the nodes on which they depend. */
CentraStatus graph_mark_roots(const Graph *graph, const Formula *roots, int count, bool **marks);
CentraStatus graph_reach(const Graph *graph, const Formula *roots, int count, bool **needed);
/* Likewise, for the greatest parts of the roots that hold x or y, and no input from `first_barred` on. */
CentraStatus graph_mark_placed_parts(const Graph *graph, const Formula *roots, int count, int first_barred,
                                     bool **parts);

/* out[i] = operation(a[i], b[i], c[i]) */
void operation_apply(Operation operation, int count, const double *const argument[3], double *out);
/* Likewise for any node that has arguments, lookups included. */
void node_apply(const Node *node, int count, const double *const argument[3], double *out);

#endif
