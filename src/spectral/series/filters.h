/* Adaptive filters: each smooths over as much room as a point has before the nearest edge. */
#ifndef CENTRA_SPECTRAL_FILTERS_H
#define CENTRA_SPECTRAL_FILTERS_H

#include "spectral/series/series.h"

/* Filters at each of `count` angles, with the room rooms[n], an angle of pi at most. A point with no
 * room keeps its value. CENTRA_RECOVER_AUTO picks the filter that suits the room and the data. */
CentraStatus filter_at(const Series *series, CentraRecovery method, const double *angles, const double *rooms,
                       int count, double *values);

#endif
