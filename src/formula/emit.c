#include "formula/emit.h"

#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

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
  if (node->operation != OP_POWER || graph_is_constant(graph, node->argument[0], NULL) ||
      !graph_is_constant(graph, node->argument[1], &exponent) || !(fabs(exponent) < 4))
    return false;
  for (*parts = 3; *parts <= 4; ++*parts) {
    *count = (int)round(exponent * *parts);
    if (2 * *count % *parts && fabs(exponent - 1.0 * *count / *parts) < 5e-16) return true;
  }
  return false;
}

/* Marks with the same value and tag are one number. */
static void emit_number(Text *code, double value, double tag) {
  uint64_t bits[2];
  memcpy(bits, (double[]){value, tag}, sizeof bits);
  text_append(code, "@%016" PRIx64 " %016" PRIx64, bits[0], bits[1]);
}

void emit_distinct_number(Text *code, double value) { emit_number(code, value, (double)code->length); }

void emit_table_of_numbers(Text *code, Text *table) {
  enum { MARK_LENGTH = 34 };
  Text plain = {0};
  const char *rest = text_string(code);
  for (const char *mark; (mark = strchr(rest, '@')); rest = mark + MARK_LENGTH) {
    const uint64_t bits[2] = {strtoull(mark + 1, NULL, 16), strtoull(mark + 18, NULL, 16)};
    size_t at = 0;
    while (at < table->length && memcmp(table->data + at, bits, sizeof bits) != 0) at += sizeof bits;
    if (at == table->length) text_append_bytes(table, bits, sizeof bits);
    text_append(&plain, "%.*scentra_numbers[%zu]", (int)(mark - rest), rest, at / sizeof(double));
  }
  text_append(&plain, "%s", rest);
  plain.out_of_memory |= code->out_of_memory || table->out_of_memory;
  text_free(code);
  *code = plain;
}

/* The compiler must take the table for constant, or it would read it again after every store; and it must not
 * know the values. So the assembler defines it. */
void emit_room_for_numbers(Text *code, const Text *table) {
  if (!table->length) return;
  text_append(code,
              "__asm__(\".pushsection .bss\\n.balign 8\\ncentra_numbers: .zero %zu\\n.popsection\");\n"
              "extern const double centra_numbers[] __attribute__((visibility(\"hidden\")));\n"
              "__attribute__((visibility(\"default\"))) const double *const " NUMBERS_SYMBOL
              " = centra_numbers;\n",
              table->length);
}

/* The compiler can make something of a power of two, as when it divides by one. */
static void emit_constant(Text *code, const Node *node) {
  const double value = node->value;
  if (isfinite(value) && value != 0 && (node->generic != value || fabs(frexp(value, &(int){0})) != 0.5)) {
    emit_number(code, value, node->generic);
    return;
  }
  text_append(code, "%s(double)%s", signbit(value) ? "-" : "",
              isnan(value)   ? "NAN"
              : isinf(value) ? "INFINITY"
                             : EXACT(fabs(value)));
}

/* Constants are written where they are used, as their order in the graph depends on their values. */
typedef struct {
  const Graph *graph;
  int *names; /* of the other nodes */
} Naming;

static void emit_operand(Text *code, Naming naming, Formula formula, const char *after) {
  const Node *node = &naming.graph->nodes[formula];
  if (node->operation == OP_CONSTANT) emit_constant(code, node);
  if (node->operation != OP_CONSTANT) text_append(code, "n%d", naming.names[formula]);
  text_append(code, "%s", after);
}

static void emit_node(Text *code, Naming naming, const Node *node) {
  const Formula *argument = node->argument;
  const bool swaps = (node->operation == OP_ADD || node->operation == OP_MULTIPLY) &&
                     graph_is_constant(naming.graph, argument[0], NULL);
  int count, parts;
  if (node->operation == OP_INPUT) {
    text_append(code, "in[%d]", (int)node->value);
  } else if (node->lookup) {
    text_append(code, "op_LOOKUP(%d, ", 4 * node->lookup->number + (int)node->value);
    for (int n = 0; n < 2; n++) emit_operand(code, naming, argument[n], n ? ")" : ", ");
  } else if (is_fractional_power(naming.graph, node, &count, &parts)) {
    text_append(code, "centra_fractional_power(n%d, %d, %d)", naming.names[argument[0]], count, parts);
  } else {
    const int arity = operations[node->operation].arity;
    text_append(code, "op_%s(", definitions[node->operation].name);
    for (int n = 0; n < arity; n++) emit_operand(code, naming, argument[n ^ swaps], n < 2 ? ", " : ")");
    for (int n = arity; n < 3; n++) text_append(code, n < 2 ? "0, " : "0)");
  }
}

CentraStatus emit_formulas(Text *code, const Graph *graph, const Formula *roots, int count) {
  bool *needed;
  int *names;
  TRY(graph_reach(graph, roots, count, &needed));
  if (ALLOCATE(names, (size_t)graph->count) != CENTRA_OK) return free(needed), CENTRA_FAILED;
  for (int n = 0, name = 0; n < graph->count; n++) {
    if (!needed[n] || graph->nodes[n].operation == OP_CONSTANT) continue;
    text_append(code, "  const double n%d = ", names[n] = name++);
    emit_node(code, (Naming){graph, names}, &graph->nodes[n]);
    text_append(code, ";\n");
  }
  for (int k = 0; k < count; k++) {
    text_append(code, roots[k] == NO_FORMULA ? "  out[%d] = 0;\n" : "  out[%d] = ", k);
    if (roots[k] != NO_FORMULA) emit_operand(code, (Naming){graph, names}, roots[k], ";\n");
  }
  free(names);
  free(needed);
  return text_status(code);
}
