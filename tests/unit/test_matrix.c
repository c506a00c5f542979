#include "base/matrix.h"
#include "unit.h"

/* With a zero diagonal, so that rows must be swapped. */
static double entry(int size, int row, int column) {
  return row == column && size > 1 ? 0 : sin(1 + 3.0 * row * row + 7.0 * column * column + row * column);
}

TEST(systems_of_every_size_are_solved) {
  for (int size = 1; size <= LARGEST_MATRIX; size++) {
    double matrix[LARGEST_MATRIX * LARGEST_MATRIX], vector[LARGEST_MATRIX] = {0};
    for (int column = 0; column < size; column++) {
      for (int row = 0; row < size; row++) {
        matrix[column * size + row] = entry(size, row, column);
        vector[row] += entry(size, row, column) * (column + 1);
      }
    }
    assert_true(matrix_solve(size, matrix, vector));
    for (int row = 0; row < size; row++) assert_near(vector[row], row + 1, 1e-9);
  }
}

TEST(a_tiny_pivot_loses_no_digits) {
  double matrix[] = {1e-20, 1, 1, 1}, vector[] = {1, 2};
  assert_true(matrix_solve(2, matrix, vector));
  assert_near(vector[0], 1, 1e-15);
  assert_near(vector[1], 1, 1e-15);
}

TEST(singular_and_undefined_matrices_are_reported) {
  assert_false(matrix_solve(2, (double[]){1, 2, 2, 4}, (double[]){1, 1}));
  assert_false(matrix_solve(2, (double[]){NAN, 1, 1, 1}, (double[]){1, 1}));
}

/* The eigenvalues are 1 +- sqrt(square), whatever the ratio of the two variables' units. */
static bool pair_is_complex(double square, double scale, double units) {
  return matrix_has_complex_eigenvalue(2, (double[]){scale, scale * square * units, scale / units, scale});
}

TEST(complex_eigenvalues_are_found_in_any_units) {
  const double factors[] = {1e-8, 1, 1e8};
  for (int n = 0; n < 9; n++) {
    assert_true(pair_is_complex(-1, factors[n / 3], factors[n % 3]));
    assert_true(pair_is_complex(-0.02 * 0.02, factors[n / 3], factors[n % 3]));
    assert_false(pair_is_complex(4, factors[n / 3], factors[n % 3]));
  }
  assert_true(matrix_has_complex_eigenvalue(3, (double[]){0, 1, 0, 0, 0, 1, 1, 0, 0}));
}

TEST(eigenvalues_that_coincide_are_real) {
  assert_false(pair_is_complex(0, 1, 1));
  assert_false(matrix_has_complex_eigenvalue(3, (double[]){2, 0, 0, 1, 2, 0, 0, 1, 2}));
  assert_false(matrix_has_complex_eigenvalue(2, (double[4]){0}));
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(systems_of_every_size_are_solved),
      cmocka_unit_test(a_tiny_pivot_loses_no_digits),
      cmocka_unit_test(singular_and_undefined_matrices_are_reported),
      cmocka_unit_test(complex_eigenvalues_are_found_in_any_units),
      cmocka_unit_test(eigenvalues_that_coincide_are_real),
  };
  return cmocka_run_group_tests(tests, NULL, NULL);
}
