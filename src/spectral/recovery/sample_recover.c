#include "spectral/recovery/sample_recover.h"

#include <math.h>
#include <stdlib.h>

#include "spectral/recovery/departures.h"
#include "spectral/recovery/recover.h"
#include "spectral/samples/pieces.h"

/* The ends of samples that are not periodic stop a filter, as an edge does. */
static CentraStatus edges_for_filters(const CentraSpectrum *spectrum, Edges *edges) {
  const Samples *samples = &spectrum->samples;
  const Breaks *breaks = &spectrum->sample_edges.breaks;
  Peaks *peaks = &edges->peaks;
  TRY(ALLOCATE(peaks->items, breaks->count + 1));
  for (; peaks->count < breaks->count + !samples->periodic; peaks->count++) {
    double place = peaks->count < breaks->count ? breaks->items[peaks->count].place : samples->count - 0.5;
    peaks->items[peaks->count].angle = 2 * M_PI * place / samples->count;
  }
  TRY(ALLOCATE(edges->sides, 2 * (size_t)peaks->count));
  return sides_fit(&spectrum->series, peaks, edges->sides);
}

static CentraStatus sum_modes(const CentraSpectrum *spectrum, CentraRecovery method, const double *places,
                              int count, double *values) {
  const Series *series = &spectrum->series;
  Edges edges = {0};
  double *angles;
  TRY(ALLOCATE(angles, count));
  for (int n = 0; n < count; n++) angles[n] = angle_wrapped(2 * M_PI * places[n] / series->sample_count);
  CentraStatus status = method == CENTRA_RECOVER_NONE ? CENTRA_OK : edges_for_filters(spectrum, &edges);
  if (status == CENTRA_OK) status = recover_at(series, &edges, method, angles, count, values);
  for (int n = 0; n < count; n++) values[n] += series->trend * places[n];
  edges_free(&edges);
  free(angles);
  return status;
}

/* What the data say at a place: the sample there, or else their interpolant. */
static double data_value(const CentraSpectrum *spectrum, double place) {
  const Samples *samples = &spectrum->samples;
  const Breaks *breaks = &spectrum->sample_edges.breaks;
  Stretch piece = breaks_piece(samples, breaks, breaks_rank(breaks, place + 1e-9), samples->periodic);
  bool on_sample = fabs(place - round(place)) < 1e-6;
  if (on_sample) return sample_at(samples, (int)round(place));
  int j = (int)floor(place);
  if (j + 1 < piece.first || j > piece.last)
    return sample_at(samples, j) + (place - j) * sample_step(samples, j);
  return pieces_value(samples, breaks, place);
}

static void check(CentraSpectrum *spectrum, const char *cause, const double *x, const double *places,
                  int count, const double *values) {
  const Samples *samples = &spectrum->samples;
  Departures departures = {0};
  double allowed = fmax(samples->least, fmin(4 * samples->noise, 0.02 * samples->range)) * samples->unit;
  for (int n = 0; n < count; n++)
    departures_add(&departures, x[n], values[n] - data_value(spectrum, places[n]) * samples->unit, allowed);
  departures_describe(&departures, cause, &spectrum->notes);
}

static CentraStatus evaluate(CentraSpectrum *spectrum, CentraRecovery method, const double *x,
                             const double *places, int count, double *values) {
  const Samples *samples = &spectrum->samples;
  const Breaks *breaks = &spectrum->sample_edges.breaks;
  if (method == CENTRA_RECOVER_NONE || (samples->periodic && !breaks->count))
    return sum_modes(spectrum, CENTRA_RECOVER_NONE, places, count, values);
  if (spectrum->sample_edges.rings || (method != CENTRA_RECOVER_AUTO && breaks->count)) {
    TRY(sum_modes(spectrum, method, places, count, values));
    check(spectrum, "recovery filtered the samples", x, places, count, values);
    return CENTRA_OK;
  }
  bool smeared = false;
  for (int n = 0; n < breaks->count; n++) smeared |= !break_is_sharp(&breaks->items[n]);
  for (int n = 0; n < count; n++) values[n] = pieces_value(samples, breaks, places[n]) * samples->unit;
  if (smeared) check(spectrum, "recovery sharpened the smeared jumps", x, places, count, values);
  return CENTRA_OK;
}

CentraStatus sample_recover(CentraSpectrum *spectrum, CentraRecovery method, const double *x, int count,
                            double *values) {
  double *places;
  CentraStatus status = series_sample_places(&spectrum->series, x, count, &places);
  if (status == CENTRA_OK) status = evaluate(spectrum, method, x, places, count, values);
  free(places);
  return status;
}
