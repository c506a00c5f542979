/* The file that `edges` and `recover` read: one series, or one for each line of a 2D snapshot. */
#ifndef CENTRA_CLI_SPECTRAL_INPUT_H
#define CENTRA_CLI_SPECTRAL_INPUT_H

#include "cli/command.h"
#include "spectral/series.h"

#define SPECTRAL_INPUT_HELP                                                              \
  "FILE is a snapshot of a spectral run, or a CSV file with one of these headers:\n"     \
  "  k,re,im   Fourier coefficients on [0, 2 pi), for k = -N..N or 0..N\n"               \
  "  k,value   coefficients on [-1, 1], with --basis legendre|chebyshev\n"               \
  "  x,value   equally spaced samples of one period; --period L says how long that is\n" \
  "Of a snapshot, --field NAME is read (default: the first); in 2D, line by line, --along x|y.\n"

typedef struct {
  const char *path;
  char field[64];  /* empty for a CSV file */
  int axis, lines; /* the series run along this axis, and there are so many */
  Series csv;      /* a snapshot has the members below instead */
  CentraBasis basis;
  double domain[2], range;
  int count;      /* of nodes in a line */
  double *values; /* line after line */
  double *nodes;  /* their coordinates */
  double *across; /* the other coordinate of each line; NULL in 1D */
} SpectralInput;

/* Takes the options above and the file, which must be all that is left of the arguments. Call
 * spectral_input_free() whatever it returns. */
CentraStatus spectral_input_read(const Command *command, Arguments arguments, SpectralInput *input);
void spectral_input_free(SpectralInput *input);

/* The caller owns the series, and asks for each line once. */
CentraStatus spectral_input_line(SpectralInput *input, int line, Series *series);

#endif
