/* Hands over to plot.py, under the first Python that has its libraries. */
#include <fcntl.h>
#include <stdlib.h>
#include <string.h>
#include <sys/wait.h>
#include <unistd.h>

#include "base/embedded.h"
#include "cli/command.h"

static bool has_libraries(const char *python) {
  pid_t child = fork();
  if (child == 0) {
    dup2(open("/dev/null", O_WRONLY), STDERR_FILENO);
    execlp(python, python, "-c", "import sys; del sys.path[0]; import h5py, matplotlib", (char *)NULL);
    _exit(1);
  }
  int outcome = 1;
  return child > 0 && waitpid(child, &outcome, 0) == child && outcome == 0;
}

static CentraStatus execute(Arguments arguments) {
  /* Debian's packages belong to /usr/bin/python3, which may not be first on PATH. */
  const char *candidates[] = {getenv("CENTRA_PYTHON"), "python3", "/usr/bin/python3"}, *python = NULL;
  for (int n = 0; n < COUNT_OF(candidates) && !python; n++) {
    if (candidates[n] && has_libraries(candidates[n])) python = candidates[n];
  }
  if (!python) {
    return FAIL(
        "plotting needs Python 3 with h5py and Matplotlib (on Debian, python3-h5py and python3-matplotlib); "
        "install them, or set CENTRA_PYTHON to a Python that has them");
  }
  const char **words;
  TRY(ALLOCATE(words, (size_t)arguments.count + 5));
  words[0] = python;
  words[1] = "-c";
  /* -c puts the working folder on the path, where a user's file could pass for a library. */
  words[2] = "import sys; del sys.path[0]; exec(compile(sys.argv.pop(1), 'plot.py', 'exec'))";
  words[3] = embedded_scripts[0].text;
  for (int n = 0; n < arguments.count; n++) words[4 + n] = arguments.words[n];
  execvp(python, (char *const *)words);
  free((void *)words);
  return FAIL_ON_FILE("start", python);
}

const Command plot_command = {
    .name = "plot",
    .usage = "DIR|SNAPSHOT [options]",
    .summary = "draw a snapshot, or a film of a run",
    .execute = execute,
};
