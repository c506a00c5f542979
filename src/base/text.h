/* Growing strings, and character tests that do not depend on the locale. */
#ifndef CENTRA_BASE_TEXT_H
#define CENTRA_BASE_TEXT_H

#include <stdbool.h>

#include "base/error.h"

/* Starts as {0}. Running out of memory is remembered, so one text_status() covers many appends. */
typedef struct {
  char *data; /* NUL-terminated once anything was appended */
  size_t length, capacity;
  bool out_of_memory;
} Text;

void text_append(Text *text, const char *format, ...) PRINTF_LIKE(2);
void text_append_bytes(Text *text, const void *bytes, size_t count);
void text_resize(Text *text, size_t length);
const char *text_string(const Text *text);
CentraStatus text_status(const Text *text);
void text_free(Text *text);

/* A copy to be released with free(). */
CentraStatus string_copy(const char *string, char **copy);
/* Cuts white space from both ends, in place. */
char *string_trim(char *string);
bool same_word(const char *a, const char *b); /* ignores letter case */
bool starts_with_word(const char *string, const char *prefix);
bool is_identifier(const char *string);

static inline bool is_digit(char c) { return c >= '0' && c <= '9'; }
static inline bool is_letter(char c) { return (c >= 'a' && c <= 'z') || (c >= 'A' && c <= 'Z') || c == '_'; }
static inline bool is_space(char c) { return c == ' ' || (c >= '\t' && c <= '\r'); }
static inline int lower_case(char c) { return c >= 'A' && c <= 'Z' ? c - 'A' + 'a' : c; }

#endif
