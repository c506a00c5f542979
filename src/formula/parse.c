#include "formula/parse.h"

#include <stdio.h>
#include <string.h>

#include "base/number.h"
#include "base/text.h"
#include "formula/functions.h"

typedef struct {
  Graph *graph;
  const char *at; /* left at the fault on failure */
  NameResolver *resolve;
  const OwnFunctions *functions; /* optional */
  void *context;
} Parser;

typedef enum {
  CHOICE,
  DISJUNCTION,
  CONJUNCTION,
  NEGATION,
  EQUALITY,
  ORDERING,
  SUM,
  PRODUCT,
  PREFIX,
  POWER
} Precedence;

typedef struct {
  const char *symbol;
  Precedence precedence;
  Operation operation; /* OP_COUNT for the remainder, which takes several */
  double exponent;     /* of a superscript, which has no right side */
} Infix;

/* A longer symbol stands before one that begins it. */
// clang-format off
static const Infix infixes[] = {
    {"?", CHOICE, OP_SELECT}, {"if", CHOICE, OP_SELECT},
    {"||", DISJUNCTION, OP_OR}, {"|", DISJUNCTION, OP_OR}, {"or", DISJUNCTION, OP_OR},
    {"&&", CONJUNCTION, OP_AND}, {"&", CONJUNCTION, OP_AND}, {"and", CONJUNCTION, OP_AND},
    {"==", EQUALITY, OP_EQUAL},
    {"!=", EQUALITY, OP_UNEQUAL}, {"~=", EQUALITY, OP_UNEQUAL}, {"≠", EQUALITY, OP_UNEQUAL},
    {"<=", ORDERING, OP_LESS_EQUAL}, {"≤", ORDERING, OP_LESS_EQUAL}, {"<", ORDERING, OP_LESS},
    {">=", ORDERING, OP_GREATER_EQUAL}, {"≥", ORDERING, OP_GREATER_EQUAL}, {">", ORDERING, OP_GREATER},
    {"+", SUM, OP_ADD}, {"-", SUM, OP_SUBTRACT}, {"−", SUM, OP_SUBTRACT},
    {"**", POWER, OP_POWER}, {"^", POWER, OP_POWER}, {".^", POWER, OP_POWER},
    {"²", POWER, OP_POWER, 2}, {"³", POWER, OP_POWER, 3}, {"⁴", POWER, OP_POWER, 4},
    {"*", PRODUCT, OP_MULTIPLY}, {".*", PRODUCT, OP_MULTIPLY},
    {"×", PRODUCT, OP_MULTIPLY}, {"·", PRODUCT, OP_MULTIPLY}, {"⋅", PRODUCT, OP_MULTIPLY},
    {"/", PRODUCT, OP_DIVIDE}, {"./", PRODUCT, OP_DIVIDE}, {"÷", PRODUCT, OP_DIVIDE},
    {"%", PRODUCT, OP_COUNT},
};
// clang-format on

static CentraStatus parse_from(Parser *parser, Precedence lowest, Formula *formula);

static char peek(Parser *parser) {
  while (is_space(*parser->at)) parser->at++;
  return *parser->at;
}

/* A word must end where the symbol does. */
static bool is_next(Parser *parser, const char *symbol) {
  const size_t length = strlen(symbol);
  peek(parser);
  return strncmp(parser->at, symbol, length) == 0 &&
         !(is_letter(symbol[length - 1]) && (is_letter(parser->at[length]) || is_digit(parser->at[length])));
}

static bool accept(Parser *parser, const char *symbol) {
  if (!is_next(parser, symbol)) return false;
  parser->at += strlen(symbol);
  return true;
}

static const Infix *peek_infix(Parser *parser) {
  for (int i = 0; i < COUNT_OF(infixes); i++) {
    if (is_next(parser, infixes[i].symbol)) return &infixes[i];
  }
  return NULL;
}

/* Explains what stands where `expected` should. */
static CentraStatus unexpected(Parser *parser, const char *expected) {
  char next = peek(parser);
  REQUIRE(next, "the formula ends where %s should follow", expected);
  REQUIRE(next != ',' || !is_digit(parser->at[1]),
          "unexpected ','; write decimals with a point, and no thousands separator");
  REQUIRE(next != '=', "unexpected '='; compare with '=='");
  REQUIRE(next != '|', "unexpected '|'; write |x| as abs(x)");
  REQUIRE(!is_next(parser, "else"), "this 'else' has no 'if'");
  REQUIRE(!is_letter(next) && !is_digit(next) && next != '(' && !is_next(parser, "π"),
          "an operator is missing here; write products with '*'");
  int bytes = 1;
  while (((unsigned char)parser->at[bytes] & 0xC0) == 0x80) bytes++;
  return REFUSE("unexpected '%.*s' where %s should follow", bytes, parser->at, expected);
}

static CentraStatus expect(Parser *parser, const char *symbol) {
  char quoted[8];
  snprintf(quoted, sizeof quoted, "'%s'", symbol);
  return accept(parser, symbol) ? CENTRA_OK : unexpected(parser, quoted);
}

/* From just after the opening bracket. min and max take any number of arguments. */
static CentraStatus parse_arguments(Parser *parser, const Function *function, Formula *formula) {
  Formula arguments[FUNCTION_MOST_ARGUMENTS] = {0};
  int count = 1;
  TRY(parse_from(parser, CHOICE, arguments));
  for (; peek(parser) == ','; count++) {
    if (count == 2 && (function->operation == OP_MIN || function->operation == OP_MAX))
      arguments[0] = function_call(parser->graph, function, arguments, count--);
    REQUIRE(count<function->most, "%s takes %d argument%s; decimals are written with a point", function->name,
                  function->most, function->most> 1
                ? "s"
                : "");
    parser->at++;
    TRY(parse_from(parser, CHOICE, &arguments[count]));
  }
  REQUIRE(count >= function->least || peek(parser) != ')', "%s needs %d arguments", function->name,
          function->least);
  TRY(expect(parser, ")"));
  if (function->operation == OP_LOOKUP)
    return parser->functions->call(parser->context, function->name, arguments, count, formula);
  *formula = function_call(parser->graph, function, arguments, count);
  return CENTRA_OK;
}

/* Passes over the name of a Python module. A user's own `np` may stand before MATLAB's `.*`. */
static bool accept_module(Parser *parser) {
  static const char *const modules[] = {"np.", "numpy.", "math."};
  for (int n = 0; n < COUNT_OF(modules); n++) {
    if (is_next(parser, modules[n]) && is_letter(parser->at[strlen(modules[n])]))
      return accept(parser, modules[n]);
  }
  return false;
}

static CentraStatus find_constant(Parser *parser, const char *name, Formula *formula) {
  const bool pi = strcmp(name, "pi") == 0;
  REQUIRE(pi || strcmp(name, "e") == 0,
          "a module has the constants pi and e; a function needs brackets, as in %s(x)", name);
  *formula = graph_constant(parser->graph, pi ? M_PI : M_E);
  return CENTRA_OK;
}

/* Only a bracket makes a name a function's, so a user's own names keep their meaning. */
static CentraStatus parse_name(Parser *parser, Formula *formula) {
  char name[FORMULA_LONGEST_NAME + 1] = "";
  const bool of_module = accept_module(parser);
  const char *end = parser->at;
  while (is_letter(*end) || is_digit(*end)) end++;
  REQUIRE(end - parser->at <= FORMULA_LONGEST_NAME, "a name may have at most %d characters",
          FORMULA_LONGEST_NAME);
  memcpy(name, parser->at, (size_t)(end - parser->at));
  while (is_space(*end)) end++;
  if (*end != '(') {
    TRY(of_module ? find_constant(parser, name, formula) : parser->resolve(parser->context, name, formula));
    parser->at = end;
    return CENTRA_OK;
  }
  Function function = {name, 1, .operation = OP_LOOKUP};
  if (parser->functions && !of_module) function.most = parser->functions->arguments(parser->context, name);
  if (!function.most) TRY(function_find(name, &function));
  parser->at = end + 1;
  return parse_arguments(parser, &function, formula);
}

/* Before an operator, or at the end, `not` is a user's name. */
static bool accept_not(Parser *parser) {
  Parser ahead = *parser;
  if (!accept(&ahead, "not") || peek_infix(&ahead) || strchr("),:", peek(&ahead))) return false;
  *parser = ahead;
  return true;
}

static CentraStatus parse_prefixed(Parser *parser, Precedence precedence, Operation operation,
                                   Formula *formula) {
  TRY(parse_from(parser, precedence, formula));
  *formula = operation == OP_NOT ? graph_decide(parser->graph, OP_NOT, *formula, *formula, *formula)
                                 : graph_unary(parser->graph, operation, *formula);
  return CENTRA_OK;
}

static CentraStatus parse_operand(Parser *parser, Formula *formula) {
  if (accept(parser, "-") || accept(parser, "−")) return parse_prefixed(parser, PREFIX, OP_NEGATE, formula);
  if (accept(parser, "!") || accept(parser, "~")) return parse_prefixed(parser, PREFIX, OP_NOT, formula);
  if (accept_not(parser)) return parse_prefixed(parser, NEGATION, OP_NOT, formula);
  if (accept(parser, "+")) return parse_from(parser, PREFIX, formula);
  if (accept(parser, "(")) {
    TRY(parse_from(parser, CHOICE, formula));
    return expect(parser, ")");
  }
  if (is_letter(peek(parser))) return parse_name(parser, formula);
  double value = M_PI;
  const size_t length = is_next(parser, "π") ? strlen("π") : number_scan(parser->at, &value);
  if (!length) return unexpected(parser, "a number, a name or '('");
  REQUIRE(isfinite(value), "this number is too large");
  parser->at += length;
  *formula = graph_constant(parser->graph, value);
  return CENTRA_OK;
}

/* From just after the first symbol of `c ? a : b` or of `a if c else b`. */
static CentraStatus parse_choice(Parser *parser, bool python, Formula *formula) {
  Formula middle, otherwise;
  TRY(parse_from(parser, python ? DISJUNCTION : CHOICE, &middle));
  TRY(expect(parser, python ? "else" : ":"));
  TRY(parse_from(parser, CHOICE, &otherwise));
  *formula = graph_decide(parser->graph, OP_SELECT, python ? middle : *formula, python ? *formula : middle,
                          otherwise);
  return CENTRA_OK;
}

static CentraStatus parse_right_side(Parser *parser, const Infix *infix, Formula *formula) {
  Formula right;
  parser->at += strlen(infix->symbol);
  if (infix->operation == OP_SELECT) return parse_choice(parser, is_letter(*infix->symbol), formula);
  if (infix->exponent != 0) {
    const Infix *next = peek_infix(parser);
    REQUIRE(!next || next->precedence != POWER, "write this power with '^'");
    right = graph_constant(parser->graph, infix->exponent);
  } else {
    TRY(parse_from(parser, infix->precedence == POWER ? POWER : infix->precedence + 1, &right));
  }
  *formula = infix->operation == OP_COUNT ? graph_modulo(parser->graph, *formula, right)
             : infix->precedence < SUM
                 ? graph_decide(parser->graph, infix->operation, *formula, right, *formula)
                 : graph_binary(parser->graph, infix->operation, *formula, right);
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
  return formula_parse_with(graph, text, resolve, NULL, context, formula, fault);
}

CentraStatus formula_parse_with(Graph *graph, const char *text, NameResolver *resolve,
                                const OwnFunctions *functions, void *context, Formula *formula,
                                size_t *fault) {
  Parser parser = {graph, text, resolve, functions, context};
  CentraStatus status = parse_from(&parser, CHOICE, formula);
  if (status == CENTRA_OK && peek(&parser)) status = unexpected(&parser, "an operator or the end");
  *fault = (size_t)(parser.at - text);
  return status == CENTRA_OK ? graph_status(graph) : status;
}
