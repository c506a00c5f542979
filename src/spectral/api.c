/* The public calls of centra/spectral.h. */
#include <stdlib.h>

#include "spectral/concentration.h"
#include "spectral/recover.h"
#include "spectral/spectrum.h"

void spectrum_free(CentraSpectrum *spectrum) {
  edges_free(&spectrum->edges);
  series_free(&spectrum->series);
  spectrum->has_edges = false;
}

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

static CentraStatus from_values(CentraBasis basis, SeriesOrigin origin, const double *values, int count,
                                const double domain[2], CentraSpectrum **spectrum) {
  TRY(ALLOCATE(*spectrum, 1));
  return spectrum_or_null(series_from_values(basis, origin, values, count, domain, &(*spectrum)->series),
                          spectrum);
}

CentraStatus centra_spectrum_from_samples(const double *values, int count, double lower, double upper,
                                          CentraSpectrum **spectrum) {
  return from_values(CENTRA_FOURIER, FROM_SAMPLES, values, count, (double[]){lower, upper}, spectrum);
}

CentraStatus centra_spectrum_from_solution(CentraBasis basis, const double *values, int count, double lower,
                                           double upper, CentraSpectrum **spectrum) {
  return from_values(basis, FROM_SOLUTION, values, count, (double[]){lower, upper}, spectrum);
}

/* On failure the spectrum keeps the edges that it had. */
static CentraStatus replace_edges(CentraSpectrum *spectrum, CentraStatus status, Edges *edges) {
  edges_free(status == CENTRA_OK ? &spectrum->edges : edges);
  TRY(status);
  spectrum->edges = *edges;
  spectrum->has_edges = true;
  return CENTRA_OK;
}

static CentraStatus need_edges(CentraSpectrum *spectrum) {
  Edges edges;
  return spectrum->has_edges ? CENTRA_OK
                             : replace_edges(spectrum, edges_detect(&spectrum->series, &edges), &edges);
}

CentraStatus centra_spectrum_set_edges(CentraSpectrum *spectrum, const double *x, int count) {
  Edges edges;
  return replace_edges(spectrum, edges_given(&spectrum->series, x, count, &edges), &edges);
}

CentraStatus centra_spectrum_edges(CentraSpectrum *spectrum, CentraEdge *edges, int capacity, int *count) {
  *count = 0;
  TRY(need_edges(spectrum));
  for (int n = 0; n < spectrum->edges.peaks.count; n++) {
    Peak peak = spectrum->edges.peaks.items[n];
    if (peak.order > 0) continue;
    if (*count < capacity)
      edges[*count] = (CentraEdge){series_place(&spectrum->series, peak.angle), peak.height};
    ++*count;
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
  const Edges none = {0}, *edges = method == CENTRA_RECOVER_NONE ? &none : &spectrum->edges;
  double *angles;
  CentraStatus status = series_angles(&spectrum->series, x, count, &angles);
  if (status == CENTRA_OK) status = recover_at(&spectrum->series, edges, method, angles, count, values);
  free(angles);
  return status;
}
