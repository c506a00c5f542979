/* Checks recovered values against the data, so that no feature goes without a word. */
#ifndef CENTRA_SPECTRAL_DEPARTURES_H
#define CENTRA_SPECTRAL_DEPARTURES_H

#include "base/text.h"

/* Starts as {0}. */
typedef struct {
  int count;  /* of the points that depart */
  int places; /* how many runs of neighbouring points they form */
  bool in_run;
  struct Run {
    double from, to, change;
  } run, largest[4];
} Departures;

/* Takes each point in turn. `change` is the recovered value less that of the data. */
void departures_add(Departures *departures, double x, double change, double allowed);

/* Appends a line if any point departs. `cause` says what recovery did. */
void departures_describe(Departures *departures, const char *cause, Text *notes);

#endif
