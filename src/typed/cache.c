#include "typed/cache.h"

#include <inttypes.h>
#include <stdlib.h>
#include <sys/utsname.h>

#include "base/embedded.h"
#include "base/files.h"
#include "base/hash.h"
#include "base/parallel.h"

enum { LARGEST_ENTRY = 1 << 28 };

static Path cache_folder(void) {
  const char *places[][2] = {{"CENTRA_CACHE", "."}, {"XDG_CACHE_HOME", "centra"}, {"HOME", ".cache/centra"}};
  for (int n = 0; n < COUNT_OF(places); n++) {
    const char *parent = getenv(places[n][0]);
    if (parent && *parent) return n ? path_join(parent, places[n][1]) : path_format("%s", parent);
  }
  return path_format(".centra-cache");
}

static uint64_t hash_sources(uint64_t hash, const Sources *sources) {
  const Text *texts[] = {&sources->unit, &sources->model, &sources->terms};
  const EmbeddedFile *lists[] = {embedded_headers, embedded_models};
  for (int n = 0; n < COUNT_OF(texts); n++) hash = hash_bytes(hash, texts[n]->data, texts[n]->length);
  for (int n = 0; n < COUNT_OF(lists); n++) {
    for (const EmbeddedFile *file = lists[n]; file->name; file++)
      hash = hash_bytes(hash, file->text, strlen(file->text));
  }
  return hash;
}

/* The compiler is no part of the name: a node without one must find the entry, and all give the same bits. */
static Path entry_path(const Sources *sources, CpuLevel level) {
  struct utsname system = {0};
  uname(&system);
  return path_join(cache_folder().text,
                   path_format("%016" PRIx64 "%016" PRIx64 "-%s-%s.so", hash_sources(1, sources),
                               hash_sources(2, sources), system.machine, cpu_level_names[level])
                       .text);
}

/* An entry ends with a hash of the rest, as loading a damaged library would crash. */
static bool read_entry(const char *path, Text *library) {
  uint64_t stored;
  if (file_read(path, LARGEST_ENTRY, library) != CENTRA_OK || library->length <= sizeof stored) return false;
  memcpy(&stored, library->data + library->length - sizeof stored, sizeof stored);
  return stored == hash_bytes(0, library->data, library->length - sizeof stored);
}

static CentraStatus write_entry(const char *path, Text *library) {
  uint64_t hash = hash_bytes(0, library->data, library->length);
  text_append_bytes(library, &hash, sizeof hash);
  TRY(text_status(library));
  Path folder = cache_folder(), own;
  TRY(folder_create(folder.text));
  TRY(folder_create_temporary(folder.text, &own));
  Path written = path_join(own.text, "entry");
  CentraStatus status = file_replace(written.text, library->data, library->length);
  if (status == CENTRA_OK && rename(written.text, path) != 0) status = FAIL_ON_FILE("write", path);
  folder_remove_temporary(&own);
  return status;
}

CentraStatus cache_obtain(const Sources *sources, CpuLevel level, Text *library) {
  Path path = entry_path(sources, level);
  if (read_entry(path.text, library)) return CENTRA_OK;
  bool missing;
  CentraStatus status = compiler_build(sources, level, library, &missing);
  if (status == CENTRA_OK && write_entry(path.text, library) != CENTRA_OK)
    parallel_warn(MPI_COMM_SELF,
                  "%s; the model will be compiled again next time, unless CENTRA_CACHE names a folder that "
                  "can be written",
                  error_message());
  if (!missing) return status;
  Path cause = path_format("%s", error_message());
  for (int lower = (int)level - 1; lower >= 0; lower--) {
    if (read_entry(entry_path(sources, (CpuLevel)lower).text, library)) return CENTRA_OK;
  }
  return REFUSE(
      "the model is not in the cache %s, and %s; on a node that has a compiler, run 'centra check' with the "
      "same "
      "case and overrides and with CENTRA_CPU=%s, or set CENTRA_CC",
      cache_folder().text, cause.text, cpu_level_names[level]);
}
