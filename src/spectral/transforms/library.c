#include "spectral/transforms/library.h"

#include <fftw3.h>

const char *spectral_library_version(void) { return fftw_version; }
