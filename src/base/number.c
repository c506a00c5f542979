#include "base/number.h"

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
