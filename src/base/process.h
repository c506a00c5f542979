#ifndef CENTRA_BASE_PROCESS_H
#define CENTRA_BASE_PROCESS_H

enum { PROCESS_NOT_STARTED = -1, PROCESS_KILLED = -2 };

/* Runs a program, with no shell, and returns its exit status or one of the above. `words` ends
 * with NULL. Both output streams go to the file `log`, unless that is NULL. */
int process_run(const char *const *words, const char *log);

#endif
