/* Finds what a misspelt name was meant to be. */
#ifndef CENTRA_BASE_NEAREST_H
#define CENTRA_BASE_NEAREST_H

/* Starts as {.word = ...}. */
typedef struct {
  const char *word;
  char best[128]; /* empty until something is offered */
  int distance;
  char offered[1024]; /* the candidates, separated by commas, as far as they fit */
} Nearest;

void nearest_offer(Nearest *nearest, const char *candidate);

#endif
