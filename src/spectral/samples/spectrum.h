/* What the public handle holds, and how one is made of samples. */
#ifndef CENTRA_SPECTRAL_SPECTRUM_H
#define CENTRA_SPECTRAL_SPECTRUM_H

#include "base/text.h"
#include "spectral/edges/edges.h"
#include "spectral/samples/ends.h"
#include "spectral/samples/sample_edges.h"

/* Starts as {0}, but for the series. */
struct CentraSpectrum {
  Series series;
  Samples samples;          /* none for coefficients and spectral solutions */
  bool has_edges;           /* they are detected when first needed */
  Edges edges;              /* without samples */
  SampleEdges sample_edges; /* with them */
  double last;              /* the x of the last sample, if they are not periodic */
  Doubt doubt;              /* about the ends of samples */
  Text notes;               /* lines for the user, since they were last taken */
  Text taken;               /* those that were */
};

/* Call spectrum_free() whatever these two return. */
CentraStatus spectrum_from_samples(const double *values, int count, Sampling sampling, bool captured,
                                   CentraSpectrum *spectrum);
/* Samples of one period, which is the domain. */
CentraStatus spectrum_from_period(const double *values, int count, const double domain[2],
                                  CentraSpectrum *spectrum);

void spectrum_free(CentraSpectrum *spectrum);

#endif
