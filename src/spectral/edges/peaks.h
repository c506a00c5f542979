/* Finds where a series is not smooth, from the peaks of its concentration kernel. */
#ifndef CENTRA_SPECTRAL_PEAKS_H
#define CENTRA_SPECTRAL_PEAKS_H

#include "spectral/series/series.h"

/* Degree times the least angle between two peaks that can be told apart. */
#define PEAK_WIDTH 8.0

typedef struct {
  double angle;
  int order;     /* of the lowest derivative that jumps: 0 for a jump, 1 for a kink, up to 3 */
  double height; /* the kernel's estimate of a jump */
} Peak;

typedef struct {
  int count;
  Peak *items; /* to be released with free() */
} Peaks;

/* Adds the peaks that exceed `least`, stand out from each other's ripples and, if the data may be `noisy`,
 * from the background, and are not in the list yet. The list ends up in rising order. */
CentraStatus peaks_find(const Series *series, double least, bool noisy, Peaks *peaks);

void peaks_sort(Peaks *peaks);

#endif
