/* The public calls of centra/spectral.h. */
#include <stdlib.h>

#include "base/number.h"
#include "spectral/edges/concentration.h"
#include "spectral/recovery/recover.h"
#include "spectral/recovery/sample_recover.h"

void centra_spectrum_destroy(CentraSpectrum *spectrum) {
  if (spectrum) spectrum_free(spectrum);
  free(spectrum);
}

static CentraStatus spectrum_or_null(CentraStatus status, CentraSpectrum **spectrum) {
  if (status == CENTRA_OK) return status;
  centra_spectrum_destroy(*spectrum);
  *spectrum = NULL;
  return status;
}

CentraStatus centra_spectrum_from_coefficients(CentraBasis basis, const double *coefficients, int count,
                                               CentraSpectrum **spectrum) {
  TRY(ALLOCATE(*spectrum, 1));
  return spectrum_or_null(series_from_coefficients(basis, coefficients, count, &(*spectrum)->series),
                          spectrum);
}

CentraStatus centra_spectrum_from_samples(const double *values, int count, double lower, double upper,
                                          CentraSpectrum **spectrum) {
  TRY(ALLOCATE(*spectrum, 1));
  return spectrum_or_null(spectrum_from_period(values, count, (double[]){lower, upper}, *spectrum), spectrum);
}

static CentraStatus from_sampling(const double *values, int count, Sampling sampling, bool captured,
                                  CentraSpectrum **spectrum) {
  static const char *const doubts[] = {
      [DOUBT_NONE] = "",
      [DOUBT_REPEAT] = "the last sample is taken to lie one period after the first, and is left out\n",
      [DOUBT_WRAP] = "the samples span 2 pi, so they are taken as periodic, though their ends do not join\n",
      [DOUBT_INTERVAL] = "the ends do not join, so the samples are taken as not periodic\n"};
  TRY(ALLOCATE(*spectrum, 1));
  TRY(spectrum_or_null(spectrum_from_samples(values, count, sampling, captured, *spectrum), spectrum));
  text_append(&(*spectrum)->notes, "%s", doubts[(*spectrum)->doubt]);
  return CENTRA_OK;
}

CentraStatus centra_spectrum_from_measurements(const double *values, int count, double first, double last,
                                               CentraEnds ends, double period, CentraSpectrum **spectrum) {
  return from_sampling(values, count, (Sampling){first, last, ends, period}, false, spectrum);
}

CentraStatus centra_spectrum_from_cells(const double *values, int count, double lower, double upper,
                                        CentraEnds ends, CentraSpectrum **spectrum) {
  return from_sampling(values, count, sampling_of_cells(count, (double[]){lower, upper}, ends), true,
                       spectrum);
}

CentraStatus centra_spectrum_from_solution(CentraBasis basis, const double *values, int count, double lower,
                                           double upper, CentraSpectrum **spectrum) {
  TRY(ALLOCATE(*spectrum, 1));
  return spectrum_or_null(
      series_from_values(basis, FROM_SOLUTION, values, count, (double[]){lower, upper}, &(*spectrum)->series),
      spectrum);
}

CentraDomain centra_spectrum_domain(const CentraSpectrum *spectrum) {
  const Series *series = &spectrum->series;
  return (CentraDomain){series->lower, series->open ? spectrum->last : series->upper,
                        series_is_periodic(series) && !series->open, series->sample_count};
}

const char *centra_spectrum_take_warnings(CentraSpectrum *spectrum) {
  text_free(&spectrum->taken);
  spectrum->taken = spectrum->notes;
  spectrum->notes = (Text){0};
  return text_string(&spectrum->taken);
}

static double x_of(const CentraSpectrum *spectrum, double place) {
  const Series *series = &spectrum->series;
  return series->lower + (series->upper - series->lower) * place / series->sample_count;
}

static void note_doubts(CentraSpectrum *spectrum) {
  const Samples *samples = &spectrum->samples;
  if (samples->rounding > samples->least) {
    text_append(&spectrum->notes,
                "the values look rounded to %s, so jumps of one or two such steps are taken for noise\n",
                BRIEF(samples->rounding * samples->unit));
  }
  const SampleEdges *edges = &spectrum->sample_edges;
  if (!edges->doubtful) return;
  text_append(
      &spectrum->notes,
      "the change by %s over %.0f samples at x = %s is taken for a smooth front, not for a smeared jump",
      number_rounded(break_jump(&edges->steepest) * spectrum->samples.unit, 3).text, edges->steepest.width,
      number_rounded(x_of(spectrum, edges->steepest.place), 9).text);
  if (edges->doubtful > 1) text_append(&spectrum->notes, ", like %d more", edges->doubtful - 1);
  text_append(&spectrum->notes, "\n");
}

/* Detects the edges unless they are `given`. On failure the spectrum keeps those that it had. */
static CentraStatus replace_edges(CentraSpectrum *spectrum, bool given, const double *x, int count) {
  const Series *series = &spectrum->series;
  const Samples *samples = &spectrum->samples;
  Edges edges = {0};
  SampleEdges sample_edges = {0};
  CentraStatus status;
  if (samples->values) {
    status = given ? sample_edges_given(samples, series, x, count, &sample_edges)
                   : sample_edges_detect(samples, series, &sample_edges);
  } else {
    status = given ? edges_given(series, x, count, &edges) : edges_detect(series, &edges);
  }
  edges_free(status == CENTRA_OK ? &spectrum->edges : &edges);
  sample_edges_free(status == CENTRA_OK ? &spectrum->sample_edges : &sample_edges);
  TRY(status);
  spectrum->edges = edges;
  spectrum->sample_edges = sample_edges;
  spectrum->has_edges = true;
  if (!given) note_doubts(spectrum);
  return CENTRA_OK;
}

static CentraStatus need_edges(CentraSpectrum *spectrum) {
  return spectrum->has_edges ? CENTRA_OK : replace_edges(spectrum, false, NULL, 0);
}

CentraStatus centra_spectrum_set_edges(CentraSpectrum *spectrum, const double *x, int count) {
  return replace_edges(spectrum, true, x, count);
}

CentraStatus centra_spectrum_edges(CentraSpectrum *spectrum, CentraEdge *edges, int capacity, int *count) {
  *count = 0;
  TRY(need_edges(spectrum));
  for (int n = 0; n < spectrum->edges.peaks.count; n++) {
    Peak peak = spectrum->edges.peaks.items[n];
    if (peak.order == 0 && (*count)++ < capacity)
      edges[*count - 1] = (CentraEdge){series_place(&spectrum->series, peak.angle), peak.height};
  }
  for (int n = 0; n < spectrum->sample_edges.breaks.count; n++) {
    const Break *edge = &spectrum->sample_edges.breaks.items[n];
    if (!edge->kink && (*count)++ < capacity)
      edges[*count - 1] =
          (CentraEdge){x_of(spectrum, edge->place), break_jump(edge) * spectrum->samples.unit};
  }
  return CENTRA_OK;
}

CentraStatus centra_spectrum_kernel(const CentraSpectrum *spectrum, CentraKernel kernel, const double *x,
                                    int count, double *values) {
  REQUIRE((unsigned)kernel <= CENTRA_KERNEL_EXPONENTIAL, "%d is not a kernel", (int)kernel);
  double *angles;
  CentraStatus status = series_angles(&spectrum->series, x, count, &angles);
  if (status == CENTRA_OK) status = concentration_at(&spectrum->series, kernel, angles, count, values);
  free(angles);
  return status;
}

CentraStatus centra_spectrum_recover(CentraSpectrum *spectrum, CentraRecovery method, const double *x,
                                     int count, double *values) {
  REQUIRE((unsigned)method <= CENTRA_RECOVER_NONE, "%d is not a method of recovery", (int)method);
  if (method != CENTRA_RECOVER_NONE) TRY(need_edges(spectrum));
  if (spectrum->samples.values) {
    TRY(sample_recover(spectrum, method, x, count, values));
    return text_status(&spectrum->notes);
  }
  const Edges none = {0}, *edges = method == CENTRA_RECOVER_NONE ? &none : &spectrum->edges;
  double *angles;
  CentraStatus status = series_angles(&spectrum->series, x, count, &angles);
  if (status == CENTRA_OK) status = recover_at(&spectrum->series, edges, method, angles, count, values);
  if (status == CENTRA_OK)
    status = recover_check(&spectrum->series, edges, x, angles, count, values, &spectrum->notes);
  free(angles);
  return status == CENTRA_OK ? text_status(&spectrum->notes) : status;
}
