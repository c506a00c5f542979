/* The [initial] section: formulas, arrays in a file, or some of each. */
#include <math.h>
#include <string.h>

#include "base/number.h"
#include "base/parallel.h"
#include "io/snapshot.h"
#include "problem/parts.h"

CentraStatus read_initial(Problem *problem) {
  Case *spec = problem->spec;
  const Entry *file = case_find(spec, "initial", "file");
  TRY(check_field_keys(problem, "initial"));
  for (int k = 0; k < problem->physics.kernels->vars; k++) {
    Entry *entry = find_field_entry(problem, "initial", "", k);
    if (!file)
      TRY(case_require(spec, "initial", problem->physics.kernels->info->fields[k], "a field of the model",
                       &entry));
    /* A file on the command line takes the place of the case's formulas. */
    if (file && entry && entry->origin < file->origin) case_remove(spec, entry);
  }
  return read_field_formulas(problem, "initial", "", &problem->initial);
}

static void warn_of_another_domain(const Problem *problem, const Snapshot *snapshot, const char *path) {
  const GridShape *shape = &problem->grid.shape;
  for (int axis = 0; axis < shape->dim; axis++) {
    double mismatch =
        fabs(snapshot->lower[axis] - shape->lower[axis]) + fabs(snapshot->upper[axis] - shape->upper[axis]);
    if (mismatch > 1e-9 * (shape->upper[axis] - shape->lower[axis]))
      parallel_warn(problem->comm, "%c spans %s to %s in %s; its values are moved onto the case's domain",
                    "xy"[axis], BRIEF(snapshot->lower[axis]), BRIEF(snapshot->upper[axis]), path);
  }
}

static CentraStatus read_arrays(const Problem *problem, const Snapshot *snapshot, const char *path,
                                Field *fields) {
  for (int k = 0; k < fields->vars; k++) {
    const char *name = problem->physics.kernels->info->fields[k];
    if (find_field_entry(problem, "initial", "", k)) continue;
    REQUIRE(snapshot_has_field(snapshot, name),
            "%s has no array '%s'; add one, or a formula for it under [initial]", path, name);
    TRY(snapshot_read_block(snapshot, name, fields, k));
  }
  warn_of_another_domain(problem, snapshot, path);
  return CENTRA_OK;
}

static CentraStatus read_file(const Problem *problem, const Entry *entry, Field *fields) {
  Path path = entry_path(problem->spec, entry);
  Snapshot snapshot;
  CentraStatus status = snapshot_open(path.text, &snapshot);
  if (status == CENTRA_OK) status = read_arrays(problem, &snapshot, path.text, fields);
  snapshot_close(&snapshot);
  return status == CENTRA_OK ? status : REFUSE_ENTRY(entry, "%s", error_message());
}

/* Messages about a state open with the field, as in "pressure p is -1"; find that field's entry. */
static const Entry *blame_field(const Problem *problem) {
  const char *message = error_message(), *verb = strstr(message, " is ");
  EACH_ENTRY(entry, problem->spec, "initial") {
    const char *name = verb ? verb - strlen(entry->key) : NULL;
    if (name && name >= message && (name == message || name[-1] == ' ') && starts_with_word(name, entry->key))
      return entry;
  }
  return case_find(problem->spec, "initial", "file");
}

CentraStatus problem_fill_initial(const Problem *problem, Field *state) {
  const Entry *file = case_find(problem->spec, "initial", "file");
  if (file) TRY(parallel_agree(problem->comm, read_file(problem, file, state)));
  sampler_fill(&problem->initial, 0, state);
  if (field_check(state, &problem->physics, 0) == CENTRA_OK) return CENTRA_OK;
  const Entry *entry = blame_field(problem);
  return REFUSE("%s: the initial data are not admissible: %s",
                (entry ? entry_place(entry) : problem->spec->name).text, error_message());
}
