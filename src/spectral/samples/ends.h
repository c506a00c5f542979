/* Decides whether samples are periodic, and whether the last one repeats the first. */
#ifndef CENTRA_SPECTRAL_ENDS_H
#define CENTRA_SPECTRAL_ENDS_H

#include <centra/spectral.h>

#include "spectral/samples/samples.h"

/* Of the spacing: how far a printed x may be from its place. */
#define SPACING_TOLERANCE 0.01

typedef struct {
  double first, last; /* the x of these two samples */
  CentraEnds ends;
  double period; /* 0 if it is not known */
  bool cells;    /* none of which is a repeat */
} Sampling;

/* The centres of equal cells. */
static inline Sampling sampling_of_cells(int count, const double domain[2], CentraEnds ends) {
  double length = domain[1] - domain[0], half = length / count / 2;
  return (Sampling){domain[0] + half, domain[1] - half, ends, ends == CENTRA_ENDS_PERIODIC ? length : 0,
                    true};
}

typedef enum {
  DOUBT_NONE,
  DOUBT_REPEAT,  /* the last sample is left out, though it may be no repeat */
  DOUBT_WRAP,    /* the ends differ, and only the span says that this is a jump */
  DOUBT_INTERVAL /* the ends differ, though the span looks like a period */
} Doubt;

/* Sets `periodic` and `wraps`, and takes a repeat off the count. */
CentraStatus ends_decide(Sampling sampling, Samples *samples, Doubt *doubt);

#endif
