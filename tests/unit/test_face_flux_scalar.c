/* The numerical fluxes of Burgers' equation, where ldcu has the anti-diffusion of Kurganov and Lin. */
#include "burgers.h"

#include <centra/kernels/face_flux.h>

#include "unit.h"

static const CentraFluxKind kinds[] = {CENTRA_FLUX_KT, CENTRA_FLUX_KNP, CENTRA_FLUX_LDCU};
static const double spacing = 0.1, round_off = 1e-14;

static double face_flux(CentraFluxKind kind, double left, double right, bool sharpen) {
  const CentraFluxConstants constants = {.narrowest = CENTRA_NARROWEST_FAN};
  const CentraState sides[2] = {{{left}}, {{right}}};
  return centra_face_flux(kind, (CentraPoint){0}, 0, sides[0], sides[1], constants, sharpen, &(double){0})
      .c[0];
}

static double flux_of(CentraFluxKind kind, double left, double right) {
  return face_flux(kind, left, right, true);
}

/* Between every two states from -2 to 2, zero included. */
static void on_every_face(void (*check)(double left, double right)) {
  for (int left = -20; left <= 20; left++)
    for (int right = -20; right <= 20; right++) check(left * spacing, right * spacing);
}

static void check_consistency(double left, double right) {
  (void)right;
  for (int n = 0; n < COUNT_OF(kinds); n++)
    assert_near(flux_of(kinds[n], left, left), left * left / 2, round_off);
}

static void check_mirror(double left, double right) {
  for (int n = 0; n < COUNT_OF(kinds); n++)
    assert_near(flux_of(kinds[n], -right, -left), flux_of(kinds[n], left, right), 0);
}

static void check_monotonicity(double left, double right) {
  for (int n = 0; n < COUNT_OF(kinds); n++) {
    const double flux = flux_of(kinds[n], left, right);
    assert_true(flux_of(kinds[n], left + spacing, right) >= flux - round_off);
    assert_true(flux_of(kinds[n], left, right + spacing) <= flux + round_off);
  }
}

/* A flux that diffuses at least as much as Godunov's satisfies the entropy condition: Osher (1984). */
static void check_diffusion(double left, double right) {
  double sharper = fmax(pow(fmax(left, 0), 2), pow(fmin(right, 0), 2)) / 2;
  for (int n = COUNT_OF(kinds) - 1; n >= 0; n--) {
    const double flux = flux_of(kinds[n], left, right);
    assert_true((flux - sharper) * (left - right) >= -round_off);
    sharper = flux;
  }
}

static void check_upwinding(double left, double right) {
  if (left * right < 0) return;
  const double upwind = left + right > 0 ? left : right;
  assert_near(flux_of(CENTRA_FLUX_KNP, left, right), upwind * upwind / 2, round_off);
  assert_near(flux_of(CENTRA_FLUX_LDCU, left, right), upwind * upwind / 2, round_off);
}

static void check_unsharpened(double left, double right) {
  assert_near(face_flux(CENTRA_FLUX_LDCU, left, right, false), flux_of(CENTRA_FLUX_KNP, left, right), 0);
}

TEST(equal_states_give_the_exact_flux_even_with_no_wave) { on_every_face(check_consistency); }
TEST(mirrored_states_give_exactly_the_mirrored_flux) { on_every_face(check_mirror); }
TEST(the_flux_rises_with_the_left_state_and_falls_with_the_right) { on_every_face(check_monotonicity); }
TEST(diffusion_grows_from_godunov_over_ldcu_and_knp_to_kt) { on_every_face(check_diffusion); }
TEST(knp_and_ldcu_are_upwind_where_all_waves_go_one_way) { on_every_face(check_upwinding); }
TEST(ldcu_is_knp_where_it_may_not_sharpen) { on_every_face(check_unsharpened); }

/* Both fans span the speeds -1 to 2, and the mean state in each is 1/2. */
TEST(a_transonic_shock_and_rarefaction_have_the_fluxes_worked_by_hand) {
  const double shock[] = {4.25, 3.5, 2.5}, rarefaction[] = {-1.75, -1, 0};
  for (int n = 0; n < COUNT_OF(kinds); n++) {
    assert_near(flux_of(kinds[n], 2, -1), shock[n], round_off);
    assert_near(flux_of(kinds[n], -1, 2), rarefaction[n], round_off);
  }
}

TEST(a_nan_on_either_side_passes_through_even_from_downwind) {
  for (int n = 0; n < COUNT_OF(kinds); n++)
    assert_true(isnan(flux_of(kinds[n], 1, NAN)) && isnan(flux_of(kinds[n], NAN, -1)));
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(equal_states_give_the_exact_flux_even_with_no_wave),
      cmocka_unit_test(mirrored_states_give_exactly_the_mirrored_flux),
      cmocka_unit_test(the_flux_rises_with_the_left_state_and_falls_with_the_right),
      cmocka_unit_test(diffusion_grows_from_godunov_over_ldcu_and_knp_to_kt),
      cmocka_unit_test(knp_and_ldcu_are_upwind_where_all_waves_go_one_way),
      cmocka_unit_test(ldcu_is_knp_where_it_may_not_sharpen),
      cmocka_unit_test(a_transonic_shock_and_rarefaction_have_the_fluxes_worked_by_hand),
      cmocka_unit_test(a_nan_on_either_side_passes_through_even_from_downwind),
  };
  return cmocka_run_group_tests(tests, NULL, NULL);
}
