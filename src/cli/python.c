#include "cli/python.h"

#include <stdlib.h>

#include "base/embedded.h"
#include "base/process.h"

/* -c puts the working folder on the path, where a user's file could pass for a library. */
#define PREAMBLE "import sys; del sys.path[0]; "

/* Debian's packages belong to /usr/bin/python3, which may not be first on PATH. */
static const char *find_python(void) {
  const char *candidates[] = {getenv("CENTRA_PYTHON"), "python3", "/usr/bin/python3"};
  for (int n = 0; n < COUNT_OF(candidates); n++) {
    const char *probe[] = {candidates[n], "-c", PREAMBLE "import h5py, matplotlib", NULL};
    if (candidates[n] && process_run(probe, "/dev/null") == 0) return candidates[n];
  }
  return NULL;
}

CentraStatus python_run(const char *script, Arguments arguments) {
  const char *python = find_python(), **words;
  if (!python) {
    return FAIL(
        "drawing needs Python 3 with h5py and Matplotlib (on Debian, python3-h5py and python3-matplotlib); "
        "install them, or set CENTRA_PYTHON to a Python that has them");
  }
  TRY(ALLOCATE(words, (size_t)arguments.count + 5));
  words[0] = python;
  words[1] = "-c";
  words[2] = PREAMBLE "exec(sys.argv.pop(1))";
  words[3] = embedded_text(embedded_scripts, script);
  for (int n = 0; n < arguments.count; n++) words[4 + n] = arguments.words[n];
  int outcome = process_run(words, NULL);
  free((void *)words);
  if (outcome < 0) return FAIL("%s did not run to its end", python);
  error_record("%s", "");
  return outcome <= CENTRA_BAD_INPUT ? (CentraStatus)outcome : CENTRA_FAILED;
}
