/* Next to an edge a filter has no room. There, a polynomial continues the function from each side. */
#ifndef CENTRA_SPECTRAL_SIDES_H
#define CENTRA_SPECTRAL_SIDES_H

#include "spectral/edges/peaks.h"

enum { SIDE_MOST_TERMS = 8 };

/* In the distance from the edge: degree times angle. */
typedef struct {
  double powers[SIDE_MOST_TERMS];
  double misfit; /* to the values that it was fitted to */
} Flank;

/* The distance up to which a side is more accurate than a filter. */
double side_reach(const Series *series);

/* Fills sides[2 n] for the left of peak n, and sides[2 n + 1] for its right. */
CentraStatus sides_fit(const Series *series, const Peaks *peaks, Flank *sides);

double side_value(const Flank *side, double distance);

#endif
