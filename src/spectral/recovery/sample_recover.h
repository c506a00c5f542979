/* Values of the function behind samples. */
#ifndef CENTRA_SPECTRAL_SAMPLE_RECOVER_H
#define CENTRA_SPECTRAL_SAMPLE_RECOVER_H

#include "spectral/samples/spectrum.h"

/* The edges must be known, unless the method is CENTRA_RECOVER_NONE. Notes where the data are changed. */
CentraStatus sample_recover(CentraSpectrum *spectrum, CentraRecovery method, const double *x, int count,
                            double *values);

#endif
