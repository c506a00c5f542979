#include <float.h>

#include "base/exact_sum.h"
#include "unit.h"

static double sum_in_pieces(const double *values, int count, int piece) {
  ExactSum sum = {0};
  for (int first = 0; first < count; first += piece)
    exact_sum_add(&sum, values + first, count - first < piece ? count - first : piece);
  return exact_sum_value(&sum);
}

TEST(cancellation_loses_nothing) {
  assert_near(sum_in_pieces((double[]){1e200, 1, -1e200, 0.5}, 4, 4), 1.5, 0);
  assert_near(sum_in_pieces((double[]){DBL_MAX, DBL_MAX, -DBL_MAX, -3, -DBL_MAX}, 5, 5), -3, 0);
  assert_near(sum_in_pieces((double[]){1, DBL_TRUE_MIN, -1, DBL_TRUE_MIN}, 4, 4), 2 * DBL_TRUE_MIN, 0);
}

TEST(the_grouping_of_terms_does_not_matter) {
  enum { HALF = 3000 };
  static double values[2 * HALF + 1];
  for (int i = 0; i < HALF; i++) {
    values[i] = ldexp(sin(i), i % 97 - 40);
    values[2 * HALF - i] = -values[i];
  }
  values[HALF] = 1e-30;
  const int pieces[] = {1, 7, 512, 513, 2 * HALF + 1};
  for (int n = 0; n < COUNT_OF(pieces); n++) {
    assert_near(sum_in_pieces(values, COUNT_OF(values), pieces[n]), 1e-30, 0);
    assert_near(sum_in_pieces(values, HALF, pieces[n]), sum_in_pieces(values, HALF, 1), 0);
  }
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(cancellation_loses_nothing),
      cmocka_unit_test(the_grouping_of_terms_does_not_matter),
  };
  return cmocka_run_group_tests(tests, NULL, NULL);
}
