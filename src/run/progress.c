#include "run/progress.h"

#include <math.h>
#include <stdarg.h>
#include <stdlib.h>
#include <unistd.h>

#include "base/files.h"
#include "base/number.h"

static const double REDRAW_SECONDS = 0.2;
/* In a log, the gap between lines grows with the run between these bounds. */
static const double LEAST_GAP_SECONDS = 5, MOST_GAP_SECONDS = 600;

/* mpirun gives its ranks a terminal even when its own output goes to a file, so look at mpirun's. */
static bool writes_to_terminal(void) {
  if (!isatty(STDOUT_FILENO)) return false;
  if (!getenv("OMPI_COMM_WORLD_SIZE")) return true;
  char target[64] = "";
  if (readlink(path_format("/proc/%d/fd/1", getppid()).text, target, sizeof target - 1) < 0) return false;
  return starts_with_word(target, "/dev/pts/") || starts_with_word(target, "/dev/tty");
}

Progress progress_start(bool enabled, double start_time, double end_time) {
  Progress progress = {enabled, enabled && writes_to_terminal(), .started = MPI_Wtime(),
                       .start_time = start_time, .end_time = end_time};
  progress.frequent = progress.on_terminal || getenv("CENTRA_FREQUENT_PROGRESS");
  progress.next_report = progress.started + (progress.frequent ? 0 : LEAST_GAP_SECONDS);
  return progress;
}

void progress_update(Progress *progress, const Clock *clock) {
  double now = MPI_Wtime(), elapsed = now - progress->started;
  if (!progress->enabled || now < progress->next_report) return;
  progress->next_report =
      now +
      (progress->frequent ? REDRAW_SECONDS : fmin(fmax(elapsed / 2, LEAST_GAP_SECONDS), MOST_GAP_SECONDS));
  long left =
      lround(fmin(elapsed * (progress->end_time - clock->time) / (clock->time - progress->start_time), 1e9));
  printf("%s%3d%%  t = %-9s  step %ld  dt = %-8s  %ld:%02ld:%02ld left%s", progress->on_terminal ? "\r" : "",
         (int)(100 * clock->time / progress->end_time), number_rounded(clock->time, 5).text, clock->step,
         number_rounded(clock->dt, 3).text, left / 3600, left / 60 % 60, left % 60,
         progress->on_terminal ? "\033[K" : "\n");
  fflush(stdout);
  progress->line_open = progress->on_terminal;
}

void progress_clear(Progress *progress) {
  if (!progress->line_open) return;
  fputs("\r\033[K", stdout);
  fflush(stdout);
  progress->line_open = false;
}

void progress_say(Progress *progress, const char *format, ...) {
  if (!progress->enabled) return;
  progress_clear(progress);
  va_list arguments;
  va_start(arguments, format);
  vprintf(format, arguments);
  va_end(arguments);
  putchar('\n');
  fflush(stdout);
}
