#include "implicit/module.h"

#include <dlfcn.h>
#include <stdlib.h>
#include <string.h>

#include "base/parallel.h"

static struct {
  int count;
  char **words;
} options;

void module_set_options(int count, char **words) {
  options.count = count;
  options.words = words;
}

bool module_has_options(void) { return options.count > 0; }

static bool may_hold(const char *text, const char *prefix) {
  return text && (strcasestr(text, prefix) || strcasestr(text, "-options_file"));
}

bool module_may_have_option(const char *prefix) {
  bool found = may_hold(getenv("PETSC_OPTIONS"), prefix);
  for (int n = 0; n < options.count; n++) found |= may_hold(options.words[n], prefix);
  return found;
}

/* The run path of the program or library leads to the module. */
CentraStatus module_open(const Backend **backend) {
  void *handle = dlopen("libcentra_petsc.so", RTLD_NOW | RTLD_LOCAL);
  REQUIRE(handle,
          "this needs PETSc, and its module does not load: %s. Build Centra with PETSc (on Debian, "
          "libpetsc-real-dev)",
          dlerror());
  *backend = dlsym(handle, "centra_backend");
  REQUIRE(*backend && (*backend)->version == BACKEND_VERSION,
          "libcentra_petsc.so belongs to another version of Centra");
  return CENTRA_OK;
}

CentraStatus module_start(MPI_Comm comm, const Backend **backend) {
  TRY(parallel_agree(comm, module_open(backend)));
  if (!*backend) return CENTRA_FAILED;
  return parallel_agree(comm, (*backend)->start(comm, options.count, options.words)
                                  ? CENTRA_OK
                                  : REFUSE("PETSc does not start: %s", (*backend)->message()));
}
