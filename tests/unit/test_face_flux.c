/* The numerical fluxes of the ideal gas in 2D, against the textbook's formulas and their properties. */
#define CENTRA_DIM 2
enum { GRAVITY = 1 };
#include "models/ideal_gas.h"

static const CentraModelInfo model_info = {GAS_INFO};

#include <centra/kernels/face_flux.h>

#include "unit.h"

static const double ratio_of_heats = 1.4;
static const CentraFluxKind kinds[] = {CENTRA_FLUX_KT, CENTRA_FLUX_KNP, CENTRA_FLUX_LDCU};

/* rho, u, v and p: at rest, subsonic, supersonic in each direction, and near a vacuum. */
static const CentraState states[] = {{{1, 0, 0, 1}},          {{0.125, 0, 0, 0.1}},  {{1.3, 0.4, -0.7, 2.1}},
                                     {{0.7, -0.6, 0.2, 0.9}}, {{2, 5, 4, 1.5}},      {{0.3, 7, 9, 0.2}},
                                     {{1.1, -6, -8, 0.8}},    {{5, -4, -3, 3}},      {{3, 0.1, 0.3, 1}},
                                     {{0.9, 3, -5, 40}},      {{1e-6, 0.5, 1, 1e-7}}};

typedef struct {
  int axis;
  CentraState left, right;
} Face;

static CentraState face_flux(CentraFluxKind kind, Face face, bool sharpen, double *speed) {
  const CentraPoint at = {.parameter = {[GAMMA] = ratio_of_heats}};
  const CentraFluxConstants constants = {.narrowest = CENTRA_NARROWEST_FAN};
  return centra_face_flux(kind, at, face.axis, face.left, face.right, constants, sharpen, speed);
}

static CentraState flux_of(CentraFluxKind kind, Face face) {
  return face_flux(kind, face, true, &(double){0});
}

static CentraState conserved(CentraState w) {
  const double rho = w.c[0], u = w.c[1], v = w.c[2], p = w.c[3];
  return (CentraState){{rho, rho * u, rho * v, p / (ratio_of_heats - 1) + rho * (u * u + v * v) / 2}};
}

static CentraState exact_flux(int axis, CentraState w) {
  CentraState flux = conserved(w);
  flux.c[ENERGY] += w.c[PRESSURE];
  for (int k = 0; k < CENTRA_VARS; k++) flux.c[k] *= w.c[VELOCITY + axis];
  flux.c[MOMENTUM + axis] += w.c[PRESSURE];
  return flux;
}

static double sound(CentraState w) { return sqrt(ratio_of_heats * w.c[PRESSURE] / w.c[DENSITY]); }

static CentraSpeeds fan_of(Face face) {
  const double left = face.left.c[VELOCITY + face.axis], right = face.right.c[VELOCITY + face.axis];
  return (CentraSpeeds){fmin(left - sound(face.left), right - sound(face.right)),
                        fmax(left + sound(face.left), right + sound(face.right))};
}

static double fastest_at(Face face) { return fmax(-fan_of(face).slowest, fan_of(face).fastest); }

/* Of the terms that make up a flux. */
static double round_off(Face face) {
  const CentraState left = conserved(face.left), right = conserved(face.right);
  return 2e-15 * fastest_at(face) * (left.c[DENSITY] + left.c[ENERGY] + right.c[DENSITY] + right.c[ENERGY]);
}

static void assert_flux(CentraState flux, CentraState expected, double tolerance) {
  for (int k = 0; k < CENTRA_VARS; k++) assert_near(flux.c[k], expected.c[k], tolerance);
}

/* Along each axis, between every two of the states. */
static void on_every_face(void (*check)(Face)) {
  const int count = COUNT_OF(states);
  for (int n = 0; n < 2 * count * count; n++)
    check((Face){n % 2, states[n / 2 % count], states[n / 2 / count]});
}

static void check_consistency(Face face) {
  face.right = face.left;
  for (int n = 0; n < COUNT_OF(kinds); n++)
    assert_flux(flux_of(kinds[n], face), exact_flux(face.axis, face.left), round_off(face));
}

static void check_mirror(Face face) {
  Face mirrored = {face.axis, face.right, face.left};
  mirrored.left.c[VELOCITY + face.axis] *= -1;
  mirrored.right.c[VELOCITY + face.axis] *= -1;
  for (int n = 0; n < COUNT_OF(kinds); n++) {
    CentraState expected = flux_of(kinds[n], face);
    for (int k = 0; k < CENTRA_VARS; k++) expected.c[k] *= k == MOMENTUM + face.axis ? 1 : -1;
    assert_flux(flux_of(kinds[n], mirrored), expected, 0);
  }
}

static CentraState transposed(CentraState s) { return (CentraState){{s.c[0], s.c[2], s.c[1], s.c[3]}}; }

static void check_transpose(Face face) {
  const Face turned = {1 - face.axis, transposed(face.left), transposed(face.right)};
  for (int n = 0; n < COUNT_OF(kinds); n++)
    assert_flux(flux_of(kinds[n], turned), transposed(flux_of(kinds[n], face)), 0);
}

static void check_rusanov(Face face) {
  const CentraState f = exact_flux(face.axis, face.left), g = exact_flux(face.axis, face.right);
  const CentraState left = conserved(face.left), right = conserved(face.right);
  CentraState expected;
  for (int k = 0; k < CENTRA_VARS; k++)
    expected.c[k] = (f.c[k] + g.c[k]) / 2 - fastest_at(face) * (right.c[k] - left.c[k]) / 2;
  assert_flux(flux_of(CENTRA_FLUX_KT, face), expected, round_off(face));
}

static void check_hll(Face face) {
  const CentraState f = exact_flux(face.axis, face.left), g = exact_flux(face.axis, face.right);
  const CentraState left = conserved(face.left), right = conserved(face.right);
  const double a = fan_of(face).slowest, b = fan_of(face).fastest;
  CentraState between;
  for (int k = 0; k < CENTRA_VARS; k++)
    between.c[k] = (b * f.c[k] - a * g.c[k] + a * b * (right.c[k] - left.c[k])) / (b - a);
  assert_flux(flux_of(CENTRA_FLUX_KNP, face), a >= 0 ? f : b <= 0 ? g : between, round_off(face));
}

static void check_unsharpened(Face face) {
  assert_flux(face_flux(CENTRA_FLUX_LDCU, face, false, &(double){0}), flux_of(CENTRA_FLUX_KNP, face), 0);
}

/* With the left state's pressure and normal velocity on both sides, only density and shear jump. */
static void check_contact(Face face) {
  const double speed = face.right.c[VELOCITY + face.axis] = face.left.c[VELOCITY + face.axis];
  face.right.c[PRESSURE] = face.left.c[PRESSURE];
  const CentraState upwind = exact_flux(face.axis, speed > 0 ? face.left : face.right);
  assert_flux(flux_of(CENTRA_FLUX_LDCU, face), upwind, round_off(face));
}

static void check_speed(Face face) {
  for (int n = 0; n < COUNT_OF(kinds); n++) {
    double lower = 0.01, higher = 1e3;
    face_flux(kinds[n], face, true, &lower);
    face_flux(kinds[n], face, true, &higher);
    assert_near(lower, fastest_at(face), 1e-15 * fastest_at(face));
    assert_near(higher, 1e3, 0);
  }
}

/* A negative pressure leaves the state's own flux finite, so only its speeds can carry the NaN. */
static void check_nan(Face face) {
  Face spoilt[2] = {face, face};
  spoilt[0].left.c[PRESSURE] = spoilt[1].right.c[PRESSURE] = -1;
  for (int n = 0; n < 2 * COUNT_OF(kinds); n++) {
    const CentraState flux = flux_of(kinds[n / 2], spoilt[n % 2]);
    for (int k = 0; k < CENTRA_VARS; k++) assert_true(isnan(flux.c[k]));
  }
}

TEST(equal_states_give_the_exact_flux) { on_every_face(check_consistency); }
TEST(mirrored_states_give_exactly_the_mirrored_flux) { on_every_face(check_mirror); }
TEST(the_two_axes_give_exactly_the_same_flux) { on_every_face(check_transpose); }
TEST(kt_is_the_flux_of_rusanov) { on_every_face(check_rusanov); }
TEST(knp_is_the_flux_of_harten_lax_and_van_leer) { on_every_face(check_hll); }
TEST(ldcu_is_knp_where_it_may_not_sharpen) { on_every_face(check_unsharpened); }
TEST(ldcu_moves_a_contact_with_shear_as_the_upwind_flux_does) { on_every_face(check_contact); }
TEST(the_speed_is_raised_to_the_fastest_wave_and_never_lowered) { on_every_face(check_speed); }
TEST(a_side_with_no_real_sound_speed_gives_nan) { on_every_face(check_nan); }

TEST(knp_and_ldcu_are_upwind_in_a_supersonic_flow) {
  for (int n = 0; n < 4; n++) {
    const CentraFluxKind kind = n / 2 ? CENTRA_FLUX_LDCU : CENTRA_FLUX_KNP;
    const Face onward = {n % 2, {{2, 5, 4, 1.5}}, {{0.3, 7, 9, 0.2}}};
    const Face back = {n % 2, {{1.1, -6, -8, 0.8}}, {{5, -4, -3, 3}}};
    assert_flux(flux_of(kind, onward), exact_flux(onward.axis, onward.left), round_off(onward));
    assert_flux(flux_of(kind, back), exact_flux(back.axis, back.right), round_off(back));
  }
}

/* Its density lies between the two sides' as a contact's would, but its pressure explains the jump. */
TEST(ldcu_does_not_take_an_isentropic_jump_for_a_contact) {
  const Face face = {0, {{1.001, 0, 0, pow(1.001, ratio_of_heats)}}, {{1, 0, 0, 1}}};
  const double diffusive = flux_of(CENTRA_FLUX_KNP, face).c[DENSITY];
  assert_near(flux_of(CENTRA_FLUX_LDCU, face).c[DENSITY], diffusive, 1e-3 * diffusive);
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(equal_states_give_the_exact_flux),
      cmocka_unit_test(mirrored_states_give_exactly_the_mirrored_flux),
      cmocka_unit_test(the_two_axes_give_exactly_the_same_flux),
      cmocka_unit_test(kt_is_the_flux_of_rusanov),
      cmocka_unit_test(knp_is_the_flux_of_harten_lax_and_van_leer),
      cmocka_unit_test(ldcu_is_knp_where_it_may_not_sharpen),
      cmocka_unit_test(ldcu_moves_a_contact_with_shear_as_the_upwind_flux_does),
      cmocka_unit_test(the_speed_is_raised_to_the_fastest_wave_and_never_lowered),
      cmocka_unit_test(a_side_with_no_real_sound_speed_gives_nan),
      cmocka_unit_test(knp_and_ldcu_are_upwind_in_a_supersonic_flow),
      cmocka_unit_test(ldcu_does_not_take_an_isentropic_jump_for_a_contact),
  };
  return cmocka_run_group_tests(tests, NULL, NULL);
}
