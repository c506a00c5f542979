/* The FFTW library as a whole. */
#ifndef CENTRA_SPECTRAL_LIBRARY_H
#define CENTRA_SPECTRAL_LIBRARY_H

const char *spectral_library_version(void);

#endif
