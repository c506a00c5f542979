/* The edges of a series, with what is needed to evaluate it next to them. */
#ifndef CENTRA_SPECTRAL_EDGES_H
#define CENTRA_SPECTRAL_EDGES_H

#include "spectral/edges/edge_fit.h"
#include "spectral/edges/sides.h"

/* Has a fit where singularities explain the high modes, and sides otherwise. */
typedef struct {
  Peaks peaks; /* by rising angle: the jumps, with their sizes as heights, and the kinks */
  EdgeFit fit;
  Series remainder; /* what the fit leaves */
  Flank *sides;
} Edges;

/* Call edges_free() whatever these two return. */
CentraStatus edges_detect(const Series *series, Edges *edges);
CentraStatus edges_given(const Series *series, const double *x, int count, Edges *edges);
void edges_free(Edges *edges);

#endif
