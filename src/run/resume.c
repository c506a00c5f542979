#include "run/resume.h"

#include <stdlib.h>
#include <string.h>

#include "base/number.h"
#include "base/parallel.h"
#include "case/ini.h"
#include "io/folder.h"

static bool is_resumable(const Entry *entry) {
  const Section *section = sections;
  while (strcmp(section->name, entry->section) != 0) section++;
  const Key *key = key_find(entry->section, entry->key);
  return key ? key->resumable || (section->resumable && !key->fixed) : section->resumable;
}

/* The first entry of `spec` that defines the problem and that `other` does not hold too. */
static const Entry *first_difference(const Case *spec, const Case *other) {
  for (const Entry *entry = spec->entries; entry; entry = entry->next) {
    const Entry *match = case_find(other, entry->section, entry->key);
    if (!is_resumable(entry) && (!match || strcmp(match->value, entry->value) != 0)) return entry;
  }
  return NULL;
}

/* A job script may repeat the overrides of the first run, so those that change nothing pass. */
static CentraStatus check_overrides(const Case *saved, Case *spec) {
  const Entry *changed = first_difference(spec, saved);
  if (!changed) changed = first_difference(saved, spec);
  REQUIRE(!changed,
          "%s.%s cannot change when a run is resumed; only [time], [scheme], [diffusion], [output] "
          "without its fields, [checkpoint] and grid.patch can. To change the problem, start a new case from "
          "a snapshot, with "
          "initial.file",
          changed->section, changed->key);
  for (Entry *entry = spec->entries; entry; entry = entry->next) {
    if (is_resumable(entry) || entry->origin != FROM_OVERRIDE) continue;
    const Text *content = &case_find(saved, entry->section, entry->key)->content;
    if (content->data) text_append_bytes(&entry->content, content->data, content->length);
    TRY(text_status(&entry->content));
    entry->origin = FROM_FILE;
  }
  return CENTRA_OK;
}

static bool has_changed(const Case *saved, const Case *spec, const char *key) {
  const Entry *before = case_find(saved, "scheme", key), *now = case_find(spec, "scheme", key);
  return now && now->origin == FROM_OVERRIDE && !(before && same_word(before->value, now->value));
}

/* What Centra chose for the stored scheme need not suit another, so it chooses again. */
static void forget_choices(const Case *saved, Case *spec) {
  if (!has_changed(saved, spec, "name") && !has_changed(saved, spec, "order") &&
      !has_changed(saved, spec, "stepper"))
    return;
  for (Entry *entry = spec->entries, *next; entry; entry = next) {
    next = entry->next;
    if (entry->origin == FROM_DEFAULT) case_remove(spec, entry);
  }
}

static CentraStatus amend_case(const Restart *restart, const char *const *overrides, Case **spec) {
  TRY(case_copy(restart->spec, spec));
  /* The folder may have moved, and leave to overwrite was for the first run's folder alone. */
  Path folder = path_folder(restart->path.text);
  TRY(case_add(*spec, (Entry){"output", "dir", folder.text, FROM_OVERRIDE}));
  TRY(ini_override(*spec, "output.overwrite=no"));
  for (; overrides && *overrides; overrides++) TRY(ini_override(*spec, *overrides));
  forget_choices(restart->spec, *spec);
  return check_overrides(restart->spec, *spec);
}

/* A stored case names its scheme. One that this version lacks gives the row that ends the table. */
static const CentraSchemeTraits *scheme_named(const Case *spec) {
  const CentraSchemeTraits *traits = centra_schemes;
  while (traits->name && !same_word(traits->name, case_find(spec, "scheme", "name")->value)) traits++;
  return traits;
}

static CentraStatus check_fit(const Restart *restart, const Problem *problem) {
  const double time = restart->clock.time, end = problem->settings.end;
  const CentraSchemeTraits *traits = problem->scheme.traits, *earlier = scheme_named(restart->spec);
  const Entry *name = case_find(problem->spec, "scheme", "name");
  REQUIRE_OF(case_find(problem->spec, "time", "end"),
             end > time || (end == time && time == restart_last_snapshot_time(restart)),
             "%s is out of range; the checkpoint is at t = %s", EXACT(end), EXACT(time));
  const Entry *patch = case_find(problem->spec, "grid", "patch"),
              *stored = case_find(restart->spec, "grid", "patch");
  REQUIRE(!problem->physics.refined || strcmp(patch ? patch->value : "", stored ? stored->value : "") == 0,
          "grid.patch cannot change when a refined run is resumed");
  REQUIRE_OF(name, traits->staggered || !restart->staggered,
             "the checkpoint is on the staggered grid, which only a staggered scheme can leave");
  REQUIRE_OF(name, traits->basis == earlier->basis,
             "the checkpoint is of %s, whose grid differs from that of %s", earlier->name, traits->name);
  return CENTRA_OK;
}

static CentraStatus rebuild(const Restart *restart, const char *const *overrides, Run **run) {
  Case *spec = NULL;
  CentraStatus status = parallel_agree(restart->spec->comm, amend_case(restart, overrides, &spec));
  if (status == CENTRA_OK) status = run_read(spec, run);
  case_destroy(spec);
  if (status == CENTRA_OK) status = run_allocate(*run);
  if (status == CENTRA_OK && restart->clock.start_replaced) status = problem_forget_start(&(*run)->problem);
  return status == CENTRA_OK ? check_fit(restart, &(*run)->problem) : status;
}

/* *unusable says whether it was the file that was at fault, so that an older one may do. */
static CentraStatus resume_file(MPI_Comm comm, const char *path, const char *const *overrides, Run **run,
                                bool *unusable) {
  Restart restart;
  CentraStatus status = restart_open(comm, path, &restart);
  *unusable = status == CENTRA_BAD_INPUT;
  if (status == CENTRA_OK) status = rebuild(&restart, overrides, run);
  if (status == CENTRA_OK) {
    status = restart_restore(&restart, &(*run)->problem, &(*run)->solver);
    *unusable = status == CENTRA_BAD_INPUT;
  }
  if (status == CENTRA_OK) status = run_go_on(*run, &restart);
  restart_free(&restart);
  return status;
}

/* Leaves the listing empty if `source` is a file. */
static CentraStatus list_checkpoints(const char *source, Listing *listing) {
  REQUIRE(file_exists(source), "there is no folder or checkpoint %s", source);
  if (!is_folder(source)) return CENTRA_OK;
  TRY(folder_list(source, CHECKPOINT_FILES, listing));
  REQUIRE(listing->count,
          "the folder %s holds no checkpoint; start again with 'centra run' and output.overwrite=yes",
          source);
  return CENTRA_OK;
}

static CentraStatus resume_newest(MPI_Comm comm, const char *source, Listing listing,
                                  const char *const *overrides, Run **run) {
  bool unusable;
  MPI_Bcast(&listing.count, 1, MPI_INT, 0, comm);
  if (!listing.count) return resume_file(comm, source, overrides, run, &unusable);
  for (int n = listing.count - 1;; n--) {
    long step = listing.numbers ? listing.numbers[n] : 0;
    MPI_Bcast(&step, 1, MPI_LONG, 0, comm);
    CentraStatus status =
        resume_file(comm, numbered_path(source, CHECKPOINT_FILES, step).text, overrides, run, &unusable);
    if (!unusable) return status;
    REQUIRE(n > 0, "%s; the folder holds no older checkpoint", error_message());
    parallel_warn(comm, "%s; falling back to an older checkpoint", error_message());
    run_destroy(*run);
    *run = NULL;
  }
}

CentraStatus run_resume(MPI_Comm comm, const char *source, const char *const *overrides, Run **run) {
  Listing listing = {0};
  *run = NULL;
  CentraStatus status = ON_ROOT(comm, list_checkpoints(source, &listing));
  if (status == CENTRA_OK) status = resume_newest(comm, source, listing, overrides, run);
  free(listing.numbers);
  return status;
}
