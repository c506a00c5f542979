#include "formula/emit.h"

#include <stdlib.h>

#include "base/number.h"

static const struct {
  const char *name, *value;
} definitions[OP_COUNT] = {
#define X(operation, name, arity, value) [OP_##operation] = {#operation, #value},
    FORMULA_OPERATIONS(X)
#undef X
};

/* As a function that is constant and has vector forms, it is taken out of loops where it can be, and keeps
 * none from vectorising. The first member of a Lookup is its function. */
static const char LOOKUP_CODE[] =
    "__attribute__((visibility(\"default\"))) const void *const *" LOOKUPS_SYMBOL
    ";\n"
    "#ifndef __clang__\n__attribute__((simd(\"notinbranch\"), noipa))\n#endif\n"
    "__attribute__((const, noinline)) static double op_LOOKUP(double which, double a, double b) {\n"
    "  typedef double Function(const void *, int, double, double);\n"
    "  const void *lookup = " LOOKUPS_SYMBOL
    "[(int)which / 4];\n"
    "  return (*(Function *const *)lookup)(lookup, (int)which % 4, a, b);\n}\n";

void emit_operations(Text *code, const Graph *graph) {
  bool holds_data = false;
  for (int n = 0; n < graph->count; n++) holds_data |= graph->nodes[n].holds_data;
  if (holds_data) text_append(code, "%s", LOOKUP_CODE);
  text_append(code, "#include <centra/kernels/elementary.h>\n");
  for (int operation = 0; operation < OP_COUNT; operation++) {
    if (definitions[operation].name)
      text_append(code, "CENTRA_INLINE double op_%s(double a, double b, double c) { return %s; }\n",
                  definitions[operation].name, definitions[operation].value);
  }
}

/* Whether it is a power of a few thirds or quarters, up to the round-off in an exponent such as 5/3 - 1. */
static bool is_fractional_power(const Graph *graph, const Node *node, int *count, int *parts) {
  double exponent;
  if (node->operation != OP_POWER || !graph_is_constant(graph, node->argument[1], &exponent) ||
      !(fabs(exponent) < 4))
    return false;
  for (*parts = 3; *parts <= 4; ++*parts) {
    *count = (int)round(exponent * *parts);
    if (2 * *count % *parts && fabs(exponent - 1.0 * *count / *parts) < 5e-16) return true;
  }
  return false;
}

static void emit_node(Text *code, const Graph *graph, const Node *node) {
  int count, parts;
  if (node->operation == OP_INPUT) {
    text_append(code, "in[%d]", (int)node->value);
  } else if (node->lookup) {
    text_append(code, "op_LOOKUP(%d, n%d, n%d)", 4 * node->lookup->number + (int)node->value,
                node->argument[0], node->argument[1]);
  } else if (is_fractional_power(graph, node, &count, &parts)) {
    text_append(code, "centra_fractional_power(n%d, %d, %d)", node->argument[0], count, parts);
  } else if (node->operation != OP_CONSTANT) {
    text_append(code, "op_%s(n%d, n%d, n%d)", definitions[node->operation].name, node->argument[0],
                node->argument[1], node->argument[2]);
  } else {
    text_append(code, "%s(double)%s", signbit(node->value) ? "-" : "",
                isnan(node->value)   ? "NAN"
                : isinf(node->value) ? "INFINITY"
                                     : EXACT(fabs(node->value)));
  }
}

CentraStatus emit_formulas(Text *code, const Graph *graph, const Formula *roots, int count) {
  bool *needed;
  TRY(graph_reach(graph, roots, count, &needed));
  for (int n = 0; n < graph->count; n++) {
    if (!needed[n]) continue;
    text_append(code, "  const double n%d = ", n);
    emit_node(code, graph, &graph->nodes[n]);
    text_append(code, ";\n");
  }
  for (int k = 0; k < count; k++)
    text_append(code, roots[k] == NO_FORMULA ? "  out[%d] = 0;\n" : "  out[%d] = n%d;\n", k, roots[k]);
  free(needed);
  return text_status(code);
}
