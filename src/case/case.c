#include "case/case.h"

#include <stdarg.h>
#include <stdlib.h>
#include <string.h>

#include "base/parallel.h"
#include "case/keys.h"

CentraStatus case_create(MPI_Comm comm, const char *name, Case **spec) {
  TRY(ALLOCATE(*spec, 1));
  (*spec)->comm = comm;
  (*spec)->name = path_format("%s", name);
  return CENTRA_OK;
}

static CentraStatus append_entry(Case *spec, const Entry *entry) {
  Entry **end = &spec->entries, *copy;
  while (*end) end = &(*end)->next;
  TRY(ALLOCATE(copy, 1));
  *copy = (Entry){.section = entry->section,
                  .origin = entry->origin,
                  .file = spec->name.text,
                  .line = entry->line,
                  .column = entry->column,
                  .continues = entry->continues};
  *end = copy;
  CentraStatus status = string_copy(entry->key, &copy->key);
  if (status == CENTRA_OK) status = string_copy(entry->value, &copy->value);
  if (entry->content.data) text_append_bytes(&copy->content, entry->content.data, entry->content.length);
  if (status == CENTRA_OK) status = text_status(&copy->content);
  if (status != CENTRA_OK) case_remove(spec, copy);
  return status;
}

CentraStatus case_copy(const Case *spec, Case **copy) {
  TRY(case_create(spec->comm, spec->name.text, copy));
  (*copy)->folder = spec->folder;
  (*copy)->resumed = spec->resumed;
  (*copy)->manufactured = spec->manufactured;
  for (const Entry *entry = spec->entries; entry; entry = entry->next) TRY(append_entry(*copy, entry));
  text_append_bytes(&(*copy)->stored_data, spec->stored_data.data, spec->stored_data.length);
  (*copy)->has_petsc_options = spec->has_petsc_options;
  text_append_bytes(&(*copy)->petsc_options, spec->petsc_options.data, spec->petsc_options.length);
  TRY(text_status(&(*copy)->petsc_options));
  return text_status(&(*copy)->stored_data);
}

void case_remove(Case *spec, Entry *entry) {
  Entry **link = &spec->entries;
  while (*link != entry) link = &(*link)->next;
  *link = entry->next;
  free(entry->key);
  free(entry->value);
  text_free(&entry->content);
  free(entry);
}

void case_destroy(Case *spec) {
  while (spec && spec->entries) case_remove(spec, spec->entries);
  if (spec) text_free(&spec->stored_data), text_free(&spec->petsc_options);
  free(spec);
}

/* Of two entries for one key, `later` stays. */
static CentraStatus supersede(Case *spec, Entry *earlier, const Entry *later) {
  REQUIRE_OF(later, later->origin == FROM_OVERRIDE, "already set on line %d; keep one of the two",
             earlier->line);
  case_remove(spec, earlier);
  return CENTRA_OK;
}

CentraStatus case_add(Case *spec, Entry entry) {
  Entry *earlier = case_find(spec, entry.section, entry.key);
  entry.file = spec->name.text;
  if (earlier && entry.origin == FROM_DEFAULT) return CENTRA_OK;
  REQUIRE_OF(
      &entry,
      entry.value[0] || (entry.origin == FROM_OVERRIDE && (earlier || key_find(entry.section, entry.key))),
      "the value is missing");
  if (earlier) TRY(supersede(spec, earlier, &entry));
  return entry.value[0] ? append_entry(spec, &entry) : CENTRA_OK;
}

CentraStatus case_add_default(Case *spec, const char *section, const char *key, const char *value) {
  return case_add(
      spec, (Entry){.section = section, .key = (char *)key, .value = (char *)value, .origin = FROM_DEFAULT});
}

CentraStatus case_respell(Case *spec, const char *section, const char *key) {
  Entry *earlier = NULL;
  EACH_ENTRY(entry, spec, section) {
    if (!same_word(entry->key, key)) continue;
    memcpy(entry->key, key, strlen(key) + 1);
    if (earlier) TRY(supersede(spec, earlier, entry));
    earlier = entry;
  }
  return CENTRA_OK;
}

Entry *case_next(const Case *spec, const char *section, const Entry *after) {
  Entry *entry = after ? after->next : spec->entries;
  while (entry && strcmp(entry->section, section) != 0) entry = entry->next;
  return entry;
}

Entry *case_find(const Case *spec, const char *section, const char *key) {
  EACH_ENTRY(entry, spec, section) {
    if (strcmp(entry->key, key) == 0) return entry;
  }
  return NULL;
}

Path entry_place(const Entry *entry) {
  if (entry->origin == FROM_FILE)
    return path_format("%s:%d: %s.%s", entry->file, entry->line, entry->section, entry->key);
  if (entry->origin == FROM_OVERRIDE) return path_format("override %s.%s", entry->section, entry->key);
  return path_format("%s: %s.%s (%s by default)", entry->file, entry->section, entry->key, entry->value);
}

const char *entry_folder(const Case *spec, const Entry *entry) {
  return entry->origin == FROM_OVERRIDE ? "" : spec->folder.text;
}

void entry_record_error(const Entry *entry, const char *format, ...) {
  char message[ERROR_CAPACITY];
  va_list arguments;
  va_start(arguments, format);
  vsnprintf(message, sizeof message, format, arguments);
  va_end(arguments);
  error_record("%s%s%s", entry ? entry_place(entry).text : "", entry ? ": " : "", message);
}

CentraStatus case_require(const Case *spec, const char *section, const char *key, const char *help,
                          Entry **entry) {
  *entry = case_find(spec, section, key);
  REQUIRE(*entry, "%s: %s.%s is missing (%s); add '%s = ...' under [%s]", spec->name.text, section, key, help,
          key, section);
  return CENTRA_OK;
}

void case_drop_unused(Case *spec, Entry *entry, const char *reason) {
  if (!entry) return;
  if (entry->origin != FROM_DEFAULT)
    parallel_warn(spec->comm, "%s has no effect: %s", entry_place(entry).text, reason);
  case_remove(spec, entry);
}

CentraStatus case_refuse_new_run(const Case *spec, const Entry *entry, const char *reason) {
  REQUIRE_OF(entry, spec->resumed, "%s", reason);
  parallel_warn(spec->comm, "%s: %s", entry_place(entry).text, reason);
  return CENTRA_OK;
}
