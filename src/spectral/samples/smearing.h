/* Tells the fronts that are smeared jumps from those that are steep but smooth. */
#ifndef CENTRA_SPECTRAL_SMEARING_H
#define CENTRA_SPECTRAL_SMEARING_H

#include "spectral/samples/breaks.h"

/* Removes the smooth fronts, counting the doubtful ones, and the jumps that are too small to list. */
void smearing_sift(const Samples *samples, SampleEdges *edges);

#endif
