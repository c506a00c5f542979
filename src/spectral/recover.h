/* Values of a piecewise smooth function, free of the oscillations of its series. */
#ifndef CENTRA_SPECTRAL_RECOVER_H
#define CENTRA_SPECTRAL_RECOVER_H

#include "spectral/edges.h"

CentraStatus recover_at(const Series *series, const Edges *edges, CentraRecovery method, const double *angles,
                        int count, double *values);

#endif
