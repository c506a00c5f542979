#include <stdlib.h>

#include "base/hash.h"
#include "base/number.h"
#include "unit.h"

static void assert_reads_back(double value) {
  if (strtod(number_quickly(value).text, NULL) != value)
    fail_msg("%a is printed as %s", value, number_quickly(value).text);
}

TEST(quick_numbers_read_back) {
  for (uint64_t n = 0; n < 300000; n++) {
    const uint64_t bits = hash_word(n);
    double value;
    memcpy(&value, &bits, sizeof value);
    if (!isnan(value)) assert_reads_back(value);
    assert_reads_back(ldexp((double)(bits >> 11), (int)(n % 80) - 80));
  }
  for (int n = -1074; n < 1024; n++) {
    const double edges[] = {ldexp(1, n), pow(10, n % 309)};
    for (int k = 0; k < 6; k++)
      assert_reads_back(k < 2 ? edges[k] : nextafter(edges[k % 2], k < 4 ? 0 : INFINITY));
  }
}

TEST(round_numbers_stay_short) {
  const char *texts[] = {"0",     "0.25",      "-3",       "1200", "0.0001", "1e-05",
                         "1e+15", "-1.5e+300", "123456.5", "nan",  "-inf"};
  for (int n = 0; n < (int)(sizeof texts / sizeof *texts); n++)
    assert_string_equal(number_quickly(strtod(texts[n], NULL)).text, texts[n]);
}

int main(void) {
  const struct CMUnitTest tests[] = {cmocka_unit_test(quick_numbers_read_back),
                                     cmocka_unit_test(round_numbers_stay_short)};
  return cmocka_run_group_tests(tests, NULL, NULL);
}
