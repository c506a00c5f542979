#include "base/error.h"

#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static _Thread_local char message[ERROR_CAPACITY];
static _Thread_local bool lacked_memory;

void error_record(const char *format, ...) {
  char composed[ERROR_CAPACITY];
  va_list arguments;
  va_start(arguments, format);
  vsnprintf(composed, sizeof composed, format, arguments);
  va_end(arguments);
  memcpy(message, composed, strlen(composed) + 1);
}

const char *error_message(void) { return message; }

void *memory_zeroed(size_t count, size_t size) {
  void *memory = calloc(count ? count : 1, size);
  if (!memory) error_record("out of memory: could not get %zu items of %zu bytes", count, size);
  lacked_memory |= !memory;
  return memory;
}

void memory_note_failure(void) { lacked_memory = true; }

bool memory_take_failure(void) {
  const bool lacked = lacked_memory;
  lacked_memory = false;
  return lacked;
}
