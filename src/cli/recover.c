#include <stdlib.h>
#include <string.h>

#include "base/number.h"
#include "cli/spectral_report.h"

static const char *const method_names[] = {"auto", "tanner", "filter", "mollifier", "none"};

typedef struct {
  int count;
  double *x;
} Places;

static CentraStatus recovered_curve(const SpectralTool *tool, CentraSpectrum *spectrum, const double *x,
                                    int count, double *values) {
  return centra_spectrum_recover(spectrum, (CentraRecovery)tool->choice, x, count, values);
}

static CentraStatus use_given_edges(const SpectralTool *tool, CentraSpectrum *spectrum) {
  const Places *places = tool->context;
  CentraStatus status = centra_spectrum_set_edges(spectrum, places->x, places->count);
  return status == CENTRA_BAD_INPUT ? REFUSE("--edges: %s", error_message()) : status;
}

static CentraStatus parse_places(const char *list, Places *places) {
  TRY(ALLOCATE(places->x, strlen(list)));
  for (const char *rest = list;; rest++) {
    rest += strspn(rest, " ");
    double value = 0, sign = *rest == '-' ? -1 : 1;
    rest += *rest == '-' || *rest == '+';
    size_t length = number_scan(rest, &value);
    rest += length + strspn(rest + length, " ");
    REQUIRE(length && (*rest == ',' || !*rest),
            "--edges needs numbers with commas between, such as -0.5,1.25, not '%s'", list);
    places->x[places->count++] = sign * value;
    if (!*rest) return CENTRA_OK;
  }
}

static CentraStatus execute(Arguments arguments) {
  Places places = {0};
  SpectralTool tool = {&recover_command, "recovered", .choice = CENTRA_RECOVER_AUTO, .curve = recovered_curve,
                       .context = &places};
  const char *list = NULL;
  TRY(take_choice(&arguments, "--method", method_names, COUNT_OF(method_names), &tool.choice));
  TRY(take_option(&arguments, "--edges", &list));
  REQUIRE(!list || tool.choice != CENTRA_RECOVER_NONE, "--method none uses no edges; leave out --edges");
  tool.prepare = list ? use_given_edges : NULL;
  CentraStatus status = list ? parse_places(list, &places) : CENTRA_OK;
  if (status == CENTRA_OK) status = spectral_report(&tool, arguments);
  free(places.x);
  return status;
}

const Command recover_command = {
    .name = "recover",
    .usage = "FILE [--points M] [--method NAME] [--edges X,X,...] [--plot FILE.png] [options]",
    .summary = "evaluate spectral data or samples without Gibbs oscillations",
    .details =
        "Prints the function as CSV x,value, and warns where that changes the data.\n\n" SPECTRAL_INPUT_HELP
        "\n--method is auto (the default and most accurate), tanner, filter, mollifier, or none for the\n"
        "plain sum. --edges gives the places of all jumps and kinks, which are otherwise "
        "detected.\n" SPECTRAL_OUTPUT_HELP,
    .execute = execute,
};
