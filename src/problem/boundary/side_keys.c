/* Finds the entries of [boundary] that concern a side. */
#include "case/settings.h"
#include "problem/parts.h"

const char *const side_prefixes[] = {"left.", "right.", "bottom.", "top.", "all."};

Entry *side_kind_entry(const Case *spec, int axis, int end) {
  Entry *entry = case_find(spec, "boundary", side_names[axis][end]);
  return entry ? entry : case_find(spec, "boundary", "all");
}

Entry *side_entry(const Problem *problem, int side, const char *name) {
  return case_find(problem->spec, "boundary", path_format("%s%s", side_prefixes[side], name).text);
}

Entry *side_typed_entry(const Problem *problem, int side, const char *name) {
  Entry *own = side_entry(problem, side, name), *shared = side_entry(problem, ALL_SIDES, name);
  const bool copied = own && shared && own->origin == shared->origin && own->line == shared->line &&
                      strcmp(own->value, shared->value) == 0;
  return copied ? shared : own;
}
