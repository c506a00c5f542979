/* A failing function records one message and returns a status; its callers pass that up. */
#ifndef CENTRA_BASE_ERROR_H
#define CENTRA_BASE_ERROR_H

#include <centra/status.h>
#include <stdbool.h>
#include <stddef.h>

#define PRINTF_LIKE(position) __attribute__((format(printf, position, (position) + 1)))
#define COUNT_OF(array) ((int)(sizeof(array) / sizeof *(array)))

enum { ERROR_CAPACITY = 4096 };

/* The arguments may include error_message(), to wrap the message of a callee. */
void error_record(const char *format, ...) PRINTF_LIKE(1);
const char *error_message(void);

#define FAIL(...) (error_record(__VA_ARGS__), CENTRA_FAILED)
#define REFUSE(...) (error_record(__VA_ARGS__), CENTRA_BAD_INPUT)

#define TRY(call)                         \
  do {                                    \
    CentraStatus tried = (call);          \
    if (tried != CENTRA_OK) return tried; \
  } while (0)

/* Refuses the input unless the condition holds. */
#define REQUIRE(condition, ...)                   \
  do {                                            \
    if (!(condition)) return REFUSE(__VA_ARGS__); \
  } while (0)

/* Points `pointer` at `count` zeroed items, to be released with free(). */
#define ALLOCATE(pointer, count) \
  (((pointer) = memory_zeroed(count, sizeof *(pointer))) ? CENTRA_OK : CENTRA_FAILED)
void *memory_zeroed(size_t count, size_t size);

/* A caller may take a failure for an answer, as when it tries whether a formula is constant. On one rank
 * alone that would send the ranks different ways, so a lack of memory is remembered until parallel_agree()
 * asks. */
void memory_note_failure(void);
bool memory_take_failure(void);

#endif
