/* What `edges` and `recover` share: going through the lines, printing CSV, and drawing. */
#ifndef CENTRA_CLI_SPECTRAL_REPORT_H
#define CENTRA_CLI_SPECTRAL_REPORT_H

#include "cli/spectral_input.h"
#include "spectral/samples/spectrum.h"

#define SPECTRAL_OUTPUT_HELP                                                                          \
  "--points M sets the number of equally spaced points; the default is the data's own, or 1024 for\n" \
  "coefficients. --plot FILE.png draws the result as well."

typedef struct SpectralTool {
  const Command *command;
  const char *curve_name; /* in the picture's legend */
  bool prints_edges;      /* or else the curve */
  int choice;             /* of a kernel or a method */
  /* Either may be NULL. The first runs before all else on a line, the second on its list of edges. */
  CentraStatus (*prepare)(const struct SpectralTool *tool, CentraSpectrum *spectrum);
  CentraStatus (*amend)(const struct SpectralTool *tool, CentraSpectrum *spectrum, CentraEdge *edge);
  CentraStatus (*curve)(const struct SpectralTool *tool, CentraSpectrum *spectrum, const double *x, int count,
                        double *values);
  const void *context;
} SpectralTool;

/* Takes the options above and those of the input. Prints nothing unless all lines succeed. */
CentraStatus spectral_report(const SpectralTool *tool, Arguments arguments);

#endif
