#include "formula/interval.h"

static const Interval ANYTHING = {-INFINITY, INFINITY};

static Interval between(double a, double b) { return a < b ? (Interval){a, b} : (Interval){b, a}; }
static Interval hull(Interval a, Interval b) {
  return (Interval){fmin(a.lower, b.lower), fmax(a.upper, b.upper)};
}
static Interval negated(Interval a) { return (Interval){-a.upper, -a.lower}; }
static bool holds_zero(Interval a) { return a.lower <= 0 && a.upper >= 0; }
static bool is_zero(Interval a) { return a.lower == 0 && a.upper == 0; }

static Interval clipped(Interval a, double lower, double upper) {
  return (Interval){fmin(fmax(a.lower, lower), upper), fmin(fmax(a.upper, lower), upper)};
}

static Interval absolute(Interval a) {
  return (Interval){holds_zero(a) ? 0 : fmin(fabs(a.lower), fabs(a.upper)), interval_magnitude(a)};
}

/* The range of an operation's values at the ends of `a`, with `b` as its second argument. */
static Interval at_ends(Operation operation, Interval a, double b) {
  const double first[] = {a.lower, a.upper}, second[] = {b, b};
  double ends[2];
  operation_apply(operation, 2, (const double *[]){first, second, first}, ends);
  return between(ends[0], ends[1]);
}

static Interval monotone(Operation function, Interval a) { return at_ends(function, a, 0); }

static Interval at_corners(Operation operation, Interval a, Interval b) {
  return hull(at_ends(operation, a, b.lower), at_ends(operation, a, b.upper));
}

static Interval truth(bool certain, bool possible) { return (Interval){certain, possible}; }
static Interval opposite(Interval fact) { return truth(is_zero(fact), holds_zero(fact)); }

/* A factor that is switched off switches off even an unbounded one. */
static double times(double a, double b) { return a == 0 || b == 0 ? 0 : a * b; }

static Interval product(Interval a, Interval b) {
  return hull(between(times(a.lower, b.lower), times(a.lower, b.upper)),
              between(times(a.upper, b.lower), times(a.upper, b.upper)));
}

static Interval quotient(Interval a, Interval b) {
  if (!holds_zero(b))
    return hull(between(a.lower / b.lower, a.lower / b.upper), between(a.upper / b.lower, a.upper / b.upper));
  if (b.lower == 0 && b.upper > 0) return product(a, (Interval){1 / b.upper, INFINITY});
  if (b.upper == 0 && b.lower < 0) return product(a, (Interval){-INFINITY, 1 / b.lower});
  return product(a, ANYTHING);
}

static Interval power(Interval a, Interval b) {
  const bool whole = b.lower == b.upper && b.lower == floor(b.lower), odd = whole && fmod(b.lower, 2) != 0;
  if (odd && b.lower < 0 && holds_zero(a)) return ANYTHING;
  if (!odd) a = whole ? absolute(a) : clipped(a, 0, INFINITY);
  return at_corners(OP_POWER, a, b);
}

/* Whether phase + n * period lies in `a` for some whole n. */
static bool holds_phase(Interval a, double phase, double period) {
  return floor((a.upper - phase) / period) >= ceil((a.lower - phase) / period);
}

static Interval wave(Operation function, double crest, Interval a) {
  const Interval ends = monotone(function, a);
  if (a.lower == a.upper) return ends;
  return (Interval){holds_phase(a, crest + M_PI, 2 * M_PI) ? -1 : ends.lower,
                    holds_phase(a, crest, 2 * M_PI) ? 1 : ends.upper};
}

static bool meets_branch_cut(Interval y, Interval x) {
  return signbit(y.lower) && y.upper >= 0 && x.lower <= 0;
}

static Interval angle(Interval y, Interval x) {
  if (meets_branch_cut(y, x)) return (Interval){-M_PI, M_PI};
  return at_corners(OP_ATAN2, y, x);
}

static Interval equality(Interval a, Interval b) {
  return truth(a.lower == b.upper && a.upper == b.lower, a.lower <= b.upper && b.lower <= a.upper);
}

static double sign(double a) { return (a > 0) - (a < 0); }

static Interval apply(const Node *node, Interval a, Interval b, Interval c) {
  switch (node->operation) {
    case OP_ADD: return (Interval){a.lower + b.lower, a.upper + b.upper};
    case OP_SUBTRACT: return (Interval){a.lower - b.upper, a.upper - b.lower};
    case OP_MULTIPLY:
      return node->argument[0] == node->argument[1] ? product(absolute(a), absolute(a)) : product(a, b);
    case OP_DIVIDE: return quotient(a, b);
    case OP_POWER: return power(a, b);
    case OP_NEGATE: return negated(a);
    case OP_LESS: return truth(a.upper < b.lower, a.lower < b.upper);
    case OP_LESS_EQUAL: return truth(a.upper <= b.lower, a.lower <= b.upper);
    case OP_GREATER: return truth(b.upper < a.lower, b.lower < a.upper);
    case OP_GREATER_EQUAL: return truth(b.upper <= a.lower, b.lower <= a.upper);
    case OP_EQUAL: return equality(a, b);
    case OP_UNEQUAL: return opposite(equality(a, b));
    case OP_AND: return truth(!holds_zero(a) && !holds_zero(b), !is_zero(a) && !is_zero(b));
    case OP_OR: return truth(!holds_zero(a) || !holds_zero(b), !is_zero(a) || !is_zero(b));
    case OP_NOT: return opposite(a);
    case OP_SELECT: return !holds_zero(a) ? b : is_zero(a) ? c : hull(b, c);
    case OP_SIN: return wave(OP_SIN, M_PI / 2, a);
    case OP_COS: return wave(OP_COS, 0, a);
    case OP_TAN: return holds_phase(a, M_PI / 2, M_PI) ? ANYTHING : monotone(OP_TAN, a);
    case OP_ASIN: return monotone(OP_ASIN, clipped(a, -1, 1));
    case OP_ACOS: return monotone(OP_ACOS, clipped(a, -1, 1));
    case OP_ATAN: return monotone(OP_ATAN, a);
    case OP_ATAN2: return angle(a, b);
    case OP_SINH: return monotone(OP_SINH, a);
    case OP_COSH: return monotone(OP_COSH, absolute(a));
    case OP_TANH: return monotone(OP_TANH, a);
    case OP_ASINH: return monotone(OP_ASINH, a);
    case OP_ACOSH: return monotone(OP_ACOSH, clipped(a, 1, INFINITY));
    case OP_ATANH: return monotone(OP_ATANH, clipped(a, -1, 1));
    case OP_ERFC: return monotone(OP_ERFC, a);
    case OP_LOG10: return monotone(OP_LOG10, clipped(a, 0, INFINITY));
    case OP_EXP: return monotone(OP_EXP, a);
    case OP_LOG: return monotone(OP_LOG, clipped(a, 0, INFINITY));
    case OP_SQRT: return monotone(OP_SQRT, clipped(a, 0, INFINITY));
    case OP_ABS: return absolute(a);
    case OP_SIGN: return (Interval){sign(a.lower), sign(a.upper)};
    case OP_FLOOR: return monotone(OP_FLOOR, a);
    case OP_MIN: return (Interval){fmin(a.lower, b.lower), fmin(a.upper, b.upper)};
    case OP_MAX: return (Interval){fmax(a.lower, b.lower), fmax(a.upper, b.upper)};
    case OP_ERF: return monotone(OP_ERF, a);
    case OP_GUARD: return a;
    case OP_LOOKUP: return node->lookup->bound(node->lookup, (int)node->value, a, b);
    case OP_CONSTANT: return interval_point(node->value);
    case OP_INPUT:
    case OP_COUNT: break;
  }
  return ANYTHING;
}

Box box_centre(Box box) {
  for (int input = 0; input < INPUT_FIRST_VARIABLE; input++)
    box.range[input] = interval_point(interval_middle(box.range[input]));
  return box;
}

void interval_evaluate(const Graph *graph, int count, Box box, Interval *values) {
  for (int n = 0; n < count; n++) {
    const Node *node = &graph->nodes[n];
    const Formula *argument = node->argument;
    values[n] = node->operation == OP_INPUT && node->value < INPUT_FIRST_VARIABLE
                    ? box.range[(int)node->value]
                    : apply(node, values[argument[0]], values[argument[1]], values[argument[2]]);
    if (!(values[n].lower <= values[n].upper)) values[n] = ANYTHING;
  }
}

bool interval_breaks(const Node *node, const Interval *values, Interval result) {
  const Interval a = values[node->argument[0]], b = values[node->argument[1]];
  switch (node->operation) {
    case OP_ABS: return a.lower < 0 && a.upper > 0;
    case OP_MIN:
    case OP_MAX: return a.lower < b.upper && b.lower < a.upper;
    case OP_ATAN2: return meets_branch_cut(a, b);
    default: return operation_is_step(node->operation) && result.lower < result.upper;
  }
}

bool interval_takes_argument(const Node *node, const Interval *values, int i) {
  if (node->operation == OP_GUARD) return i == 0;
  if (node->operation != OP_SELECT || i == 0) return true;
  const Interval condition = values[node->argument[0]];
  return i == 1 ? interval_magnitude(condition) > 0 : condition.lower <= 0 && condition.upper >= 0;
}
