#include "problem/output/riemann.h"

#include <stdlib.h>

#include "base/number.h"
#include "case/scope.h"
#include "case/settings.h"
#include "formula/interval.h"

enum { RHO, U, P, FIELDS };
static const char *const fields[FIELDS] = {"rho", "u", "p"}, *const sides[2] = {"left", "right"};

typedef struct {
  double gamma, extent[2], jump, states[2][FIELDS];
  double pressure, velocity; /* between the two outer waves */
} Riemann;

static CentraStatus read_number(Case *spec, const char *section, const char *key, double *value) {
  Entry *entry = case_find(spec, section, key);
  return entry ? entry_number(spec, entry, value) : CENTRA_OK;
}

static CentraStatus check_equation(Case *spec) {
  const Entry *model = case_find(spec, "model", "name");
  double gravity = 0;
  TRY(read_number(spec, "model", "gravity_x", &gravity));
  REQUIRE(
      model && same_word(model->value, "euler") && case_dim(spec) == 1 && !case_find(spec, "model", "table"),
      "it is not an ideal gas without viscosity in 1D");
  REQUIRE(gravity == 0 && !case_next(spec, "source", NULL) && !case_next(spec, "diffusion.x", NULL),
          "it has gravity, a source or diffusion");
  const Entry *geometry = case_find(spec, "grid", "geometry");
  REQUIRE(!geometry || same_word(geometry->value, "cartesian"), "its geometry is curved");
  REQUIRE(!case_find(spec, "initial", "file"), "it starts from a file");
  return CENTRA_OK;
}

typedef struct {
  Scope scope;
  Formula roots[FIELDS];
  Interval *values;
} Start;

/* By bounds, which cannot miss a narrow feature. */
static bool is_uniform(const Start *start, double from, double to, double *state) {
  bool uniform = true;
  interval_evaluate(&start->scope.graph, start->scope.graph.count, (Box){{{from, to}}}, start->values);
  for (int k = 0; k < FIELDS; k++) {
    state[k] = start->values[start->roots[k]].lower;
    uniform &= state[k] == start->values[start->roots[k]].upper;
  }
  return uniform;
}

static CentraStatus find_jump(Start *start, Riemann *riemann) {
  const double close = 1e-12 * (fabs(riemann->extent[0]) + fabs(riemann->extent[1]));
  const double first = riemann->extent[0] + close, last = riemann->extent[1] - close;
  double lower = first, upper = last;
  for (int k = 0; k < FIELDS; k++) {
    Entry *entry;
    TRY(case_require(start->scope.spec, "initial", fields[k], "a field of the model", &entry));
    TRY(scope_formula(&start->scope, entry, &start->roots[k]));
  }
  TRY(ALLOCATE(start->values, (size_t)start->scope.graph.count));
  while (upper - lower > 0.001 * close) {
    const double middle = 0.5 * (lower + upper);
    *(is_uniform(start, first, middle, riemann->states[0]) ? &lower : &upper) = middle;
  }
  riemann->jump = upper;
  REQUIRE(is_uniform(start, first, lower, riemann->states[0]) &&
              is_uniform(start, fmin(upper + close, last), last, riemann->states[1]),
          "it does not start from two uniform states");
  return CENTRA_OK;
}

static double sound_speed(const Riemann *riemann, int side) {
  return sqrt(riemann->gamma * riemann->states[side][P] / riemann->states[side][RHO]);
}

/* How much the wave on one side slows the gas that comes towards it, if it takes that to this pressure. */
static double slowing(const Riemann *riemann, int side, double pressure) {
  const double gamma = riemann->gamma, *state = riemann->states[side];
  if (pressure > state[P])
    return (pressure - state[P]) * sqrt(2 / (state[RHO] * ((gamma + 1) * pressure + (gamma - 1) * state[P])));
  return 2 * sound_speed(riemann, side) / (gamma - 1) *
         (pow(pressure / state[P], (gamma - 1) / (2 * gamma)) - 1);
}

/* By bisection of the logarithm. In a vacuum it ends at the lower bound. */
static void solve_middle(Riemann *riemann) {
  double lower = -700, upper = 700;
  for (int n = 0; n < 100; n++) {
    const double middle = 0.5 * (lower + upper), pressure = riemann->pressure = exp(middle);
    const double excess = slowing(riemann, 0, pressure) + slowing(riemann, 1, pressure) -
                          (riemann->states[0][U] - riemann->states[1][U]);
    *(excess > 0 ? &upper : &lower) = middle;
  }
  riemann->velocity = 0.5 * (riemann->states[0][U] - slowing(riemann, 0, riemann->pressure) +
                             riemann->states[1][U] + slowing(riemann, 1, riemann->pressure));
}

/* Of the shock, or the head of the rarefaction. */
static double front_speed(const Riemann *riemann, int side) {
  const double gamma = riemann->gamma, ratio = fmax(1, riemann->pressure / riemann->states[side][P]);
  return riemann->states[side][U] +
         (side ? 1 : -1) * sound_speed(riemann, side) * sqrt(((gamma + 1) * ratio + gamma - 1) / (2 * gamma));
}

/* A side that waves can leave by is as good as none. Any other must suit the state beside it, and not be
 * reached. */
static CentraStatus check_side(Case *spec, const Riemann *riemann, int side, double time) {
  const Entry *named = case_find(spec, "boundary", sides[side]),
              *kind = named ? named : case_find(spec, "boundary", "all");
  const double *state = riemann->states[side], front = riemann->jump + time * front_speed(riemann, side);
  const bool lets_out = !kind || same_word(kind->value, "outflow") || same_word(kind->value, "open");
  bool suits =
      lets_out || same_word(kind->value, "given") || (same_word(kind->value, "wall") && state[U] == 0);
  EACH_ENTRY(entry, spec, "boundary") {
    if (!starts_with_word(entry->key, path_format("%s.", sides[side]).text)) continue;
    int k = 0;
    double value;
    while (k < FIELDS && !same_word(entry->key, path_format("%s.%s", sides[side], fields[k]).text)) k++;
    suits &= k < FIELDS && entry_number(spec, entry, &value) == CENTRA_OK && value == state[k];
  }
  REQUIRE(suits, "its %s side sends waves in", sides[side]);
  REQUIRE(lets_out || (side ? front <= riemann->extent[1] : front >= riemann->extent[0]),
          "a wave has met its %s side by t = %s", sides[side], BRIEF(time));
  return CENTRA_OK;
}

/* Field k on one side of the contact, as a formula in `ray`, which is the speed from the jump to a point. */
static Path side_formula(const Riemann *riemann, int side, int k, const char *ray) {
  const double gamma = riemann->gamma, *state = riemann->states[side], sign = side ? 1 : -1,
               ratio = riemann->pressure / state[P], sound = sound_speed(riemann, side);
  const double behind[FIELDS] = {
      state[RHO] * ((gamma + 1) * ratio + gamma - 1) / ((gamma - 1) * ratio + gamma + 1), riemann->velocity,
      riemann->pressure};
  if (ratio > 1)
    return path_format("(%s %c %s ? %s : %s)", ray, side ? '>' : '<', EXACT(front_speed(riemann, side)),
                       EXACT(state[k]), EXACT(behind[k]));
  /* In a fan, the speed of sound is linear in the ray; this is its share of that outside. */
  const Path share = path_format("clip(%s + %s*(%s - %s), %s, 1)", EXACT(2 / (gamma + 1)),
                                 EXACT(sign * (gamma - 1) / ((gamma + 1) * sound)), ray, EXACT(state[U]),
                                 EXACT(pow(ratio, (gamma - 1) / (2 * gamma))));
  if (k == U)
    return path_format("(%s + %s*(%s - 1))", EXACT(state[U]), EXACT(2 * sign * sound / (gamma - 1)),
                       share.text);
  return path_format("%s*%s^%s", EXACT(state[k]), share.text, EXACT((k == P ? 2 * gamma : 2) / (gamma - 1)));
}

CentraStatus riemann_add_exact(Case *spec, double time) {
  Riemann riemann = {0};
  Start start = {{.spec = spec, .dim = 1, .section = "initial", .prefix = ""}};
  TRY(check_equation(spec));
  TRY(read_number(spec, "model", "gamma", &riemann.gamma));
  for (int side = 0; side < 2; side++)
    TRY(read_number(spec, "grid", side ? "xmax" : "xmin", &riemann.extent[side]));
  const CentraStatus status = find_jump(&start, &riemann);
  scope_free(&start.scope);
  free(start.values);
  TRY(status);
  solve_middle(&riemann);
  for (int side = 0; side < 2; side++) TRY(check_side(spec, &riemann, side, time));
  const Path ray = path_format("(x - %s)/(t + 1e-300)", EXACT(riemann.jump));
  for (int k = 0; k < FIELDS; k++) {
    const Path formula =
        path_format("%s < %s ? %s : %s", ray.text, EXACT(riemann.velocity),
                    side_formula(&riemann, 0, k, ray.text).text, side_formula(&riemann, 1, k, ray.text).text);
    TRY(case_add_default(spec, "exact", fields[k], formula.text));
  }
  return CENTRA_OK;
}
