/* What the fuzzers share. */
#ifndef CENTRA_TESTS_FUZZ_H
#define CENTRA_TESTS_FUZZ_H

#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>

#include "base/text.h"

int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t count);

#define CHECK(condition)                                                                                 \
  do {                                                                                                   \
    if (condition) break;                                                                                \
    fprintf(stderr, "%s:%d: not %s; last error: %s\n", __FILE__, __LINE__, #condition, error_message()); \
    abort();                                                                                             \
  } while (0)

/* Whether the input was taken. Otherwise it must have been refused as bad, and with a reason. */
#define ACCEPTED(call) (error_record("%s", ""), accepted(call))

static inline bool accepted(CentraStatus status) {
  CHECK(status == CENTRA_OK || (status == CENTRA_BAD_INPUT && *error_message()));
  return status == CENTRA_OK;
}

#endif
