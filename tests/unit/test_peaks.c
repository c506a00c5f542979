/* The search for a formula's local maxima, from which a flux that is not convex bounds its speeds. */
#include "formula/peaks.h"
#include "formulas.h"

static Peaks peaks_of(const char *text) {
  const Formula formula = parse(text);
  Peaks peaks;
  assert_ok(graph_find_peaks(&graph, formula, &peaks));
  return peaks;
}

TEST(a_peak_is_found_whatever_its_scale_and_shape) {
  static const struct {
    const char *text;
    double place, height;
  } cases[] = {
      {"-3*u^2", 0, 0},
      {"3*u - u^3", 1, 2},
      {"2*u*(1 - u)/(u^2 + (1 - u)^2)^2", 0.5, 2},
      {"u*exp(-u/1e20)", 1e20, 1e20 / M_E},
      {"exp(-((u + 273.15)/1e-3)^2)", -273.15, 1},
      {"1 - abs(u - 0.3)", 0.3, 1},
      {"u < 0.7 ? u : -u", 0.7, 0.7},
      {"u < 0.5 ? 0 : 2 - u", 0.5, 1.5},
      {"sqrt(u) - u", 0.25, 0.25},
  };
  for (size_t n = 0; n < sizeof cases / sizeof *cases; n++) {
    const Peaks peaks = peaks_of(cases[n].text);
    if (!peaks.complete || peaks.count != 1) fail_msg("%s has %d peaks", cases[n].text, peaks.count);
    assert_near(peaks.place[0], cases[n].place, 1e-7 * fabs(cases[n].place));
    assert_near(peaks.height[0], cases[n].height, 1e-14 * cases[n].height);
  }
}

TEST(round_off_plateaus_and_poles_are_no_peaks) {
  static const char *const texts[] = {"u^3", "tanh(u)", "sqrt(1 + u^2) - u", "1/(1 + u)^2", "1/u^2", "2"};
  for (size_t n = 0; n < sizeof texts / sizeof *texts; n++) {
    const Peaks peaks = peaks_of(texts[n]);
    if (!peaks.complete || peaks.count) fail_msg("%s has %d peaks", texts[n], peaks.count);
  }
}

TEST(endless_waves_and_cusps_are_given_up) {
  assert_false(peaks_of("cos(u)").complete);
  assert_false(peaks_of("abs(u)^-0.5").complete);
  assert_false(peaks_of("abs(u - 0.3)^-0.5").complete);
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(a_peak_is_found_whatever_its_scale_and_shape),
      cmocka_unit_test(round_off_plateaus_and_poles_are_no_peaks),
      cmocka_unit_test(endless_waves_and_cusps_are_given_up),
  };
  const int failed = cmocka_run_group_tests(tests, NULL, NULL);
  graph_free(&graph);
  return failed;
}
