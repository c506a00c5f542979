/* Through the public header alone, and with MPI never started. */
#include <centra/spectral.h>
#include <string.h>

#include "unit.h"

enum { COUNT = 65 };

/* (pi - x)/2, shifted to have its jump of pi at x = 1. */
static CentraSpectrum *sawtooth(void) {
  double modes[COUNT][2] = {{0}};
  for (int k = 1; k < COUNT; k++) {
    modes[k][0] = -sin(k) / (2 * k);
    modes[k][1] = -cos(k) / (2 * k);
  }
  CentraSpectrum *spectrum;
  assert_ok(centra_spectrum_from_coefficients(CENTRA_FOURIER, *modes, COUNT, &spectrum));
  return spectrum;
}

TEST(a_sawtooth_is_found_and_recovered_in_any_period) {
  CentraSpectrum *spectrum = sawtooth();
  CentraEdge edge;
  int count;
  assert_ok(centra_spectrum_edges(spectrum, &edge, 1, &count));
  assert_int_equal(count, 1);
  assert_near(edge.x, 1, 1e-12);
  assert_near(edge.jump, M_PI, 1e-12);
  double x[] = {4, 1.000001, 0.999999, 4 - 6 * M_PI}, values[4];
  assert_ok(centra_spectrum_recover(spectrum, CENTRA_RECOVER_AUTO, x, 4, values));
  for (int n = 0; n < 4; n++) assert_near(values[n], atan(1 / tan((x[n] - 1) / 2)), 1e-12);
  assert_ok(centra_spectrum_kernel(spectrum, CENTRA_KERNEL_POLYNOMIAL, &edge.x, 1, values));
  assert_near(values[0], M_PI, 1e-12);
  centra_spectrum_destroy(spectrum);
}

TEST(a_short_list_is_not_overrun) {
  double values[COUNT] = {0};
  for (int j = 20; j < 40; j++) values[j] = 3;
  CentraSpectrum *spectrum;
  CentraEdge edges[2] = {{0}};
  int count;
  assert_ok(centra_spectrum_from_samples(values, COUNT, 100, 100 + COUNT, &spectrum));
  assert_ok(centra_spectrum_edges(spectrum, edges, 1, &count));
  assert_int_equal(count, 2);
  assert_near(edges[0].x, 119.5, 1e-12);
  assert_near(edges[0].jump, 3, 1e-12);
  assert_near(edges[1].jump, 0, 0);
  centra_spectrum_destroy(spectrum);
}

TEST(refused_edges_leave_the_old_ones) {
  CentraSpectrum *spectrum = sawtooth();
  int count;
  assert_ok(centra_spectrum_set_edges(spectrum, (double[]){1, 3}, 2));
  assert_refused(centra_spectrum_set_edges(spectrum, (double[]){NAN}, 1), "outside");
  assert_ok(centra_spectrum_edges(spectrum, NULL, 0, &count));
  assert_int_equal(count, 2);
  assert_ok(centra_spectrum_set_edges(spectrum, NULL, 0));
  assert_ok(centra_spectrum_edges(spectrum, NULL, 0, &count));
  assert_int_equal(count, 0);
  centra_spectrum_destroy(spectrum);
}

TEST(bad_arguments_are_refused) {
  double values[COUNT] = {0};
  CentraSpectrum *spectrum;
  assert_refused(centra_spectrum_from_coefficients(CENTRA_LEGENDRE, values, 4, &spectrum), "reach k = 3");
  assert_null(spectrum);
  assert_refused(centra_spectrum_from_coefficients((CentraBasis)7, values, COUNT, &spectrum), "not a basis");
  assert_refused(centra_spectrum_from_samples(values, COUNT, 1, 1, &spectrum), "must be finite and rise");
  assert_ok(centra_spectrum_from_solution(CENTRA_LEGENDRE, values, COUNT, 0, 1, &spectrum));
  assert_refused(centra_spectrum_recover(spectrum, CENTRA_RECOVER_AUTO, (double[]){2}, 1, values), "outside");
  assert_refused(centra_spectrum_recover(spectrum, (CentraRecovery)9, values, 1, values), "not a method");
  centra_spectrum_destroy(spectrum);
  centra_spectrum_destroy(NULL);
}

TEST(measurements_choose_their_ends_unless_told) {
  double values[COUNT], value;
  for (int j = 0; j < COUNT; j++) values[j] = exp(j / 32.0) + (j > 20);
  for (CentraEnds ends = CENTRA_ENDS_AUTO; ends <= CENTRA_ENDS_OPEN; ends++) {
    CentraSpectrum *spectrum;
    int count, periodic = ends == CENTRA_ENDS_PERIODIC;
    assert_ok(centra_spectrum_from_measurements(values, COUNT, 0, 2, ends, 0, &spectrum));
    CentraDomain domain = centra_spectrum_domain(spectrum);
    assert_int_equal(domain.periodic, periodic);
    assert_int_equal(domain.samples, COUNT);
    assert_near(domain.upper, 2 + periodic / 32.0, 1e-15);
    assert_ok(centra_spectrum_edges(spectrum, NULL, 0, &count));
    assert_int_equal(count, 1 + periodic);
    assert_ok(centra_spectrum_recover(spectrum, CENTRA_RECOVER_AUTO, (double[]){1.99}, 1, &value));
    assert_near(value, exp(1.99) + 1, 1e-12);
    assert_string_equal(centra_spectrum_take_warnings(spectrum), "");
    centra_spectrum_destroy(spectrum);
  }
}

TEST(cells_are_sharpened_with_one_warning) {
  double values[COUNT], value;
  for (int j = 0; j < COUNT; j++) values[j] = tanh((j - 30.5) / 2);
  CentraSpectrum *spectrum;
  assert_ok(centra_spectrum_from_cells(values, COUNT, 0, COUNT, CENTRA_ENDS_OPEN, &spectrum));
  assert_ok(centra_spectrum_recover(spectrum, CENTRA_RECOVER_AUTO, (double[]){31.5}, 1, &value));
  assert_near(value, 1, 0.01);
  assert_non_null(strstr(centra_spectrum_take_warnings(spectrum), "at 31.5\n"));
  assert_string_equal(centra_spectrum_take_warnings(spectrum), "");
  assert_ok(centra_spectrum_recover(spectrum, CENTRA_RECOVER_AUTO, (double[]){COUNT}, 1, &value));
  assert_refused(centra_spectrum_recover(spectrum, CENTRA_RECOVER_AUTO, (double[]){-1}, 1, &value),
                 "outside");
  centra_spectrum_destroy(spectrum);
  assert_refused(centra_spectrum_from_measurements(values, COUNT, 0, 1, CENTRA_ENDS_AUTO, 3, &spectrum),
                 "span a period");
  assert_refused(centra_spectrum_from_measurements(values, COUNT, 0, 1, (CentraEnds)5, 0, &spectrum),
                 "kind of ends");
  assert_null(spectrum);
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(a_sawtooth_is_found_and_recovered_in_any_period),
      cmocka_unit_test(a_short_list_is_not_overrun),
      cmocka_unit_test(refused_edges_leave_the_old_ones),
      cmocka_unit_test(bad_arguments_are_refused),
      cmocka_unit_test(measurements_choose_their_ends_unless_told),
      cmocka_unit_test(cells_are_sharpened_with_one_warning),
  };
  return cmocka_run_group_tests(tests, NULL, NULL);
}
