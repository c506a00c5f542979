#include "base/files.h"
#include "cli/spectral_report.h"

static const char *const kernel_names[] = {"minmod", "polynomial", "trigonometric", "exponential"};

static CentraStatus kernel_curve(const SpectralTool *tool, CentraSpectrum *spectrum, const double *x,
                                 int count, double *values) {
  return centra_spectrum_kernel(spectrum, (CentraKernel)tool->choice, x, count, values);
}

static CentraStatus size_from_kernel(const SpectralTool *tool, CentraSpectrum *spectrum, CentraEdge *edge) {
  return kernel_curve(tool, spectrum, &edge->x, 1, &edge->jump);
}

static CentraStatus execute(Arguments arguments) {
  int kernel = -1;
  TRY(take_choice(&arguments, "--kernel", kernel_names, COUNT_OF(kernel_names), &kernel));
  SpectralTool tool = {&edges_command, .prints_edges = !take_flag(&arguments, "--curve"),
                       .choice = kernel < 0 ? CENTRA_KERNEL_MINMOD : kernel,
                       .amend = kernel < 0 ? NULL : size_from_kernel, .curve = kernel_curve};
  Path name = path_format("%s kernel", kernel_names[tool.choice]);
  tool.curve_name = name.text;
  return spectral_report(&tool, arguments);
}

const Command edges_command = {
    .name = "edges",
    .usage = "FILE [--kernel NAME] [--curve] [--plot FILE.png] [options]",
    .summary = "find the jumps in spectral data, samples or a snapshot",
    .details =
        "Prints the place and size f(x+) - f(x-) of each jump, as CSV x,jump.\n\n" SPECTRAL_INPUT_HELP
        "\n--curve prints a concentration kernel instead, as x,value. --kernel is minmod (the default),\n"
        "polynomial, trigonometric or exponential; if it is given, the listed sizes are that kernel's\n"
        "values, which are less accurate.\n" SPECTRAL_OUTPUT_HELP,
    .execute = execute,
};
