#include "spectral/recovery/departures.h"

#include <math.h>

#include "base/number.h"

/* Keeps the runs with the largest changes, by falling size. */
static void close_run(Departures *departures) {
  if (!departures->in_run) return;
  departures->in_run = false;
  departures->places++;
  struct Run run = departures->run;
  for (int n = 0; n < COUNT_OF(departures->largest); n++) {
    struct Run held = departures->largest[n];
    if (fabs(run.change) <= fabs(held.change)) continue;
    departures->largest[n] = run;
    run = held;
  }
}

void departures_add(Departures *departures, double x, double change, double allowed) {
  if (!(fabs(change) > allowed)) {
    close_run(departures);
    return;
  }
  if (!departures->in_run) departures->run = (struct Run){x};
  departures->in_run = true;
  departures->count++;
  departures->run.to = x;
  if (fabs(change) > fabs(departures->run.change)) departures->run.change = change;
}

void departures_describe(Departures *departures, const char *cause, Text *notes) {
  close_run(departures);
  if (!departures->count) return;
  text_append(notes, "%s, which changed %d value%s:", cause, departures->count,
              departures->count > 1 ? "s" : "");
  int shown =
      departures->places < COUNT_OF(departures->largest) ? departures->places : COUNT_OF(departures->largest);
  for (int n = 0; n < shown; n++) {
    struct Run run = departures->largest[n];
    text_append(notes, "%s by up to %s at %s", n ? ";" : "", number_rounded(fabs(run.change), 3).text,
                number_rounded(run.from, 9).text);
    if (run.to != run.from) text_append(notes, " to %s", number_rounded(run.to, 9).text);
  }
  if (departures->places > shown)
    text_append(notes, "; by less in %d more places", departures->places - shown);
  text_append(notes, "\n");
}
