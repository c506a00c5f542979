/* The key that gives a field in a section, and the fields that need none. */
#include "problem/parts.h"

Path field_key(const Problem *problem, const char *prefix, int k) {
  return path_format("%s%s", prefix, problem->physics.kernels->info->fields[k]);
}

Entry *find_conserved_entry(const Problem *problem, const char *section, const char *prefix, int k) {
  if (!physics_has_second_name(&problem->physics, k)) return NULL;
  return case_find(problem->spec, section,
                   path_format("%s%s", prefix, physics_total_name(&problem->physics, k)).text);
}

Entry *find_field_entry(const Problem *problem, const char *section, const char *prefix, int k) {
  Entry *entry = case_find(problem->spec, section, field_key(problem, prefix, k).text),
        *other = find_conserved_entry(problem, section, prefix, k);
  return other && (!entry || other->origin > entry->origin) ? other : entry;
}

bool field_is_computed(const Problem *problem, int k) {
  return problem->model.kernels.potential && k >= problem->model.kernels.potential;
}
