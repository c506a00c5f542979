#include "base/process.h"

#include <errno.h>
#include <fcntl.h>
#include <spawn.h>
#include <sys/wait.h>
#include <unistd.h>

/* posix_spawn, because fork is not safe with some MPI transports. */
int process_run(const char *const *words, const char *log) {
  posix_spawn_file_actions_t actions;
  posix_spawn_file_actions_init(&actions);
  if (log) {
    posix_spawn_file_actions_addopen(&actions, STDOUT_FILENO, log, O_WRONLY | O_CREAT | O_TRUNC, 0666);
    posix_spawn_file_actions_adddup2(&actions, STDOUT_FILENO, STDERR_FILENO);
  }
  pid_t child;
  int failure = posix_spawnp(&child, words[0], &actions, NULL, (char *const *)words, environ), outcome;
  posix_spawn_file_actions_destroy(&actions);
  if (failure) return PROCESS_NOT_STARTED;
  while (waitpid(child, &outcome, 0) < 0) {
    if (errno != EINTR) return PROCESS_KILLED;
  }
  return WIFEXITED(outcome) ? WEXITSTATUS(outcome) : PROCESS_KILLED;
}
