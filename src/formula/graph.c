#include "formula/graph.h"

#include <assert.h>
#include <stdlib.h>
#include <string.h>

#include <centra/kernels/elementary.h>

#include "base/cpu.h"

enum { MOST_NODES = 1 << 18, HIGHEST_EXPANDED_POWER = 16 };

const OperationInfo operations[OP_COUNT] = {
#define X(operation, name, arity, value) [OP_##operation] = {name, arity},
    FORMULA_OPERATIONS(X)
#undef X
        [OP_LOOKUP] = {NULL, 2}};

#define X(operation, name, arity, value)                                                        \
  VECTORISED static void apply_##operation(int count, const double *const in[3], double *out) { \
    for (int i = 0; i < count; i++) {                                                           \
      __attribute__((unused)) const double a = in[0][i], b = in[1][i], c = in[2][i];            \
      out[i] = (value);                                                                         \
    }                                                                                           \
  }
FORMULA_OPERATIONS(X)
#undef X

void operation_apply(Operation operation, int count, const double *const argument[3], double *out) {
  static void (*const apply[OP_COUNT])(int, const double *const[3], double *) = {
#define X(operation, name, arity, value) [OP_##operation] = apply_##operation,
      FORMULA_OPERATIONS(X)
#undef X
  };
  apply[operation](count, argument, out);
}

void node_apply(const Node *node, int count, const double *const argument[3], double *out) {
  const Lookup *lookup = node->lookup;
  if (!lookup) operation_apply(node->operation, count, argument, out);
  for (int i = 0; lookup && i < count; i++)
    out[i] = lookup->evaluate(lookup, (int)node->value, argument[0][i], argument[1][i]);
}

static uint64_t bits_of(double value) {
  uint64_t bits;
  memcpy(&bits, &value, sizeof bits);
  return bits;
}

static bool same_node(const Node *a, const Node *b) {
  return a->operation == b->operation && bits_of(a->value) == bits_of(b->value) && a->lookup == b->lookup &&
         bits_of(a->generic) == bits_of(b->generic) &&
         memcmp(a->argument, b->argument, sizeof a->argument) == 0;
}

/* The entry of the table that holds the node, or the empty one where it belongs. */
static Formula *table_entry(const Graph *graph, const Node *node) {
  const uint64_t golden = 0x9E3779B97F4A7C15ULL;
  uint64_t hash = (bits_of(node->value) ^ bits_of(node->value) >> 32) * golden + node->operation;
  for (int i = 0; i < 3; i++) hash = (hash + (uint64_t)node->argument[i]) * golden;
  size_t mask = 2 * (size_t)graph->capacity - 1, at = hash >> 32 & mask;
  while (graph->table[at] && !same_node(&graph->nodes[graph->table[at] - 1], node)) at = (at + 1) & mask;
  return &graph->table[at];
}

static bool grow(Graph *graph) {
  int capacity = graph->capacity ? 2 * graph->capacity : 64;
  if (capacity > MOST_NODES) return false;
  Node *nodes = realloc(graph->nodes, (size_t)capacity * sizeof *nodes);
  if (!nodes) return memory_note_failure(), false;
  graph->nodes = nodes;
  Formula *table = memory_zeroed(2 * (size_t)capacity, sizeof *table);
  if (!table) return false;
  free(graph->table);
  graph->table = table;
  graph->capacity = capacity;
  for (int i = 0; i < graph->count; i++) *table_entry(graph, &nodes[i]) = i + 1;
  return true;
}

static bool is_jump(const Node *node) {
  const Operation operation = node->operation;
  return operation_is_step(operation) || (operation >= OP_AND && operation <= OP_NOT) ||
         (node->lookup && node->value != 0);
}

static void inherit_dependence(const Graph *graph, Node *node) {
  node->holds_data = node->lookup;
  for (int i = 0; i < operations[node->operation].arity; i++) {
    const Node *argument = &graph->nodes[node->argument[i]];
    node->holds_data |= argument->holds_data;
    for (int w = 0; w < COUNT_OF(node->inputs.words); w++)
      node->inputs.words[w] |= argument->inputs.words[w], node->jumps.words[w] |= argument->jumps.words[w];
  }
  if (is_jump(node)) node->jumps = node->inputs;
}

static Formula intern(Graph *graph, Node node) {
  if (graph->count == graph->capacity && !grow(graph)) graph->overflowed = true;
  if (graph->overflowed) return 0;
  Formula *entry = table_entry(graph, &node);
  if (!*entry) {
    inherit_dependence(graph, &node);
    graph->nodes[graph->count] = node;
    *entry = ++graph->count;
  }
  return *entry - 1;
}

Formula graph_named_constant(Graph *graph, double value, double generic) {
  return intern(graph, (Node){OP_CONSTANT, .value = value, .generic = value == 0 ? value : generic});
}

Formula graph_constant(Graph *graph, double value) { return graph_named_constant(graph, value, value); }

bool graph_is_literal(const Graph *graph, Formula formula, double value) {
  return graph_is_constant(graph, formula, NULL) && graph->nodes[formula].value == value &&
         graph->nodes[formula].generic == value;
}

Formula graph_input(Graph *graph, int input) {
  assert(input >= 0 && input < INPUT_END);
  Node node = {OP_INPUT, .value = input};
  node.inputs.words[input / 64] = UINT64_C(1) << input % 64;
  return intern(graph, node);
}

bool graph_is_constant(const Graph *graph, Formula formula, double *value) {
  if (graph->overflowed || graph->nodes[formula].operation != OP_CONSTANT) return false;
  if (value) *value = graph->nodes[formula].value;
  return true;
}

/* What makes a NaN stays, so that a message can name it. */
static Formula fold_node(Graph *graph, Node node) {
  double values[3][2], results[2];
  for (int i = 0; i < 3; i++) {
    if (!graph_is_constant(graph, node.argument[i], values[i])) return intern(graph, node);
    values[i][1] = node.lookup ? values[i][0] : graph->nodes[node.argument[i]].generic;
  }
  node_apply(&node, 2, (const double *[]){values[0], values[1], values[2]}, results);
  if (isnan(results[0])) return intern(graph, node);
  return graph_named_constant(graph, results[0], results[!operation_is_step(node.operation)]);
}

/* Unused arguments repeat the first. */
static Formula fold(Graph *graph, Operation operation, Formula a, Formula b, Formula c) {
  return fold_node(graph, (Node){operation, {a, b, c}});
}

Formula graph_lookup(Graph *graph, const Lookup *lookup, int derivative, Formula a, Formula b) {
  return fold_node(graph, (Node){OP_LOOKUP, {a, b, a}, derivative, lookup});
}

Formula graph_unary(Graph *graph, Operation operation, Formula a) { return fold(graph, operation, a, a, a); }

/* Small whole and half powers become products and a root, which cost far less. */
static Formula expand_power(Graph *graph, Formula base, double exponent) {
  Formula one = graph_constant(graph, 1), product = one, square = base;
  int whole = (int)fabs(exponent);
  if (whole != fabs(exponent)) product = graph_unary(graph, OP_SQRT, base);
  for (; whole; whole /= 2, square = graph_binary(graph, OP_MULTIPLY, square, square)) {
    if (whole % 2) product = graph_binary(graph, OP_MULTIPLY, product, square);
  }
  return exponent < 0 ? graph_binary(graph, OP_DIVIDE, one, product) : product;
}

Formula graph_binary(Graph *graph, Operation operation, Formula a, Formula b) {
  double left = NAN, right = NAN;
  graph_is_constant(graph, a, &left);
  graph_is_constant(graph, b, &right);
  if (operation == OP_POWER && isnan(left) && fabs(right) <= HIGHEST_EXPANDED_POWER &&
      2 * right == floor(2 * right)) {
    return expand_power(graph, a, right);
  }
  if (operation == OP_MULTIPLY && graph_is_literal(graph, a, 1)) return b;
  if ((operation == OP_MULTIPLY || operation == OP_DIVIDE) && graph_is_literal(graph, b, 1)) return a;
  if ((operation == OP_MULTIPLY || operation == OP_ADD) && a > b) return fold(graph, operation, b, a, b);
  return fold(graph, operation, a, b, a);
}

Formula graph_select(Graph *graph, Formula condition, Formula then, Formula otherwise) {
  double value;
  if (graph_is_constant(graph, condition, &value)) return value != 0 ? then : otherwise;
  return then == otherwise ? then : fold(graph, OP_SELECT, condition, then, otherwise);
}

bool graph_is_zero(const Graph *graph, Formula formula) {
  double value;
  return formula == NO_FORMULA || (graph_is_constant(graph, formula, &value) && value == 0);
}

Formula graph_sum(Graph *graph, Formula a, Formula b) {
  if (graph_is_zero(graph, a)) return b == NO_FORMULA ? graph_constant(graph, 0) : b;
  return graph_is_zero(graph, b) ? a : graph_binary(graph, OP_ADD, a, b);
}

Formula graph_difference(Graph *graph, Formula a, Formula b) {
  if (graph_is_zero(graph, b)) return graph_sum(graph, a, b);
  return graph_is_zero(graph, a) ? graph_unary(graph, OP_NEGATE, b) : graph_binary(graph, OP_SUBTRACT, a, b);
}

Formula graph_product(Graph *graph, Formula a, Formula b) {
  return graph_is_zero(graph, a) || graph_is_zero(graph, b) ? graph_constant(graph, 0)
                                                            : graph_binary(graph, OP_MULTIPLY, a, b);
}

CentraStatus graph_status(const Graph *graph) {
  REQUIRE(!graph->overflowed, "the formulas need more than the limit of %d operations", MOST_NODES);
  return CENTRA_OK;
}

static bool has_any(const InputSet *set, int first, int count) {
  for (int n = first; n < first + count && n < INPUT_END; n += 64 - n % 64) {
    const uint64_t rest = set->words[n / 64] >> n % 64;
    if (rest) return n + __builtin_ctzll(rest) < first + count;
  }
  return false;
}

bool node_uses(const Node *node, int first, int inputs) { return has_any(&node->inputs, first, inputs); }

bool graph_uses(const Graph *graph, const Formula *roots, int count, int first, int inputs) {
  for (int k = 0; k < count && !graph->overflowed; k++) {
    if (roots[k] != NO_FORMULA && node_uses(&graph->nodes[roots[k]], first, inputs)) return true;
  }
  return false;
}

bool graph_jumps(const Graph *graph, const Formula *roots, int count, int first, int inputs) {
  for (int k = 0; k < count && !graph->overflowed; k++) {
    if (roots[k] != NO_FORMULA && has_any(&graph->nodes[roots[k]].jumps, first, inputs)) return true;
  }
  return false;
}

CentraStatus graph_mark_roots(const Graph *graph, const Formula *roots, int count, bool **marks) {
  TRY(graph_status(graph));
  TRY(ALLOCATE(*marks, (size_t)graph->count));
  for (int i = 0; i < count; i++) {
    if (roots[i] != NO_FORMULA) (*marks)[roots[i]] = true;
  }
  return CENTRA_OK;
}

CentraStatus graph_reach(const Graph *graph, const Formula *roots, int count, bool **needed) {
  TRY(graph_mark_roots(graph, roots, count, needed));
  for (int n = graph->count - 1; n >= 0; n--) {
    const Node *node = &graph->nodes[n];
    for (int i = 0; (*needed)[n] && i < operations[node->operation].arity; i++)
      (*needed)[node->argument[i]] = true;
  }
  return CENTRA_OK;
}

CentraStatus graph_mark_placed_parts(const Graph *graph, const Formula *roots, int count, int first_barred,
                                     bool **parts) {
  TRY(graph_mark_roots(graph, roots, count, parts));
  for (int n = graph->count - 1; n >= 0; n--) {
    const Node *node = &graph->nodes[n];
    const bool placed = (*parts)[n] && node_is_placed(node),
               mixed = placed && node_uses(node, first_barred, INPUT_END);
    for (int i = 0; mixed && i < operations[node->operation].arity; i++) (*parts)[node->argument[i]] = true;
    (*parts)[n] = placed && !mixed;
  }
  return CENTRA_OK;
}

void graph_free(Graph *graph) {
  free(graph->nodes);
  free(graph->table);
  *graph = (Graph){0};
}
