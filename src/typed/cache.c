#include "typed/cache.h"

#include <fcntl.h>
#include <inttypes.h>
#include <stdlib.h>
#include <sys/stat.h>
#include <sys/utsname.h>
#include <unistd.h>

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

/* It takes milliseconds, which a process that makes many small runs should spend once. */
static uint64_t hash_embedded_files(void) {
  static _Thread_local uint64_t hash;
  const EmbeddedFile *lists[] = {embedded_headers, embedded_models};
  if (hash) return hash;
  for (int n = 0; n < COUNT_OF(lists); n++) {
    for (const EmbeddedFile *file = lists[n]; file->name; file++)
      hash = hash_bytes(hash, file->text, strlen(file->text));
  }
  return hash;
}

static uint64_t hash_sources(uint64_t hash, const Sources *sources) {
  const Text *texts[] = {&sources->unit, &sources->model, &sources->terms};
  for (int n = 0; n < COUNT_OF(texts); n++) hash = hash_bytes(hash, texts[n]->data, texts[n]->length);
  return hash_word(hash ^ hash_embedded_files());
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

/* An entry ends with a hash of its name and the rest. Loading a damaged library would crash, and a renamed
 * one is another model. */
static uint64_t seal_of(const char *path, const Text *library, size_t length) {
  return hash_bytes(hash_bytes(0, path_name(path), strlen(path_name(path))), library->data, length);
}

/* An entry is code, which would run with this user's rights. */
static bool is_trusted(int descriptor, const char *path) {
  const char *shared = getenv("CENTRA_CACHE_SHARED");
  struct stat file, folder;
  if (shared && same_word(shared, "yes")) return true;
  return fstat(descriptor, &file) == 0 && file.st_uid == geteuid() && !(file.st_mode & (S_IWGRP | S_IWOTH)) &&
         stat(path_folder(path).text, &folder) == 0 &&
         (!(folder.st_mode & S_IWOTH) || folder.st_mode & S_ISVTX);
}

/* The file that is read is the one that was looked at, whatever happens to its name. */
static bool read_entry(const char *path, LibraryTest *loads, Text *library) {
  const int descriptor = open(path, O_RDONLY | O_CLOEXEC | O_NONBLOCK);
  uint64_t stored;
  if (descriptor < 0) return false;
  const bool trusted = is_trusted(descriptor, path),
             whole = trusted &&
                     file_read(path_of_descriptor(descriptor).text, LARGEST_ENTRY, library) == CENTRA_OK;
  close(descriptor);
  if (!trusted)
    parallel_warn(
        MPI_COMM_SELF,
        "another user could have written %s, so it is not loaded; set CENTRA_CACHE to a folder of your own, "
        "or CENTRA_CACHE_SHARED=yes to trust this one",
        path);
  if (!whole || library->length <= sizeof stored) return false;
  memcpy(&stored, library->data + library->length - sizeof stored, sizeof stored);
  return stored == seal_of(path, library, library->length - sizeof stored) && loads(library);
}

static CentraStatus write_entry(const char *path, Text *library) {
  const uint64_t seal = seal_of(path, library, library->length);
  text_append_bytes(library, &seal, sizeof seal);
  TRY(text_status(library));
  Path folder = cache_folder(), own;
  const bool fresh = !is_folder(folder.text);
  struct stat info;
  TRY(folder_create(folder.text));
  if (fresh && stat(folder.text, &info) == 0) chmod(folder.text, info.st_mode & ~(mode_t)S_IWOTH);
  TRY(folder_create_temporary(folder.text, &own));
  Path written = path_join(own.text, "entry");
  CentraStatus status = file_replace(written.text, library->data, library->length);
  if (status == CENTRA_OK && (stat(written.text, &info) != 0 ||
                              chmod(written.text, info.st_mode & ~(mode_t)(S_IWGRP | S_IWOTH)) != 0 ||
                              rename(written.text, path) != 0))
    status = FAIL_ON_FILE("write", path);
  folder_remove_temporary(&own);
  return status;
}

CentraStatus cache_obtain(const Sources *sources, CpuLevel level, LibraryTest *loads, Text *library) {
  Path path = entry_path(sources, level);
  if (read_entry(path.text, loads, library)) return CENTRA_OK;
  bool missing;
  const CentraStatus status = compiler_build(sources, level, library, &missing);
  if (status == CENTRA_OK && write_entry(path.text, library) != CENTRA_OK)
    parallel_warn(MPI_COMM_SELF,
                  "%s; the model will be compiled again next time, unless CENTRA_CACHE names a folder that "
                  "can be written",
                  error_message());
  if (status == CENTRA_OK) return status;
  const Path cause = path_format("%s", error_message());
  for (int lower = (int)level - 1; lower >= 0; lower--) {
    if (read_entry(entry_path(sources, (CpuLevel)lower).text, loads, library)) return CENTRA_OK;
  }
  if (!missing) return error_record("%s", cause.text), status;
  return REFUSE(
      "the model is not in the cache %s, and %s; on a node that has a compiler, run 'centra check' with the "
      "same case and overrides and with CENTRA_CPU=%s, or set CENTRA_CC",
      cache_folder().text, cause.text, cpu_level_names[level]);
}
