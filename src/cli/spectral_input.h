/* The file that `edges` and `recover` read: one series, or one for each line of a 2D snapshot. */
#ifndef CENTRA_CLI_SPECTRAL_INPUT_H
#define CENTRA_CLI_SPECTRAL_INPUT_H

#include "cli/command.h"
#include "spectral/samples/spectrum.h"

#define SPECTRAL_INPUT_HELP                                                                               \
  "FILE is a snapshot, or a CSV file with one of these headers:\n"                                        \
  "  k,re,im   Fourier coefficients on [0, 2 pi), for k = -N..N or 0..N\n"                                \
  "  k,value   coefficients on [-1, 1], with --basis legendre|chebyshev\n"                                \
  "  x,value   equally spaced samples, under any two names\n"                                             \
  "--field NAME picks a column, or a snapshot's field (default: the first). A 2D snapshot is read line\n" \
  "by line, --along x|y. Samples are periodic if their ends join or they span 2 pi; --periodic,\n"        \
  "--no-periodic or --period L settles it. --smeared says that they come from a finite-volume run.\n"

typedef struct {
  const char *path;
  char field[64];     /* empty for a CSV file */
  int axis, lines;    /* the series run along this axis, and there are so many */
  CentraSpectrum csv; /* a snapshot has the members below instead */
  int basis;          /* a CentraBasis, or -1 for the cells of a finite-volume run */
  CentraEnds ends;    /* of those */
  double domain[2], range, velocity_range;
  int count;        /* of nodes in a line */
  double *values;   /* line after line */
  double *velocity; /* likewise, along the lines; NULL unless the run is of a fluid */
  double *nodes;    /* their coordinates */
  double *across;   /* the other coordinate of each line; NULL in 1D */
} SpectralInput;

/* Takes the options above and the file, which must be all that is left of the arguments. Call
 * spectral_input_free() whatever it returns. */
CentraStatus spectral_input_read(const Command *command, Arguments arguments, SpectralInput *input);
void spectral_input_free(SpectralInput *input);

/* The caller owns the spectrum, and asks for each line once. */
CentraStatus spectral_input_line(SpectralInput *input, int line, CentraSpectrum *spectrum);

#endif
