/* The limiters and the polynomials, against their definitions and their properties. */
#include "burgers.h"

#include <centra/kernels/minmod.h>
#include <centra/kernels/polynomial.h>

#include "unit.h"

static const double thetas[] = {1, 1.3, 1.5, 2};
static const double values[] = {-1e6, -7, -2.5, -1, -0.9, -1e-9, 0, 1e-9, 0.3, 1, 1.1, 2, 3, 40};

static double slope(double theta, double before, double here, double after) {
  return centra_limit(centra_limiter(theta, 1), before, here, after);
}

/* With every theta, on every three of the values. */
static void on_every_stencil(void (*check)(double theta, double before, double here, double after)) {
  const int count = COUNT_OF(values);
  for (int t = 0; t < COUNT_OF(thetas); t++)
    for (int n = 0; n < count * count * count; n++)
      check(thetas[t], values[n % count], values[n / count % count], values[n / count / count]);
}

static void check_definition(double theta, double before, double here, double after) {
  const double a = theta * (here - before), b = (after - before) / 2, c = theta * (after - here);
  double expected = 0;
  if (a > 0 && c > 0) expected = fmin(a, fmin(b, c));
  if (a < 0 && c < 0) expected = fmax(a, fmax(b, c));
  assert_near(slope(theta, before, here, after), expected, 1e-15 * fabs(expected));
}

/* Sweby (1984): between minmod and superbee, and no slope at an extremum. */
static void check_region(double theta, double before, double here, double after) {
  const double back = here - before, ahead = after - here, limited = slope(theta, before, here, after);
  if (back * ahead <= 0) {
    assert_near(limited, 0, 0);
    return;
  }
  const double ratio = ahead / back, superbee = fmax(fmin(2 * ratio, 1), fmin(ratio, 2));
  assert_true(limited / back >= fmin(ratio, 1) * (1 - 1e-15));
  assert_true(limited / back <= superbee * (1 + 1e-15));
}

static void check_symmetry(double theta, double before, double here, double after) {
  const double limited = slope(theta, before, here, after);
  assert_near(slope(theta, after, here, before), -limited, 0);
  assert_near(slope(theta, -before, -here, -after), -limited, 0);
}

static void check_scaling(double theta, double before, double here, double after) {
  const double limited = slope(theta, before, here, after);
  for (int power = -600; power <= 600; power += 300) {
    const double unit = ldexp(1, power);
    assert_near(slope(theta, unit * before, unit * here, unit * after), unit * limited, 0);
  }
  assert_near(centra_limit(centra_limiter(theta, 0.5), before, here, after), 0.5 * limited, 0);
}

static void check_first_order(double theta, double before, double here, double after) {
  (void)theta;
  assert_near(slope(0, before, here, after), 0, 0);
}

TEST(the_slope_is_the_generalised_minmod) { on_every_stencil(check_definition); }
TEST(the_slope_lies_in_the_second_order_tvd_region) { on_every_stencil(check_region); }
TEST(mirrored_data_have_exactly_the_mirrored_slope) { on_every_stencil(check_symmetry); }
TEST(the_slope_scales_with_the_data_and_with_its_factor) { on_every_stencil(check_scaling); }
TEST(a_theta_of_zero_gives_no_slope) { on_every_stencil(check_first_order); }

TEST(minmod_is_the_smaller_of_two_that_agree_in_sign) {
  for (int n = 0; n < COUNT_OF(values) * COUNT_OF(values); n++) {
    const double a = values[n % COUNT_OF(values)], b = values[n / COUNT_OF(values)];
    assert_near(centra_minmod(a, b, 0), a * b <= 0 ? 0 : fabs(a) < fabs(b) ? a : b, 0);
  }
}

/* Of the middle one of five cells, before any limiting. */
static CentraProfile faces_of(int order, const double v[5]) {
  const double a = v[1] - v[0], b = v[2] - v[1], c = v[3] - v[2], d = v[4] - v[3];
  return (CentraProfile){v[2] - centra_rise(order == 5, d, c, b, a),
                         v[2] + centra_rise(order == 5, a, b, c, d)};
}

/* From the means of x^degree over cells of width 1. */
static CentraProfile face_errors(int order, int degree, double centre) {
  double v[5];
  for (int n = 0; n < 5; n++)
    v[n] = (pow(centre + n - 1.5, degree + 1) - pow(centre + n - 2.5, degree + 1)) / (degree + 1);
  const CentraProfile faces = faces_of(order, v);
  return (CentraProfile){faces.lower - pow(centre - 0.5, degree), faces.upper - pow(centre + 0.5, degree)};
}

TEST(face_values_are_exact_on_polynomials_below_their_order) {
  for (int order = 3; order <= 5; order += 2) {
    for (int n = 0; n < 3 * order; n++) {
      const CentraProfile errors = face_errors(order, n / 3, 0.7 * (n % 3) - 0.4);
      assert_near(errors.lower, 0, 1e-13);
      assert_near(errors.upper, 0, 1e-13);
    }
  }
}

/* Those of the upwind schemes: h^3 u''' / 12 and -h^5 u''''' / 60. */
TEST(face_values_have_their_known_leading_errors) {
  assert_near(face_errors(3, 3, 0.3).upper, 6.0 / 12, 1e-13);
  assert_near(face_errors(5, 5, 0.3).upper, -120.0 / 60, 1e-13);
}

static double trust_in(const double v[5], double unit) {
  return centra_smoothness(centra_variation(unit * v[0], unit * v[1], unit * v[2], unit * v[3], unit * v[4]),
                           fabs(unit * v[2]));
}

enum { PHASES = 360 };

static void sample_sine(double cells, int phase, double v[5]) {
  for (int n = 0; n < 5; n++) v[n] = sin(2 * M_PI * (n / cells + (double)phase / PHASES));
}

TEST(a_sine_is_trusted_on_15_cells_and_not_on_6) {
  for (int phase = 0; phase < PHASES; phase++) {
    double v[5];
    for (int cells = 15; cells < 4000; cells *= 2) {
      sample_sine(cells, phase, v);
      assert_near(trust_in(v, 1), 1, 0);
    }
    sample_sine(6, phase, v);
    assert_near(trust_in(v, 1), 0, 0);
  }
}

TEST(a_jump_or_a_kink_anywhere_among_the_five_cells_is_not_trusted) {
  for (int place = 1; place < 5; place++) {
    double jump[5], peak[5], ramp[5];
    for (int n = 0; n < 5; n++)
      jump[n] = 1 + 0.01 * n + (n >= place), peak[n] = fabs(1.0 * n - place), ramp[n] = fmax(n - place, 0);
    assert_near(trust_in(jump, 1), 0, 0);
    if (place == 4) continue; /* a kink in the last cell leaves a straight line */
    assert_near(trust_in(peak, 1), 0, 0);
    assert_near(trust_in(ramp, 1), 0, 0);
  }
}

TEST(constants_and_noise_are_trusted_but_not_a_small_jump) {
  assert_near(trust_in((const double[]){0, 0, 0, 0, 0}, 1), 1, 0);
  assert_near(trust_in((const double[]){1, 1 + 1e-9, 1, 1 + 1e-9, 1}, 1), 1, 0);
  assert_near(trust_in((const double[]){1, 1, 1, 1 + 1e-5, 1 + 1e-5}, 1), 0, 0);
}

TEST(trust_has_no_unit_and_no_direction) {
  int partly = 0;
  for (int phase = 0; phase < PHASES; phase++) {
    double v[5];
    sample_sine(10, phase, v);
    const double trust = trust_in(v, 1);
    partly += trust > 0 && trust < 1;
    assert_near(trust_in(v, 0x1p-600), trust, 0);
    assert_near(trust_in(v, -0x1p600), trust, 0);
    assert_near(trust_in((const double[]){v[4], v[3], v[2], v[1], v[0]}, 1), trust, 0);
  }
  assert_true(partly > PHASES / 4);
}

static void check_held(int order, double theta, const double v[5]) {
  const CentraProfile held = centra_limit_profile(v, faces_of(order, v), theta / 2, 0);
  const double back = v[2] - v[1], ahead = v[3] - v[2];
  const double room = back * ahead > 0 ? theta / 2 * fmin(fabs(back), fabs(ahead)) : 0;
  assert_near(held.lower, v[2], room + 1e-15);
  assert_near(held.upper, v[2], room + 1e-15);
  assert_true((v[2] - held.lower) * back >= 0 && (held.upper - v[2]) * ahead >= 0);
}

TEST(held_faces_stay_between_their_neighbours_at_a_jump) {
  for (int n = 0; n < 4 * COUNT_OF(thetas); n++) {
    for (int tenths = 10; tenths <= 40; tenths++) { /* the jump's place, which may be inside a cell */
      double v[5];
      for (int i = 0; i < 5; i++)
        v[i] = (n % 2 ? 1 : -1) * fmin(fmax(i + 1 - tenths / 10.0, 0), 1) + 0.01 * i;
      check_held(n / 2 % 2 ? 5 : 3, thetas[n / 4], v);
    }
  }
}

TEST(a_held_face_goes_as_far_as_its_bound_allows) {
  const double v[5] = {0, 0, 0.125, 1, 1};
  const CentraProfile far = centra_limit_profile(v, (CentraProfile){-1, 2}, 0.75, 0);
  assert_near(far.lower, 0.125 - 0.75 * 0.125, 0);
  assert_near(far.upper, 0.125 + 0.75 * 0.125, 0);
  const CentraProfile near = centra_limit_profile(v, (CentraProfile){0.0625, 0.0625}, 0.75, 0);
  assert_near(near.lower, 0.0625, 0);
  assert_near(near.upper, 0.125, 0); /* it pointed against the data */
}

TEST(the_faces_of_a_resolved_sine_are_not_held_even_at_its_crests) {
  for (int phase = 0; phase < PHASES; phase++) {
    double v[5];
    sample_sine(15, phase, v);
    const CentraProfile faces = faces_of(5, v), held = centra_limit_profile(v, faces, 0.5, 0);
    assert_near(held.lower, faces.lower, 1e-15);
    assert_near(held.upper, faces.upper, 1e-15);
  }
}

/* The first term that the continued fraction drops leaves x^10 / (945^2 11). */
TEST(the_isothermal_profile_is_that_of_an_exponential) {
  for (int n = -40; n <= 40; n++) {
    const double x = n / 20.0, middle = n ? x / tanh(x) : 1,
                 tolerance = 1e-15 + pow(x, 10) / (945 * 945 * 11);
    const CentraProfile faces = centra_isothermal(2 * x);
    assert_near(faces.lower, middle - x, tolerance);
    assert_near(faces.upper, middle + x, tolerance);
  }
}

TEST(the_isothermal_profile_is_no_steeper_than_the_pressure_allows) {
  assert_true(centra_held_weight(-1, (double[]){5, 4, 3}, 0) == -1);
  assert_true(centra_held_weight(-1e9, (double[]){5, 4, 3.5}, 0) == -2);
  assert_true(centra_held_weight(-1, (double[]){5, 4, 4}, 0) == 0);
  assert_true(centra_held_weight(-1, (double[]){3, 4, 5}, 0) == 0);
  assert_true(centra_isothermal(1e9).lower > 0);
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(the_slope_is_the_generalised_minmod),
      cmocka_unit_test(the_slope_lies_in_the_second_order_tvd_region),
      cmocka_unit_test(mirrored_data_have_exactly_the_mirrored_slope),
      cmocka_unit_test(the_slope_scales_with_the_data_and_with_its_factor),
      cmocka_unit_test(a_theta_of_zero_gives_no_slope),
      cmocka_unit_test(minmod_is_the_smaller_of_two_that_agree_in_sign),
      cmocka_unit_test(face_values_are_exact_on_polynomials_below_their_order),
      cmocka_unit_test(face_values_have_their_known_leading_errors),
      cmocka_unit_test(a_sine_is_trusted_on_15_cells_and_not_on_6),
      cmocka_unit_test(a_jump_or_a_kink_anywhere_among_the_five_cells_is_not_trusted),
      cmocka_unit_test(constants_and_noise_are_trusted_but_not_a_small_jump),
      cmocka_unit_test(trust_has_no_unit_and_no_direction),
      cmocka_unit_test(held_faces_stay_between_their_neighbours_at_a_jump),
      cmocka_unit_test(a_held_face_goes_as_far_as_its_bound_allows),
      cmocka_unit_test(the_faces_of_a_resolved_sine_are_not_held_even_at_its_crests),
      cmocka_unit_test(the_isothermal_profile_is_that_of_an_exponential),
      cmocka_unit_test(the_isothermal_profile_is_no_steeper_than_the_pressure_allows),
  };
  return cmocka_run_group_tests(tests, NULL, NULL);
}
