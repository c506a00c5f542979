#include <stdlib.h>

#include "formula/interval.h"
#include "formula/signal.h"
#include "formulas.h"

static double random_between(double lower, double upper) { return lower + (upper - lower) * drand48(); }

static void assert_bounds_hold(Formula formula) {
  Interval *bounds;
  Program *program;
  assert_ok(ALLOCATE(bounds, (size_t)graph.count));
  assert_ok(program_create(&graph, &formula, 1, &program));
  for (int trial = 0; trial < 300; trial++) {
    Box box;
    double point[INPUT_FIRST_VARIABLE], value;
    for (int input = 0; input < INPUT_FIRST_VARIABLE; input++) {
      box.range[input].lower = trial % 4 ? random_between(-4, 4) : round(random_between(-2, 2));
      box.range[input].upper = box.range[input].lower + (trial % 7 ? exp(random_between(-4, 2)) : 0);
      point[input] = random_between(box.range[input].lower, box.range[input].upper);
    }
    interval_evaluate(&graph, graph.count, box, bounds);
    program_evaluate_point(program, point, &value);
    const double slack = 1e-12 * fabs(value);
    if (isfinite(value) && (value < bounds[formula].lower - slack || value > bounds[formula].upper + slack))
      fail_msg("operation %d: %g is outside [%g, %g]", graph.nodes[formula].operation, value,
               bounds[formula].lower, bounds[formula].upper);
  }
  program_destroy(program);
  free(bounds);
}

TEST(every_operation_stays_within_its_bounds) {
  const Formula x = parse("x"), y = parse("y");
  srand48(1);
  for (Operation operation = OP_ADD; operation < OP_LOOKUP; operation++) {
    const int arity = operations[operation].arity;
    assert_bounds_hold(arity == 1   ? graph_unary(&graph, operation, x)
                       : arity == 2 ? graph_binary(&graph, operation, x, y)
                                    : parse("x > 0 ? y : t"));
  }
  const char *const others[] = {"x*x", "x^17", "x^-17", "x^18", "(x > 0 && y > 0) || !(t > 0)"};
  for (int n = 0; n < COUNT_OF(others); n++) assert_bounds_hold(parse(others[n]));
}

/* On 100 cells of [0, 1], for a tolerance of 1e-4. */
static Stride stride_of(const char *text, double time, double longest) {
  const Formula formula = parse(text);
  Program *program;
  Signal *signal;
  Stride stride = {longest};
  assert_ok(program_create(&graph, &formula, 1, &program));
  assert_ok(signal_create(program, (Region){{{0, 1}, {0, 0}}, {100, 1}}, 1000, &signal));
  signal_limit(signal, time, 1e-4, &stride);
  signal_destroy(signal);
  program_destroy(program);
  return stride;
}

TEST(a_stride_ends_before_a_jump_and_then_crosses_it) {
  const Stride before = stride_of("u*(t > 3 && t < 3.001)", 0, 1000);
  assert_true(before.at_jump && before.length <= 3);
  assert_near(before.length, 3, 1e-13);
  const Stride across = stride_of("u*(t > 3 && t < 3.001)", before.length, 1000);
  assert_true(across.crossing && before.length + across.length > 3);
}

TEST(a_stride_follows_curves_and_fronts_and_nothing_else) {
  const double exact = sqrt(8e-4) / 10; /* a size is found to a factor of 4, and so a stride to one of 2 */
  assert_near(stride_of("300 + 1e-6*sin(10*t)", M_PI / 20, 1000).length, 0.75 * exact, 0.25 * exact);
  assert_near(stride_of("x < t", 0.505, 1000).length, 0.015, 1e-9);
  assert_near(stride_of("3*t + x*t*u", 1, 100).length, 100, 0);
  assert_near(stride_of("t < 1 ? sin(1000*t) : 0", 2, 100).length, 100, 0);
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(every_operation_stays_within_its_bounds),
      cmocka_unit_test(a_stride_ends_before_a_jump_and_then_crosses_it),
      cmocka_unit_test(a_stride_follows_curves_and_fronts_and_nothing_else),
  };
  int failures = cmocka_run_group_tests(tests, NULL, NULL);
  graph_free(&graph);
  return failures;
}
