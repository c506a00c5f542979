/* Explains the high modes of a series by singularities, as Eckhoff does. From exact coefficients this
 * gives places and jumps to nearly all digits, and leaves a smooth remainder. */
#ifndef CENTRA_SPECTRAL_EDGE_FIT_H
#define CENTRA_SPECTRAL_EDGE_FIT_H

#include "spectral/edges/peaks.h"
#include "spectral/series/singular.h"

enum { FIT_MOST_POINTS = 32 };

typedef struct {
  int count;
  Singularity points[FIT_MOST_POINTS];
  double misfit; /* relative to the modes; infinite if there is no fit */
} EdgeFit;

/* Fits one singularity to each peak. Their places are kept unless `movable`. */
CentraStatus edge_fit(const Series *series, const Peaks *peaks, bool movable, EdgeFit *fit);

/* Whether the misfit is as small as rounding leaves it. */
bool edge_fit_is_exact(const Series *series, const EdgeFit *fit);

#endif
