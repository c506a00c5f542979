/* What the public handle holds. */
#ifndef CENTRA_SPECTRAL_SPECTRUM_H
#define CENTRA_SPECTRAL_SPECTRUM_H

#include "spectral/edges.h"

/* Starts as {0}, but for the series. */
struct CentraSpectrum {
  Series series;
  bool has_edges; /* they are detected when first needed */
  Edges edges;
};

void spectrum_free(CentraSpectrum *spectrum);

#endif
