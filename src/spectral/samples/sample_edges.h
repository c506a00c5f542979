/* The edges of samples: what the three detectors find, merged and measured. */
#ifndef CENTRA_SPECTRAL_SAMPLE_EDGES_H
#define CENTRA_SPECTRAL_SAMPLE_EDGES_H

#include "spectral/samples/breaks.h"
#include "spectral/series/series.h"

/* The series is that of the samples. Call sample_edges_free() whatever these two return. */
CentraStatus sample_edges_detect(const Samples *samples, const Series *series, SampleEdges *edges);
CentraStatus sample_edges_given(const Samples *samples, const Series *series, const double *x, int count,
                                SampleEdges *edges);
void sample_edges_free(SampleEdges *edges);

#endif
