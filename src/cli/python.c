#include "cli/python.h"

#include <stdlib.h>
#include <unistd.h>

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

static CentraStatus unpack_package(const char *parent) {
  const Path folder = path_join(parent, "centra");
  TRY(folder_create(folder.text));
  for (const EmbeddedFile *file = embedded_scripts; file->name; file++) {
    const Path path = path_join(folder.text, file->name);
    FILE *stream;
    TRY(file_open(path.text, "w", &stream));
    fputs(file->text, stream);
    TRY(file_close(stream, path.text));
  }
  return CENTRA_OK;
}

static CentraStatus run_from(const char *python, const char *folder, const char *script,
                             Arguments arguments) {
  const char **words;
  Path program = {""};
  if (readlink("/proc/self/exe", program.text, sizeof program.text - 1) > 0)
    setenv("CENTRA_PROGRAM", program.text, 1);
  TRY(ALLOCATE(words, (size_t)arguments.count + 6));
  words[0] = python;
  words[1] = "-c";
  words[2] =
      "import sys, runpy; sys.path[0] = sys.argv.pop(1); "
      "runpy.run_module('centra.' + sys.argv.pop(1)[:-3], run_name='__main__')";
  words[3] = folder;
  words[4] = script;
  for (int n = 0; n < arguments.count; n++) words[5 + n] = arguments.words[n];
  const int outcome = process_run(words, NULL);
  free((void *)words);
  if (outcome < 0) return FAIL("%s did not run to its end", python);
  error_record("%s", "");
  return outcome <= CENTRA_BAD_INPUT ? (CentraStatus)outcome : CENTRA_FAILED;
}

CentraStatus python_run(const char *script, Arguments arguments) {
  const char *python = find_python();
  Path folder;
  if (!python) {
    return FAIL(
        "drawing needs Python 3 with h5py and Matplotlib (on Debian, python3-h5py and python3-matplotlib); "
        "install them, or set CENTRA_PYTHON to a Python that has them");
  }
  TRY(folder_create_scratch(&folder));
  CentraStatus status = unpack_package(folder.text);
  if (status == CENTRA_OK) status = run_from(python, folder.text, script, arguments);
  folder_remove_temporary(&folder);
  return status;
}
