/* What the unit tests share. */
#ifndef CENTRA_TESTS_UNIT_H
#define CENTRA_TESTS_UNIT_H

#include <math.h>
#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>
#include <string.h>

#include <cmocka.h>

#include "base/error.h"

#define TEST(name) static void name(__attribute__((unused)) void **state)

#define assert_ok(call)                                       \
  do {                                                        \
    if ((call) != CENTRA_OK) fail_msg("%s", error_message()); \
  } while (0)

#define assert_refused(call, words)                                                           \
  do {                                                                                        \
    assert_int_equal(call, CENTRA_BAD_INPUT);                                                 \
    if (!strstr(error_message(), words)) fail_msg("'%s' lacks '%s'", error_message(), words); \
  } while (0)

#define assert_near(value, expected, tolerance)                                                            \
  do {                                                                                                     \
    double found = (value), wanted = (expected);                                                           \
    if (!(fabs(found - wanted) <= (tolerance))) fail_msg("%s is %.17g, not %.17g", #value, found, wanted); \
  } while (0)

#endif
