#include "formula/parse.h"

#include <string.h>

#include "base/nearest.h"
#include "base/number.h"
#include "base/text.h"

typedef struct {
  Graph *graph;
  const char *at; /* left at the fault on failure */
  NameResolver *resolve;
  void *context;
} Parser;

typedef enum { CHOICE, DISJUNCTION, CONJUNCTION, EQUALITY, ORDERING, SUM, PRODUCT, PREFIX, POWER } Precedence;

typedef struct {
  const char *symbol;
  Precedence precedence;
  Operation operation;
} Infix;

/* A longer symbol stands before one that begins it. */
static const Infix infixes[] = {
    {"||", DISJUNCTION, OP_OR},   {"&&", CONJUNCTION, OP_AND},     {"==", EQUALITY, OP_EQUAL},
    {"!=", EQUALITY, OP_UNEQUAL}, {"<=", ORDERING, OP_LESS_EQUAL}, {">=", ORDERING, OP_GREATER_EQUAL},
    {"<", ORDERING, OP_LESS},     {">", ORDERING, OP_GREATER},     {"+", SUM, OP_ADD},
    {"-", SUM, OP_SUBTRACT},      {"**", POWER, OP_POWER},         {"^", POWER, OP_POWER},
    {"*", PRODUCT, OP_MULTIPLY},  {"/", PRODUCT, OP_DIVIDE},       {"?", CHOICE, OP_SELECT},
};

static CentraStatus parse_from(Parser *parser, Precedence lowest, Formula *formula);

static char peek(Parser *parser) {
  while (is_space(*parser->at)) parser->at++;
  return *parser->at;
}

static bool accept(Parser *parser, char symbol) {
  if (peek(parser) != symbol) return false;
  parser->at++;
  return true;
}

/* Explains what stands where `expected` should. */
static CentraStatus unexpected(Parser *parser, const char *expected) {
  char next = peek(parser);
  REQUIRE(next, "the formula ends where %s should follow", expected);
  REQUIRE(next != ',' || !is_digit(parser->at[1]),
          "unexpected ','; write decimals with a point, and no thousands separator");
  REQUIRE(next != '=', "unexpected '='; compare with '=='");
  REQUIRE(next != '&' && next != '|', "unexpected '%c'; write '%c%c'", next, next, next);
  REQUIRE(!is_letter(next) && !is_digit(next) && next != '(',
          "an operator is missing here; write products with '*'");
  int bytes = 1;
  while (((unsigned char)parser->at[bytes] & 0xC0) == 0x80) bytes++;
  return REFUSE("unexpected '%.*s' where %s should follow", bytes, parser->at, expected);
}

static CentraStatus expect(Parser *parser, char symbol) {
  return accept(parser, symbol) ? CENTRA_OK : unexpected(parser, (char[]){'\'', symbol, '\'', '\0'});
}

static CentraStatus find_function(const char *name, Operation *function) {
  Nearest nearest = {.word = name};
  for (*function = 0; *function < OP_COUNT; ++*function) {
    if (!operations[*function].name) continue;
    if (same_word(operations[*function].name, name)) return CENTRA_OK;
    nearest_offer(&nearest, operations[*function].name);
  }
  return REFUSE("unknown function '%s'; the functions are %s", name, nearest.offered);
}

/* From just after the opening bracket. min and max take two arguments or more. */
static CentraStatus parse_arguments(Parser *parser, Operation function, Formula *formula) {
  const OperationInfo *info = &operations[function];
  int count = 1;
  TRY(parse_from(parser, CHOICE, formula));
  for (; peek(parser) == ','; count++) {
    REQUIRE(count < info->arity || function == OP_MIN || function == OP_MAX,
            "%s takes %d argument%s; decimals are written with a point", info->name, info->arity,
            info->arity > 1 ? "s" : "");
    parser->at++;
    Formula next;
    TRY(parse_from(parser, CHOICE, &next));
    *formula = graph_binary(parser->graph, function, *formula, next);
  }
  REQUIRE(count >= info->arity || peek(parser) != ')', "%s needs %d arguments", info->name, info->arity);
  if (info->arity == 1) *formula = graph_unary(parser->graph, function, *formula);
  return expect(parser, ')');
}

static CentraStatus parse_name(Parser *parser, Formula *formula) {
  char name[FORMULA_LONGEST_NAME + 1] = "";
  const char *end = parser->at;
  while (is_letter(*end) || is_digit(*end)) end++;
  REQUIRE(end - parser->at <= FORMULA_LONGEST_NAME, "a name may have at most %d characters",
          FORMULA_LONGEST_NAME);
  memcpy(name, parser->at, (size_t)(end - parser->at));
  while (is_space(*end)) end++;
  if (*end != '(') {
    TRY(parser->resolve(parser->context, name, formula));
    parser->at = end;
    return CENTRA_OK;
  }
  Operation function;
  TRY(find_function(name, &function));
  parser->at = end + 1;
  return parse_arguments(parser, function, formula);
}

static CentraStatus parse_operand(Parser *parser, Formula *formula) {
  char first = peek(parser);
  if (first == '-' || first == '+' || first == '!') {
    parser->at++;
    TRY(parse_from(parser, PREFIX, formula));
    if (first != '+') *formula = graph_unary(parser->graph, first == '-' ? OP_NEGATE : OP_NOT, *formula);
    return CENTRA_OK;
  }
  if (accept(parser, '(')) {
    TRY(parse_from(parser, CHOICE, formula));
    return expect(parser, ')');
  }
  if (is_letter(first)) return parse_name(parser, formula);
  double value;
  size_t length = number_scan(parser->at, &value);
  if (!length) return unexpected(parser, "a number, a name or '('");
  REQUIRE(isfinite(value), "this number is too large");
  parser->at += length;
  *formula = graph_constant(parser->graph, value);
  return CENTRA_OK;
}

static const Infix *peek_infix(Parser *parser) {
  peek(parser);
  for (int i = 0; i < COUNT_OF(infixes); i++) {
    if (starts_with_word(parser->at, infixes[i].symbol)) return &infixes[i];
  }
  return NULL;
}

static CentraStatus parse_right_side(Parser *parser, const Infix *infix, Formula *formula) {
  Formula right, otherwise;
  parser->at += strlen(infix->symbol);
  if (infix->operation != OP_SELECT) {
    TRY(parse_from(parser, infix->precedence == POWER ? POWER : infix->precedence + 1, &right));
    *formula = graph_binary(parser->graph, infix->operation, *formula, right);
    return CENTRA_OK;
  }
  TRY(parse_from(parser, CHOICE, &right));
  TRY(expect(parser, ':'));
  TRY(parse_from(parser, CHOICE, &otherwise));
  *formula = graph_select(parser->graph, *formula, right, otherwise);
  return CENTRA_OK;
}

static CentraStatus parse_chain(Parser *parser, Precedence lowest, Formula *formula) {
  TRY(parse_operand(parser, formula));
  for (const Infix *previous = NULL, *infix; (infix = peek_infix(parser)) && infix->precedence >= lowest;
       previous = infix) {
    bool compares = infix->precedence == ORDERING || infix->precedence == EQUALITY;
    REQUIRE(!compares || !previous || previous->precedence != infix->precedence,
            "comparisons do not chain; write a < b && b < c");
    TRY(parse_right_side(parser, infix, formula));
  }
  return CENTRA_OK;
}

/* Reads as far as operators of at least the given precedence reach. */
static CentraStatus parse_from(Parser *parser, Precedence lowest, Formula *formula) {
  REQUIRE(parser->graph->depth < FORMULA_DEEPEST, "brackets and definitions nest deeper than the limit of %d",
          FORMULA_DEEPEST);
  parser->graph->depth++;
  CentraStatus status = parse_chain(parser, lowest, formula);
  parser->graph->depth--;
  return status;
}

CentraStatus formula_parse(Graph *graph, const char *text, NameResolver *resolve, void *context,
                           Formula *formula, size_t *fault) {
  Parser parser = {graph, text, resolve, context};
  CentraStatus status = parse_from(&parser, CHOICE, formula);
  if (status == CENTRA_OK && peek(&parser)) status = unexpected(&parser, "an operator or the end");
  *fault = (size_t)(parser.at - text);
  return status == CENTRA_OK ? graph_status(graph) : status;
}
