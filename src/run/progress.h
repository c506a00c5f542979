/* Progress on standard output: one line redrawn on a terminal, occasional plain lines in a log. */
#ifndef CENTRA_RUN_PROGRESS_H
#define CENTRA_RUN_PROGRESS_H

#include "stepping/clock.h"

typedef struct {
  bool enabled, on_terminal, line_open;
  bool frequent;               /* also for a program that reads the lines, as the Python package does */
  double started, next_report; /* on the wall clock */
  double start_time, end_time; /* of the solution */
} Progress;

Progress progress_start(bool enabled, double start_time, double end_time);
void progress_update(Progress *progress, const Clock *clock);
/* Clears the redrawn line, so that other text can follow. */
void progress_clear(Progress *progress);
void progress_say(Progress *progress, const char *format, ...) PRINTF_LIKE(2);

#endif
