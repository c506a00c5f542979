/* Watches for reasons to write a checkpoint or to stop: signals, a STOP file and the wall clock. */
#ifndef CENTRA_RUN_WATCH_H
#define CENTRA_RUN_WATCH_H

#include "base/files.h"
#include "case/keys.h"

/* Of the requests of all ranks, the greatest is served. */
typedef enum { REQUEST_NONE, REQUEST_CHECKPOINT, STOP_FOR_WALLTIME, STOP_FOR_FILE, STOP_FOR_SIGNAL } Request;

/* Times are in seconds on the wall clock. */
typedef struct {
  const Settings *settings;
  bool on_root;
  double started, last_poll, next_look, last_checkpoint;
  double longest_step, longest_write;
} Watch;

/* For the program, as a library must leave signals alone. SIGUSR2 then asks for a checkpoint, and
 * SIGUSR1, SIGTERM and SIGINT for a stop. time.walltime counts from this call. */
void watch_process(void);

/* Without watch_process(), time.walltime counts from this call. */
Watch watch_start(const Settings *settings, bool on_root);
/* This rank's request; call it once before each step. */
Request watch_poll(Watch *watch);
/* Tells it how long some output took. */
void watch_written(Watch *watch, double seconds, bool checkpoint);
/* Withdraws the request once it has been served, and says where it came from. */
const char *watch_served(Watch *watch, Request request);

#endif
