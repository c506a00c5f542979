#include "base/text.h"
#include "formula/parse.h"
#include "formula/program.h"
#include "unit.h"

static CentraStatus resolve_x(void *graph, const char *name, Formula *formula) {
  REQUIRE(strcmp(name, "x") == 0, "undefined name");
  *formula = graph_input(graph, INPUT_X);
  return CENTRA_OK;
}

static CentraStatus evaluate(const char *text, double x, double *value, size_t *fault) {
  Graph graph = {0};
  Formula formula;
  Program *program = NULL;
  CentraStatus status = formula_parse(&graph, text, resolve_x, &graph, &formula, fault);
  if (status == CENTRA_OK) status = program_create(&graph, &formula, 1, &program);
  if (status == CENTRA_OK) program_evaluate(program, (CentraLine){.count = 1, .along = &x}, value, 0);
  program_destroy(program);
  graph_free(&graph);
  return status;
}

TEST(operators_and_functions_have_their_usual_meaning) {
  const double x = 3;
  const struct {
    const char *text;
    double value;
  } examples[] = {
      {"1 + 2*x - 4/2", 5},
      {"-x^2", -9},
      {"2^x^2", 512},
      {"x**-2", 1.0 / 9},
      {"-2^-1*x", -1.5},
      {"x - 1 - 1", 1},
      {"12/x/2", 2},
      {"x^2.5", pow(x, 2.5)},
      {"x^0", 1},
      {"x^-0.5", 1 / sqrt(x)},
      {"1d-3 + .5E1 + 2.", 7.001},
      {"x > 2 && x <= 3", 1},
      {"x < 2 || x != 3", 0},
      {"!x + !0", 1},
      {"1 || 0 && 0", 1},
      {"x == 3 ? 4 : 5", 4},
      {"x < 1 ? 1 : x < 2 ? 2 : 7", 7},
      {"x >= 3 ? 1 : sqrt(-x)", 1},
      {"min(x, 5, -1) + MAX(x, 2)", 2},
      {"sin(x) + 2*cos(x) + 4*tan(x)", sin(x) + 2 * cos(x) + 4 * tan(x)},
      {"asin(1/x) + 2*acos(1/x) + 4*atan(x)", asin(1 / x) + 2 * acos(1 / x) + 4 * atan(x)},
      {"sinh(x) + 2*cosh(x) + 4*tanh(x)", sinh(x) + 2 * cosh(x) + 4 * tanh(x)},
      {"atan2(x, -1) + 2*exp(x) + 4*log(x) + 8*erf(x)", atan2(x, -1) + 2 * exp(x) + 4 * log(x) + 8 * erf(x)},
      {"abs(-x) + sign(-x) + sign(x - 3) + floor(-x/2)", 0},
  };
  for (int n = 0; n < COUNT_OF(examples); n++) {
    double value = NAN;
    assert_ok(evaluate(examples[n].text, x, &value, &(size_t){0}));
    if (!(fabs(value - examples[n].value) < 1e-13)) fail_msg("%s gives %.17g", examples[n].text, value);
  }
}

TEST(python_matlab_and_print_are_understood) {
  const double x = 3;
  const struct {
    const char *text;
    double value;
  } examples[] = {
      {"not x < 2 and x > 1 or 0", 1},
      {"1 + 1 if x < 1 else 5 if x < 2 else 7", 7},
      {"np.where((x > 1) & (x ~= 2) | 0, math.pi, numpy.e)", M_PI},
      {"pow(x, 2) + ln(np.e) + log10(1000)", 13},
      {"heaviside(x) + heaviside(-x) + heaviside(x - 3) + heaviside(x - 3, 8)", 9.5},
      {"mod(-x, 2) + 10*(7 % -x) + 2*x % 4", -17},
      {"ceil(x/2) + ceil(-x/2) + hypot(x, 4) + clip(x, 0, 1)", 7},
      {"sech(x) + 2*erfc(x) + 4*asinh(x)", 1 / cosh(x) + 2 * erfc(x) + 4 * asinh(x)},
      {"acosh(x) + 2*np.arctanh(1/x)", acosh(x) + 2 * atanh(1 / x)},
      {"2×x·π - -x² + (x - 1)³", 6 * M_PI + 17},
      {"(x ≤ 3) + (x ≥ 4)", 1},
      {"x.^2.*2./x + 1./x", 6 + 1 / x},
  };
  for (int n = 0; n < COUNT_OF(examples); n++) {
    double value = NAN;
    assert_ok(evaluate(examples[n].text, x, &value, &(size_t){0}));
    if (!(fabs(value - examples[n].value) < 1e-13)) fail_msg("%s gives %.17g", examples[n].text, value);
  }
}

TEST(min_and_max_do_not_hide_a_nan) {
  const char *texts[] = {"min(sqrt(x), 1)", "min(1, sqrt(x))", "max(sqrt(x), 1)", "max(1, sqrt(x))"};
  for (int n = 0; n < COUNT_OF(texts); n++) {
    double value = 0;
    assert_ok(evaluate(texts[n], -1, &value, &(size_t){0}));
    assert_true(isnan(value));
  }
}

TEST(faults_are_located_and_explained) {
  const struct {
    const char *text;
    size_t offset;
    const char *words;
  } faults[] = {
      {"1 +", 3, "ends"},
      {"(1 + x", 6, "')'"},
      {"2 x", 2, "'*'"},
      {"1,5", 1, "point"},
      {"sin(1,5)", 5, "point"},
      {"1 + y", 4, "undefined"},
      {"1 + sine(x)", 4, "unknown function"},
      {"0 < x < 1", 6, "chain"},
      {"x = 1", 2, "'=='"},
      {"x ? 1", 5, "':'"},
      {"atan2(x)", 7, "2 arguments"},
      {"1 $ 2", 2, "'$'"},
      {"1e999", 0, "too large"},
      {"2*|x|", 2, "abs(x)"},
      {"np.sin x", 3, "brackets"},
      {"x if x", 6, "'else'"},
      {"1)", 1, "')'"},
  };
  for (int n = 0; n < COUNT_OF(faults); n++) {
    size_t offset = 99;
    assert_refused(evaluate(faults[n].text, 0, &(double){0}, &offset), faults[n].words);
    assert_int_equal(offset, faults[n].offset);
  }
}

TEST(long_formulas_are_read_and_deep_ones_refused) {
  Text sum = {0}, nest = {0};
  for (int n = 1; n <= 10000; n++) {
    text_append(&sum, "+%d*x", n);
    text_append(&nest, "(-");
  }
  double value = 0;
  assert_ok(evaluate(sum.data, 2, &value, &(size_t){0}));
  assert_near(value, 10000.0 * 10001, 0);
  assert_refused(evaluate(nest.data, 0, &value, &(size_t){0}), "limit");
  text_free(&sum);
  text_free(&nest);
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(operators_and_functions_have_their_usual_meaning),
      cmocka_unit_test(python_matlab_and_print_are_understood),
      cmocka_unit_test(min_and_max_do_not_hide_a_nan),
      cmocka_unit_test(faults_are_located_and_explained),
      cmocka_unit_test(long_formulas_are_read_and_deep_ones_refused),
  };
  return cmocka_run_group_tests(tests, NULL, NULL);
}
