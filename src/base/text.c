#include "base/text.h"

#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

void text_resize(Text *text, size_t length) {
  if (text->out_of_memory) return;
  if (length >= text->capacity) {
    size_t capacity = length + length / 2 + 64;
    char *data = realloc(text->data, capacity);
    text->out_of_memory = !data;
    if (!data) {
      memory_note_failure();
      return;
    }
    text->data = data;
    text->capacity = capacity;
  }
  text->length = length;
  text->data[length] = '\0';
}

void text_append_bytes(Text *text, const void *bytes, size_t count) {
  size_t start = text->length;
  text_resize(text, start + count);
  if (!text->out_of_memory && count) memcpy(text->data + start, bytes, count);
}

void text_append(Text *text, const char *format, ...) {
  va_list arguments;
  va_start(arguments, format);
  size_t start = text->length, count = (size_t)vsnprintf(NULL, 0, format, arguments);
  va_end(arguments);
  text_resize(text, start + count);
  if (text->out_of_memory) return;
  va_start(arguments, format);
  vsnprintf(text->data + start, count + 1, format, arguments);
  va_end(arguments);
}

const char *text_string(const Text *text) { return text->data ? text->data : ""; }

CentraStatus text_status(const Text *text) {
  return text->out_of_memory ? FAIL("out of memory while building a text") : CENTRA_OK;
}

void text_free(Text *text) {
  free(text->data);
  *text = (Text){0};
}

CentraStatus string_copy(const char *string, char **copy) {
  size_t size = strlen(string) + 1;
  TRY(ALLOCATE(*copy, size));
  memcpy(*copy, string, size);
  return CENTRA_OK;
}

char *string_trim(char *string) {
  while (is_space(*string)) string++;
  size_t length = strlen(string);
  while (length && is_space(string[length - 1])) string[--length] = '\0';
  return string;
}

bool starts_with_word(const char *string, const char *prefix) {
  for (; *prefix; string++, prefix++) {
    if (lower_case(*string) != lower_case(*prefix)) return false;
  }
  return true;
}

bool same_word(const char *a, const char *b) { return starts_with_word(a, b) && !a[strlen(b)]; }

bool is_identifier(const char *string) {
  if (!is_letter(*string)) return false;
  while (is_letter(*string) || is_digit(*string)) string++;
  return !*string;
}
