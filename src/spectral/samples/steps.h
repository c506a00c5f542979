/* Finds the jumps that noise hides from any two neighbouring samples, in ever longer windows. */
#ifndef CENTRA_SPECTRAL_STEPS_H
#define CENTRA_SPECTRAL_STEPS_H

#include "spectral/samples/breaks.h"

/* Adds jumps, and fronts of any width, between the breaks that are known. */
CentraStatus steps_find(const Samples *samples, Breaks *breaks);

/* Measures each jump anew, where noise matters, by one fit across it. */
CentraStatus steps_measure(const Samples *samples, Breaks *breaks);

#endif
