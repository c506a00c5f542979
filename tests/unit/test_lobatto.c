#include "spectral/transforms/lobatto.h"
#include "unit.h"

static const int counts[] = {2, 3, 4, 17, 128, 1025};
enum { MOST = 1025 };

/* Of x^power, for an even power, against the kind's weight function. */
static double moment(LobattoKind kind, int power) {
  if (kind == LOBATTO_LEGENDRE) return 2.0 / (power + 1);
  return power ? moment(kind, power - 2) * (power - 1) / power : M_PI;
}

static void check_quadrature(const Lobatto *grid) {
  int degree = grid->count - 1;
  assert_near(grid->nodes[0], -1, 0);
  for (int j = 0; j <= degree; j++) {
    assert_true(j == 0 || grid->nodes[j] > grid->nodes[j - 1]);
    assert_near(grid->nodes[j], -grid->nodes[degree - j], 0);
    assert_near(grid->weights[j], grid->weights[degree - j], 0);
  }
  for (int power = 0; power < 2 * degree; power += 2) {
    double sum = 0;
    for (int j = 0; j <= degree; j++) sum += grid->weights[j] * pow(grid->nodes[j], power);
    assert_near(sum, moment(grid->kind, power), 2e-14);
  }
}

static void check_round_trip(const Lobatto *grid) {
  double values[MOST];
  for (int j = 0; j < grid->count; j++) values[j] = sin(j * j + 1);
  lobatto_to_coefficients(grid, values, values);
  lobatto_to_values(grid, values, values);
  for (int j = 0; j < grid->count; j++)
    assert_near(values[j], sin(j * j + 1), 1e-15 * grid->count * grid->count);
}

static void check_cubic(const Lobatto *grid) {
  const double expected[2][4] = {{1, 0.6, 0, 0.4}, {1, 0.75, 0, 0.25}}; /* of 1 + x^3 */
  double values[MOST], coefficients[MOST];
  for (int j = 0; j < grid->count; j++) values[j] = 1 + pow(grid->nodes[j], 3);
  lobatto_to_coefficients(grid, values, coefficients);
  for (int k = 0; k < grid->count; k++)
    assert_near(coefficients[k], k < 4 ? expected[grid->kind][k] : 0, 1e-12);
}

static void on_every_grid(void (*check)(const Lobatto *), int fewest) {
  for (int n = 0; n < 2 * COUNT_OF(counts); n++) {
    Lobatto grid;
    assert_ok(lobatto_create(n % 2 ? LOBATTO_CHEBYSHEV : LOBATTO_LEGENDRE, counts[n / 2], &grid));
    if (grid.count >= fewest) check(&grid);
    lobatto_destroy(&grid);
  }
}

TEST(the_quadrature_is_symmetric_and_exact) { on_every_grid(check_quadrature, 2); }
TEST(the_transforms_undo_each_other) { on_every_grid(check_round_trip, 2); }
TEST(a_cubic_has_its_known_coefficients) { on_every_grid(check_cubic, 4); }

TEST(one_node_is_refused) {
  Lobatto grid;
  assert_refused(lobatto_create(LOBATTO_LEGENDRE, 1, &grid), "at least 2 nodes");
  lobatto_destroy(&grid);
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(the_quadrature_is_symmetric_and_exact),
      cmocka_unit_test(the_transforms_undo_each_other),
      cmocka_unit_test(a_cubic_has_its_known_coefficients),
      cmocka_unit_test(one_node_is_refused),
  };
  return cmocka_run_group_tests(tests, NULL, NULL);
}
