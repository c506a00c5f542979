#include "cli/spectral_report.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "base/files.h"
#include "base/number.h"
#include "cli/python.h"

enum { DEFAULT_POINTS = 1024, MOST_POINTS = 10000000 };

/* What spectral_plot.py reads, as four doubles each: one of these, the place, the line, and a value. */
typedef enum { DRAWN_SUM, DRAWN_CURVE, DRAWN_EDGE } Drawn;

typedef struct {
  const SpectralTool *tool;
  SpectralInput input;
  int points; /* 0 for the default */
  const char *picture;
  Text csv, drawing;
  int line;
  Text warnings;
  int warned_lines; /* only the warnings of the first are kept */
} Report;

static void add_point(Report *report, Drawn kind, double place, double value) {
  const SpectralInput *input = &report->input;
  double across = input->across ? input->across[report->line] : 0;
  if (report->picture)
    text_append_bytes(&report->drawing, (double[]){kind, place, across, value}, 4 * sizeof(double));
  if (kind != (report->tool->prints_edges ? DRAWN_EDGE : DRAWN_CURVE)) return;
  text_append(&report->csv, "%s,", EXACT(input->axis ? across : place));
  if (input->across) text_append(&report->csv, "%s,", EXACT(input->axis ? place : across));
  text_append(&report->csv, "%s\n", EXACT(value));
}

static CentraStatus add_edges(Report *report, CentraSpectrum *spectrum) {
  const SpectralTool *tool = report->tool;
  CentraEdge *edges;
  int count;
  TRY(centra_spectrum_edges(spectrum, NULL, 0, &count));
  TRY(ALLOCATE(edges, count));
  CentraStatus status = centra_spectrum_edges(spectrum, edges, count, &count);
  for (int n = 0; n < count && status == CENTRA_OK; n++) {
    if (tool->amend) status = tool->amend(tool, spectrum, &edges[n]);
    add_point(report, DRAWN_EDGE, edges[n].x, edges[n].jump);
  }
  free(edges);
  return status;
}

/* A period's end is left out. Rounding may put a spectral run's last node just past an interval's. */
static double point_place(const Report *report, CentraDomain domain, int n, int count) {
  bool own = report->input.nodes && !report->points, end = n == 0 || n == count - 1;
  if (own && (domain.periodic || domain.samples || !end)) return report->input.nodes[n];
  if (!domain.periodic && end) return n ? domain.upper : domain.lower;
  return domain.lower + (domain.upper - domain.lower) * n / (count - !domain.periodic);
}

static CentraStatus add_curves(Report *report, CentraSpectrum *spectrum) {
  int own = report->input.nodes ? report->input.count : spectrum->series.sample_count;
  int count = report->points ? report->points : own ? own : DEFAULT_POINTS;
  double *x;
  TRY(ALLOCATE(x, 3 * (size_t)count));
  double *curve = x + count, *sum = curve + count;
  for (int n = 0; n < count; n++) x[n] = point_place(report, centra_spectrum_domain(spectrum), n, count);
  CentraStatus status = report->tool->curve(report->tool, spectrum, x, count, curve);
  if (status == CENTRA_OK && report->picture)
    status = centra_spectrum_recover(spectrum, CENTRA_RECOVER_NONE, x, count, sum);
  for (int n = 0; n < count && status == CENTRA_OK; n++) {
    add_point(report, DRAWN_SUM, x[n], sum[n]);
    add_point(report, DRAWN_CURVE, x[n], curve[n]);
  }
  free(x);
  return status;
}

static CentraStatus add_line(Report *report, CentraSpectrum *spectrum) {
  const SpectralTool *tool = report->tool;
  TRY(spectral_input_line(&report->input, report->line, spectrum));
  if (tool->prepare) TRY(tool->prepare(tool, spectrum));
  if (report->picture || tool->prints_edges) TRY(add_edges(report, spectrum));
  return report->picture || !tool->prints_edges ? add_curves(report, spectrum) : CENTRA_OK;
}

static void keep_warnings(Report *report, CentraSpectrum *spectrum) {
  const SpectralInput *input = &report->input;
  if (spectrum->sample_edges.doubtful)
    text_append(&spectrum->notes, "if the samples come from a finite-volume run, give --smeared\n");
  const char *rest = centra_spectrum_take_warnings(spectrum);
  if (!*rest || report->warned_lines++) return;
  for (int length; *rest; rest += length) {
    length = (int)strcspn(rest, "\n") + 1;
    text_append(&report->warnings, "centra: warning: ");
    if (input->across)
      text_append(&report->warnings, "on the line %s = %s, ", input->axis ? "x" : "y",
                  BRIEF(input->across[report->line]));
    text_append(&report->warnings, "%.*s", length, rest);
  }
}

/* The numbers reach the script through an unnamed file, which it inherits, so none is ever left behind. */
static CentraStatus draw(const Report *report) {
  TRY(text_status(&report->drawing));
  FILE *file = tmpfile();
  if (!file) return FAIL_ON_FILE("create", "a temporary file");
  const SpectralInput *input = &report->input;
  Path descriptor = path_format("%d", fileno(file));
  const char *words[] = {
      descriptor.text,          report->picture,        report->tool->command->name,
      report->tool->curve_name, path_name(input->path), *input->field ? input->field : "value",
      input->axis ? "y" : "x"};
  size_t length = report->drawing.length;
  CentraStatus status = fwrite(report->drawing.data, 1, length, file) == length && fflush(file) == 0
                            ? python_run("spectral_plot.py", (Arguments){COUNT_OF(words), (char **)words})
                            : FAIL_ON_FILE("write", "a temporary file");
  fclose(file);
  return status;
}

static CentraStatus take_output_options(Arguments *arguments, Report *report) {
  double points = -1;
  TRY(take_number(arguments, "--points", &points));
  REQUIRE(points < 0 || (points >= 2 && points <= MOST_POINTS && points == floor(points)),
          "--points must be a whole number from 2 to %d", MOST_POINTS);
  report->points = points < 0 ? 0 : (int)points;
  TRY(take_option(arguments, "--plot", &report->picture));
  REQUIRE(report->picture || !report->points || !report->tool->prints_edges,
          "--points has no effect on the list of edges; add --curve or --plot");
  if (!report->picture) return CENTRA_OK;
  const char *ending = strrchr(report->picture, '.');
  REQUIRE(ending && same_word(ending, ".png"), "--plot needs a name that ends in .png, not '%s'",
          report->picture);
  REQUIRE(is_folder(path_folder(report->picture).text), "there is no folder for the picture %s; create it",
          report->picture);
  return CENTRA_OK;
}

static CentraStatus compose(Report *report, Arguments arguments) {
  TRY(take_output_options(&arguments, report));
  TRY(spectral_input_read(report->tool->command, arguments, &report->input));
  text_append(&report->csv, "x,%s%s\n", report->input.across ? "y," : "",
              report->tool->prints_edges ? "jump" : "value");
  for (; report->line < report->input.lines; report->line++) {
    CentraSpectrum spectrum = {0};
    CentraStatus status = add_line(report, &spectrum);
    if (status == CENTRA_OK) keep_warnings(report, &spectrum);
    spectrum_free(&spectrum);
    TRY(status);
  }
  if (report->warned_lines > 1)
    text_append(&report->warnings, "centra: warning: the like holds on %d more lines\n",
                report->warned_lines - 1);
  TRY(text_status(&report->warnings));
  TRY(text_status(&report->csv));
  return report->picture ? draw(report) : CENTRA_OK;
}

CentraStatus spectral_report(const SpectralTool *tool, Arguments arguments) {
  Report report = {tool};
  CentraStatus status = compose(&report, arguments);
  if (status == CENTRA_OK) fputs(text_string(&report.warnings), stderr);
  if (status == CENTRA_OK && fputs(report.csv.data, stdout) < 0)
    status = FAIL_ON_FILE("write to", "standard output");
  spectral_input_free(&report.input);
  text_free(&report.csv);
  text_free(&report.warnings);
  text_free(&report.drawing);
  return status;
}
