#include "base/number.h"

#include <float.h>
#include <locale.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "base/text.h"

/* Returns the locale to hand to leave_c_locale(). */
static locale_t enter_c_locale(void) {
  static _Thread_local locale_t c_locale;
  if (!c_locale) c_locale = newlocale(LC_ALL_MASK, "C", (locale_t)0);
  return uselocale(c_locale);
}

static void leave_c_locale(locale_t callers) { uselocale(callers); }

static double read_double(const char *text) {
  locale_t callers = enter_c_locale();
  double value = strtod(text, NULL);
  leave_c_locale(callers);
  return value;
}

NumberText number_rounded(double value, int digits) {
  NumberText number;
  locale_t callers = enter_c_locale();
  snprintf(number.text, sizeof number.text, "%.*g", digits, isnan(value) ? fabs(value) : value);
  leave_c_locale(callers);
  return number;
}

NumberText number_exact(double value) {
  for (int digits = 15; digits < 17; digits++) {
    NumberText number = number_rounded(value, digits);
    if (read_double(number.text) == value) return number;
  }
  return number_rounded(value, 17);
}

/* 10^27 is the last that has no rounding in the 64 bits of a long double. */
static long double times_power_of_ten(long double value, int exponent) {
  static const long double powers[] = {1e0L,  1e1L,  1e2L,  1e3L,  1e4L,  1e5L,  1e6L,  1e7L,  1e8L,  1e9L,
                                       1e10L, 1e11L, 1e12L, 1e13L, 1e14L, 1e15L, 1e16L, 1e17L, 1e18L, 1e19L,
                                       1e20L, 1e21L, 1e22L, 1e23L, 1e24L, 1e25L, 1e26L, 1e27L};
  for (; exponent > 27; exponent -= 27) value *= powers[27];
  for (; exponent < -27; exponent += 27) value /= powers[27];
  return exponent < 0 ? value / powers[-exponent] : value * powers[exponent];
}

/* The 17 digits of a number that is d.ddd times 10^exponent. */
static void write_digits(long long digits, int exponent, char *text) {
  char all[17];
  int count = 17;
  for (int n = 16; n >= 0; n--, digits /= 10) all[n] = (char)('0' + digits % 10);
  const bool plain = exponent >= -4 && exponent < 15;
  const int whole = plain ? exponent + 1 : 1;
  while (count > whole && all[count - 1] == '0') count--;
  if (whole <= 0) memcpy(text, "0.0000", 7), text += 2 - whole;
  for (int n = 0; n < count; n++) {
    if (n && n == whole) *text++ = '.';
    *text++ = all[n];
  }
  if (!plain) *text++ = 'e', *text++ = exponent < 0 ? '-' : '+';
  for (int place = abs(exponent) < 100 ? 10 : 100; !plain && place; place /= 10)
    *text++ = (char)('0' + abs(exponent) / place % 10);
  *text = '\0';
}

/* A double lies at least 5.5e-17 of its size from where it would round to another. 17 digits move it by at
 * most 5e-17, and the scaling by 7e-19. */
NumberText number_quickly(double value) {
  NumberText number = {"0"};
  const double size = fabs(value);
  if (value == 0) return number;
  if (LDBL_MANT_DIG < 64 || !isnormal(value)) return number_exact(value);
  int exponent = (int)floor(ilogb(size) * 0.30102999566398120);
  long double scaled = times_power_of_ten(size, 16 - exponent);
  if (scaled >= 1e17L - 0.5L) scaled /= 10, exponent++;
  long long digits = llrintl(scaled);
  const long long round = (digits + 50) / 100 * 100;
  const double mantissa = scalbn(size, -ilogb(size)), leeway = 1.08e-16 / (mantissa > 1 ? mantissa : 2);
  if (round < 100000000000000000LL && fabsl((long double)round - scaled) < leeway * scaled) digits = round;
  number.text[0] = '-';
  write_digits(digits, exponent, number.text + (value < 0));
  return number;
}

static size_t skip_digits(const char *text, size_t at) {
  while (is_digit(text[at])) at++;
  return at;
}

size_t number_scan(const char *text, double *value) {
  if (!is_digit(text[text[0] == '.'])) return 0;
  size_t end = skip_digits(text, 0);
  if (text[end] == '.') end = skip_digits(text, end + 1);
  size_t mantissa = end;
  if (lower_case(text[end]) == 'e' || lower_case(text[end]) == 'd') {
    size_t digits = end + 1 + (text[end + 1] == '+' || text[end + 1] == '-');
    if (is_digit(text[digits])) end = skip_digits(text, digits);
  }
  char copy[512];
  if (end >= sizeof copy) return 0;
  memcpy(copy, text, end);
  copy[end] = '\0';
  if (end > mantissa) copy[mantissa] = 'e';
  *value = read_double(copy);
  return end;
}
