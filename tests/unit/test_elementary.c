/* The elementary functions against those of the C library in long double. */
#include <float.h>

#include <centra/kernels/elementary.h>
#include "unit.h"

enum { TRIALS = 100000 };

/* X(name, most error in ulp, greatest argument at which that holds) */
// clang-format off
#define FUNCTIONS(X)                                                                            \
  X(sin, 2.5, 1.6e9) X(cos, 2.5, 1.6e9) X(tan, 4, 1.6e9) /* a quotient of those two */          \
  X(asin, 2, INFINITY) X(acos, 1.5, INFINITY) X(atan, 2, INFINITY)                            \
  X(sinh, 1.5, INFINITY) X(cosh, 1.5, INFINITY) X(tanh, 2.5, INFINITY)                            \
  X(asinh, 2, INFINITY) X(acosh, 2.5, INFINITY) X(atanh, 2, INFINITY)                           \
  X(exp, 1.5, INFINITY) X(log, 1, INFINITY) X(log10, 0.6, INFINITY)                           \
  X(erf, 2, INFINITY) X(erfc, 2.5, INFINITY)

static const double SPECIAL[] = {0, DBL_TRUE_MIN, 1e-310, DBL_MIN, 1e-160, 1e-17, 0.25, 0.5, 1 - 0x1p-53, 1,
    1 + 0x1p-52, 1.5, 2, 3, M_PI_2, M_PI, 27, 28, 709.7, 709.8, 710.4, 710.5, 745, 746, 1075, 1e9, 0x1p52 - 0.5,
    0x1p52 + 1, 0x1p53, 1e160, 1e308, DBL_MAX, INFINITY, NAN};
// clang-format on
enum { SPECIALS = 2 * sizeof SPECIAL / sizeof *SPECIAL };

static double special(int n) { return n % 2 ? -SPECIAL[n / 2] : SPECIAL[n / 2]; }

static double uniform(double lower, double upper) {
  static uint64_t seed = 1;
  seed = seed * 6364136223846793005ULL + 1442695040888963407ULL;
  return lower + (upper - lower) * (double)(seed >> 11) * 0x1p-53;
}

static double argument(int n) {
  const double size = copysign(uniform(1, 2), uniform(-1, 1));
  switch (n % 7) {
    case 0: return ldexp(size, (int)uniform(-1075, 1024));
    case 1: return ldexp(size, (int)uniform(-30, 31));
    case 2: return copysign(1, uniform(-1, 1)) + ldexp(size, (int)uniform(-54, 0));
    case 3: return size * uniform(0, 400);
    case 4: return size * uniform(0, 15);
    case 5: return (double)(acosl(0) * floor(exp(uniform(0, 20.7))));
    default: return size * uniform(0, 1);
  }
}

/* In units of the last place. A NaN, an infinity and the sign must be just right. */
static double error_of(double found, long double exact) {
  const double rounded = (double)exact;
  if (isnan(found) || isnan(rounded)) return isnan(found) && isnan(rounded) ? 0 : INFINITY;
  if (!signbit(found) != !signbit(rounded)) return INFINITY;
  if (isinf(rounded) || exact == 0) return found == rounded ? 0 : INFINITY;
  return (double)(fabsl(found - exact) / fmaxl(ldexpl(1, ilogbl(exact) - 52), DBL_TRUE_MIN));
}

static double check(const char *name, double x, double y, double found, long double exact, double most) {
  const double error = error_of(found, exact);
  /* Where long double is no longer than double, the reference has an error too. */
  if (!(error <= most + (LDBL_MANT_DIG > 53 ? 0 : 2)))
    fail_msg("%s(%a, %a) is %a, not %La: %g ulp", name, x, y, found, exact, error);
  return error;
}

#define X(name, most, reach)                                                       \
  TEST(name##_is_accurate) {                                                       \
    double worst = 0;                                                              \
    for (int n = 0; n < TRIALS; n++) {                                             \
      const double x = n < SPECIALS ? special(n) : argument(n);                    \
      if (isfinite(x) && fabs(x) > (reach)) continue;                              \
      worst = fmax(worst, check(#name, x, 0, centra_##name(x), name##l(x), most)); \
    }                                                                              \
    print_message("%s: %.2f ulp\n", #name, worst);                                 \
  }
FUNCTIONS(X)
#undef X

TEST(functions_of_two_arguments_are_accurate) {
  double worst[2] = {0};
  for (int n = 0; n < 2 * TRIALS; n++) {
    const bool listed = n < SPECIALS * SPECIALS;
    const double x = listed ? special(n % SPECIALS) : argument(n);
    double y = listed ? special(n / SPECIALS) : argument(n / 7);
    worst[0] = fmax(worst[0], check("atan2", x, y, centra_atan2(x, y), atan2l(x, y), 2));
    if (!listed && n % 3) y = uniform(-750, 715) / log(fabs(x)); /* over the whole range of results */
    if (!listed && n % 5 == 0) y = floor(y);
    worst[1] = fmax(worst[1], check("pow", x, y, centra_pow(x, y), powl(x, y), 1));
  }
  print_message("atan2: %.2f ulp\npow: %.2f ulp\n", worst[0], worst[1]);
}

/* Each product, and the division for a negative exponent, adds to the root's error. */
TEST(thirds_and_quarters_are_accurate) {
  double worst = 0;
  for (int n = 0; n < TRIALS; n++) {
    const double x = n < SPECIALS ? special(n) : argument(n);
    check("cube root", x, 0, centra_cube_root(x), x < 0 ? NAN : cbrtl(fabs(x)), 0.6);
    const int parts = 3 + n % 2, count = (int)uniform(-4 * parts, 4 * parts);
    if (count % (parts == 3 ? 3 : 2) == 0 || (x != 0 && fabs(log(fabs(x))) > 170)) continue;
    const long double exact = powl(x, (long double)count / parts);
    worst = fmax(
        worst, check("fraction", x, 1.0 * count / parts, centra_fractional_power(x, count, parts), exact, 6));
  }
  print_message("thirds and quarters: %.2f ulp\n", worst);
}

TEST(whole_results_are_exact) {
  for (int base = 2; base < 200; base++) {
    for (int64_t n = 0, whole = 1; whole < INT64_C(1) << 53; n++, whole *= base) {
      const double power = (double)whole;
      assert_near(centra_pow(base, (double)n), power, 0);
      if (n == 2) assert_near(centra_pow(power, 0.5), base, 0);
      if (n == 3) assert_near(centra_cube_root(power), base, 0);
      if (base == 10) assert_near(centra_log10(power), (double)n, 0);
    }
  }
}

TEST(powers_of_ten_are_the_numbers_that_one_would_type) {
  double power = 1;
  for (int n = 1; n <= 22; n++) {
    power *= 10;
    assert_near(centra_pow(10, n), power, 0);
    assert_near(centra_pow(10, -n), 1 / power, 0);
  }
}

TEST(huge_angles_are_off_by_no_more_than_their_spacing) {
  for (int n = 0; n < TRIALS; n++) {
    const double x = n ? ldexp(uniform(-2, 2), (int)uniform(30, n % 2 ? 60 : 1024)) : DBL_MAX;
    const double sine = centra_sin(x), cosine = centra_cos(x);
    assert_true(fabs(sine) <= 1 && fabs(cosine) <= 1 && isfinite(centra_tan(x)));
    assert_near(sine * sine + cosine * cosine, 1, 1e-13);
    if (fabs(x) < 1e14) assert_near(sine, sin(x), DBL_EPSILON * (4 + fabs(x)));
  }
}

/* Mirrored data stay mirrored, and 1 - tanh^2 is never negative. */
TEST(symmetries_and_ranges_are_exact) {
  for (int n = 0; n < TRIALS; n++) {
    const double x = fmod(argument(n), 1e14);
    assert_true(centra_sin(-x) == -centra_sin(x) && centra_cos(-x) == centra_cos(x));
    assert_true(centra_sinh(-x) == -centra_sinh(x) && centra_cosh(-x) == centra_cosh(x));
    assert_true(centra_tanh(-x) == -centra_tanh(x) && centra_erf(-x) == -centra_erf(x));
    assert_true(fabs(centra_tanh(x)) <= 1 && fabs(centra_erf(x)) <= 1 && centra_cosh(x) >= 1);
  }
}

int main(void) {
  const struct CMUnitTest tests[] = {cmocka_unit_test(functions_of_two_arguments_are_accurate),
                                     cmocka_unit_test(thirds_and_quarters_are_accurate),
                                     cmocka_unit_test(whole_results_are_exact),
                                     cmocka_unit_test(powers_of_ten_are_the_numbers_that_one_would_type),
                                     cmocka_unit_test(huge_angles_are_off_by_no_more_than_their_spacing),
                                     cmocka_unit_test(symmetries_and_ranges_are_exact),
#define X(name, most, reach) cmocka_unit_test(name##_is_accurate),
                                     FUNCTIONS(X)
#undef X
  };
  return cmocka_run_group_tests(tests, NULL, NULL);
}
