/* Finds the jumps that stand out in the steps from one sample to the next: sharp ones, however close
 * together, and fronts that a scheme has smeared over several cells. */
#ifndef CENTRA_SPECTRAL_FRONTS_H
#define CENTRA_SPECTRAL_FRONTS_H

#include "spectral/samples/breaks.h"

/* Adds fronts of any width up to fronts_widest(). */
CentraStatus fronts_find(const Samples *samples, Breaks *breaks);

/* A first-order scheme smears a contact over a number of cells that grows as the root of their count. */
double fronts_widest(const Samples *samples);

#endif
