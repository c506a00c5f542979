#include "typed/loader.h"

#include <dlfcn.h>
#include <string.h>
#include <unistd.h>

#include "base/files.h"
#include "base/parallel.h"
#include "formula/emit.h"
#include "typed/cache.h"

/* From memory, so that the ranks need no shared folder, nor one that may hold programs. The
 * descriptor stays open, as dlopen() would take a later library of the same name for this one. */
CentraStatus loader_open(const Text *library, Loaded *loaded) {
  const int descriptor = file_in_memory(library->data, library->length);
  if (descriptor < 0) return FAIL_ON_FILE("make room for", "the compiled model");
  void *handle = dlopen(path_of_descriptor(descriptor).text, RTLD_NOW | RTLD_LOCAL);
  if (!handle) {
    close(descriptor);
    return REFUSE("cannot load the compiled model: %s", dlerror());
  }
  *loaded = (Loaded){dlsym(handle, "centra_kernels"), handle, descriptor};
  REQUIRE(loaded->kernels,
          "the file is not a Centra model; its last line must be #include <centra/kernels.h>");
  REQUIRE(loaded->kernels->table_version >= 1 && loaded->kernels->table_version <= CENTRA_TABLE_VERSION,
          "the library was compiled for another version of Centra; compile it again, or give its C file");
  return CENTRA_OK;
}

static bool loads(const Text *library) {
  Loaded loaded = {0};
  const CentraStatus status = loader_open(library, &loaded);
  loader_close(&loaded);
  return status == CENTRA_OK;
}

CentraStatus loader_compile(MPI_Comm comm, const Sources *sources, Loaded *loaded) {
  CpuLevel own = CPU_GENERIC;
  TRY(parallel_agree(comm, cpu_level(&own)));
  int level = (int)own;
  MPI_Allreduce(MPI_IN_PLACE, &level, 1, MPI_INT, MPI_MIN, comm);
  Text library = {0};
  CentraStatus status = ON_ROOT(comm, cache_obtain(sources, (CpuLevel)level, loads, &library));
  if (status == CENTRA_OK) status = parallel_share_text(comm, &library);
  if (status == CENTRA_OK) status = parallel_agree(comm, loader_open(&library, loaded));
  text_free(&library);
  double *const *room = status == CENTRA_OK ? dlsym(loaded->handle, NUMBERS_SYMBOL) : NULL;
  if (room) memcpy(*room, sources->numbers.data, sources->numbers.length);
  return status;
}

void loader_connect(const Loaded *loaded, const Lookup *const *lookups) {
  const Lookup *const **list = dlsym(loaded->handle, LOOKUPS_SYMBOL);
  if (list) *list = lookups;
}

void loader_close(Loaded *loaded) {
  if (loaded->handle) {
    dlclose(loaded->handle);
    close(loaded->descriptor);
  }
  *loaded = (Loaded){0};
}
