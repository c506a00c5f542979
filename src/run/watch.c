#include "run/watch.h"

#include <math.h>
#include <signal.h>
#include <time.h>
#include <unistd.h>

#include "io/folder.h"

/* Looking for a file at every step would load a shared file system. */
static const double LOOK_SECONDS = 0.1;

static volatile sig_atomic_t stop_signalled, checkpoint_signalled;
static double process_started;

static double now(void) {
  struct timespec time;
  clock_gettime(CLOCK_MONOTONIC, &time);
  return (double)time.tv_sec + 1e-9 * (double)time.tv_nsec;
}

static void note_signal(int number) { *(number == SIGUSR2 ? &checkpoint_signalled : &stop_signalled) = 1; }

void watch_process(void) {
  process_started = now();
  const int numbers[] = {SIGUSR1, SIGUSR2, SIGTERM, SIGINT};
  for (int n = 0; n < COUNT_OF(numbers); n++) {
    /* A second Ctrl-C ends the program at once. */
    struct sigaction action = {.sa_handler = note_signal, .sa_flags = SA_RESTART};
    if (numbers[n] == SIGINT) action.sa_flags |= (int)SA_RESETHAND;
    sigaction(numbers[n], &action, NULL);
  }
}

Watch watch_start(const Settings *settings, bool on_root) {
  return (Watch){settings, on_root, .started = process_started > 0 ? process_started : now(),
                 .last_poll = now(), .last_checkpoint = now()};
}

/* A request is served after the step that carries it, so two more steps and their output may pass. */
static bool is_out_of_time(const Watch *watch, double time) {
  double limit = watch->settings->walltime;
  double margin = 3 * watch->longest_step + 3 * watch->longest_write + fmin(0.05 * limit, 10);
  return limit > 0 && time - watch->started + margin >= limit;
}

static Request poll_root(Watch *watch) {
  double time = now();
  watch->longest_step = fmax(watch->longest_step, time - watch->last_poll);
  watch->last_poll = time;
  if (watch->settings->folder && time >= watch->next_look) {
    watch->next_look = time + LOOK_SECONDS;
    if (file_exists(path_join(watch->settings->folder, STOP_FILE).text)) return STOP_FOR_FILE;
  }
  if (is_out_of_time(watch, time)) return STOP_FOR_WALLTIME;
  return time - watch->last_checkpoint >= 60 * watch->settings->checkpoint_minutes ? REQUEST_CHECKPOINT
                                                                                   : REQUEST_NONE;
}

Request watch_poll(Watch *watch) {
  if (stop_signalled) return STOP_FOR_SIGNAL;
  Request request = watch->on_root ? poll_root(watch) : REQUEST_NONE;
  return request == REQUEST_NONE && checkpoint_signalled ? REQUEST_CHECKPOINT : request;
}

void watch_written(Watch *watch, double seconds, bool checkpoint) {
  watch->longest_write = fmax(watch->longest_write, seconds);
  watch->last_poll += seconds;
  if (checkpoint) watch->last_checkpoint = now();
}

const char *watch_served(Watch *watch, Request request) {
  checkpoint_signalled = 0;
  if (request == STOP_FOR_FILE && watch->on_root) unlink(path_join(watch->settings->folder, STOP_FILE).text);
  return request == STOP_FOR_SIGNAL ? "on a signal"
         : request == STOP_FOR_FILE ? "on finding a STOP file"
                                    : "ahead of time.walltime";
}
