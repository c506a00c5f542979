/* Values of a piecewise smooth function, free of the oscillations of its series. */
#ifndef CENTRA_SPECTRAL_RECOVER_H
#define CENTRA_SPECTRAL_RECOVER_H

#include "base/text.h"
#include "spectral/edges/edges.h"

CentraStatus recover_at(const Series *series, const Edges *edges, CentraRecovery method, const double *angles,
                        int count, double *values);

/* Appends a line if recovered values differ from the plain sum by more than its oscillations. */
CentraStatus recover_check(const Series *series, const Edges *edges, const double *x, const double *angles,
                           int count, const double *values, Text *notes);

#endif
