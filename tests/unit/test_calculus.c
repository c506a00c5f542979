#include <stdlib.h>

#include "formula/calculus.h"
#include "formula/program.h"
#include "formula/simplify.h"
#include "formulas.h"
#include "problem/output/deriving.h"

enum { U = INPUT_FIRST_VARIABLE, V };

static double value_at(Formula formula, double u, double v) {
  Program *program;
  double value = NAN;
  assert_ok(program_create(&graph, &formula, 1, &program));
  program_evaluate_point(program, (double[]){0.7, 0, 0, u, v}, &value);
  program_destroy(program);
  return value;
}

static Formula partial(Formula formula, int input) {
  assert_ok(graph_partial(&graph, &formula, 1, input, &formula));
  return formula;
}

static void assert_partials_match_differences(Formula formula, double u, double v) {
  const double h = 1e-6;
  assert_near(value_at(partial(formula, U), u, v),
              (value_at(formula, u + h, v) - value_at(formula, u - h, v)) / (2 * h), 1e-7);
  assert_near(value_at(partial(formula, V), u, v),
              (value_at(formula, u, v + h) - value_at(formula, u, v - h)) / (2 * h), 1e-7);
}

/* The arguments lie in (0, 1), but for acosh's, and swap their order between the two points. */
TEST(every_operation_has_the_derivative_that_differences_show) {
  const Formula a = parse("u*u + v/4"), b = parse("v*v + u/5");
  for (Operation operation = OP_INPUT + 1; operation < OP_LOOKUP; operation++) {
    const int arity = operations[operation].arity;
    const Formula formula =
        arity == 1   ? graph_unary(&graph, operation, operation == OP_ACOSH ? parse("1 + u*u + v/4") : a)
        : arity == 2 ? graph_binary(&graph, operation, a, b)
                     : graph_select(&graph, parse("u < v"), a, b);
    assert_partials_match_differences(formula, 0.3, 0.8);
    assert_partials_match_differences(formula, 0.8, 0.3);
  }
}

TEST(powers_and_kinks_are_derived_at_negative_values_too) {
  const char *texts[] = {"u^3*v^-2", "u^17", "2^u", "v^0.3", "v^2.5*x", "abs(u*v)", "atan2(v, u)", "1/u - v"};
  for (int n = 0; n < COUNT_OF(texts); n++) assert_partials_match_differences(parse(texts[n]), -0.9, 0.6);
}

TEST(a_direction_weighs_the_partial_derivatives) {
  const Formula roots[] = {parse("u*u*v + x"), NO_FORMULA}, rates[] = {parse("2"), parse("u")};
  Formula derivatives[2];
  assert_ok(graph_derive(&graph, roots, 2, (PerInput){U, 2, rates}, derivatives));
  assert_near(value_at(derivatives[0], 3, 5), 2 * 30 + 3 * 9, 0);
  assert_true(graph_is_zero(&graph, derivatives[1]));
}

TEST(what_does_not_vary_has_a_derivative_known_to_be_zero) {
  assert_true(graph_is_zero(&graph, partial(parse("sin(x)*v + floor(u) + (u > 0)"), U)));
  assert_near(value_at(partial(parse("sqrt(u)"), U), 0, 0), 0, 0);
}

TEST(equal_divisors_cost_one_division) {
  Formula roots[] = {parse("u/v + (u < 0 ? 1 : sin(x/v))"), parse("3/v")};
  assert_ok(graph_share_reciprocals(&graph, roots, 2));
  assert_near(value_at(roots[0], 3, 7), 3.0 / 7 + sin(0.1), 1e-15);
  bool *needed;
  int divisions = 0;
  assert_ok(graph_reach(&graph, roots, 2, &needed));
  for (int n = 0; n < graph.count; n++) divisions += needed[n] && graph.nodes[n].operation == OP_DIVIDE;
  free(needed);
  assert_int_equal(divisions, 1);
}

TEST(dependence_concerns_only_the_inputs_asked_about) {
  const struct {
    const char *text;
    Dependence expected;
  } examples[] = {
      {"sin(x) + (v > 0)", {false, false}},
      {"sqrt(u)*exp(x) + sign(v)", {true, false}},
      {"u > 0 ? 1 : v", {true, true}},
      {"exp(u)", {true, false}},
  };
  for (int n = 0; n < COUNT_OF(examples); n++) {
    const Formula root = parse(examples[n].text);
    Dependence found;
    assert_ok(graph_dependence(&graph, &root, 1, U, 1, &found));
    assert_memory_equal(&found, &examples[n].expected, sizeof found);
  }
}

TEST(every_range_of_inputs_is_told_apart) {
  _Static_assert(INPUT_FIRST_VARIABLE + 3 * DERIVING_MOST_FIELDS < INPUT_END,
                 "the most that any scope names");
  const int inputs[] = {0, 63, 64, 127, 200, INPUT_END - 1};
  for (int n = 0; n < COUNT_OF(inputs); n++) {
    const Formula smooth = graph_input(&graph, inputs[n]),
                  roots[] = {NO_FORMULA, graph_unary(&graph, OP_SIGN, smooth)};
    assert_false(graph_jumps(&graph, &smooth, 1, 0, INPUT_END));
    for (int first = 0; first <= INPUT_END; first++) {
      for (int count = 0; count <= INPUT_END; count++) {
        const bool within = first <= inputs[n] && inputs[n] < first + count;
        assert_int_equal(graph_uses(&graph, roots, 2, first, count), within);
        assert_int_equal(graph_jumps(&graph, roots, 2, first, count), within);
      }
    }
  }
}

TEST(only_the_greatest_parts_that_hold_a_place_are_marked) {
  const Formula root = parse("(sin(x) + t)*u + exp(v)");
  for (int barred = INPUT_T; barred <= INPUT_FIRST_VARIABLE; barred++) {
    const Formula expected = parse(barred == INPUT_T ? "sin(x)" : "sin(x) + t");
    bool *parts;
    assert_ok(graph_mark_placed_parts(&graph, &root, 1, barred, &parts));
    for (int n = 0; n < graph.count; n++) assert_int_equal(parts[n], n == expected);
    free(parts);
  }
}

TEST(the_domain_leaves_out_guarded_branches) {
  const Formula root = parse("log(u) + (v > 0 ? sqrt(v) : 0)");
  Formula defined;
  assert_ok(graph_domain(&graph, &root, 1, &defined));
  assert_near(value_at(defined, 1, -1), 1, 0);
  assert_near(value_at(defined, -1, 1), 0, 0);
}

TEST(simplifying_keeps_the_value_and_drops_what_cancels) {
  const char *const texts[] = {"(u + v)^2 - (u - v)^2", "(u/v + 1)*v - u + sin(u)*(v - v)",
                               "(1 - u)^5/(u + v)", "x*u^2/v^3 + u*x/v - 3*x"};
  for (int n = 0; n < COUNT_OF(texts); n++) {
    Formula typed = parse(texts[n]), simple = typed;
    assert_ok(graph_simplify(&graph, &simple));
    assert_near(value_at(simple, 0.3, -1.7), value_at(typed, 0.3, -1.7), 1e-14);
    if (n == 1) assert_int_equal(simple, parse("v"));
    if (n == 2) assert_int_equal(simple, typed); /* multiplied out, it would be longer */
  }
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(every_operation_has_the_derivative_that_differences_show),
      cmocka_unit_test(powers_and_kinks_are_derived_at_negative_values_too),
      cmocka_unit_test(a_direction_weighs_the_partial_derivatives),
      cmocka_unit_test(what_does_not_vary_has_a_derivative_known_to_be_zero),
      cmocka_unit_test(simplifying_keeps_the_value_and_drops_what_cancels),
      cmocka_unit_test(equal_divisors_cost_one_division),
      cmocka_unit_test(dependence_concerns_only_the_inputs_asked_about),
      cmocka_unit_test(every_range_of_inputs_is_told_apart),
      cmocka_unit_test(only_the_greatest_parts_that_hold_a_place_are_marked),
      cmocka_unit_test(the_domain_leaves_out_guarded_branches),
  };
  return cmocka_run_group_tests(tests, NULL, NULL);
}
