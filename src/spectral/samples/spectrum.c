#include "spectral/samples/spectrum.h"

#include <math.h>
#include <stdlib.h>

#include "base/number.h"

/* The series of samples that are not periodic is that of what a line through their ends leaves. */
static CentraStatus transform(CentraSpectrum *spectrum, const double domain[2]) {
  const Samples *samples = &spectrum->samples;
  int count = samples->count;
  double *rest, trend = samples->periodic ? 0 : -sample_step(samples, -1) / (count - 1) * samples->unit;
  TRY(ALLOCATE(rest, count));
  for (int j = 0; j < count; j++) rest[j] = samples->values[j] * samples->unit - trend * j;
  CentraStatus status =
      series_from_values(CENTRA_FOURIER, FROM_SAMPLES, rest, count, domain, &spectrum->series);
  free(rest);
  spectrum->series.open = !samples->periodic;
  spectrum->series.trend = trend;
  return status;
}

static CentraStatus take_samples(const double *values, int count, bool captured, CentraSpectrum *spectrum) {
  REQUIRE(count >= 2 * SERIES_LEAST_DEGREE && count <= 2 * SERIES_MOST_DEGREE + 1,
          "there are %d samples, and must be between %d and %d", count, 2 * SERIES_LEAST_DEGREE,
          2 * SERIES_MOST_DEGREE + 1);
  TRY(series_check_numbers(values, count, 1, "value"));
  return samples_create(values, count, captured, &spectrum->samples);
}

CentraStatus spectrum_from_period(const double *values, int count, const double domain[2],
                                  CentraSpectrum *spectrum) {
  TRY(take_samples(values, count, false, spectrum));
  spectrum->samples.periodic = spectrum->samples.wraps = true;
  return transform(spectrum, domain);
}

CentraStatus spectrum_from_samples(const double *values, int count, Sampling sampling, bool captured,
                                   CentraSpectrum *spectrum) {
  double span = sampling.last - sampling.first;
  REQUIRE((unsigned)sampling.ends <= CENTRA_ENDS_OPEN, "%d is not a kind of ends", (int)sampling.ends);
  REQUIRE(span > 0 && isfinite(span), "the samples from x = %s to %s must be finite and rise",
          BRIEF(sampling.first), BRIEF(sampling.last));
  REQUIRE(sampling.period >= 0 && isfinite(sampling.period), "the period must be positive and finite");
  REQUIRE(sampling.period == 0 || sampling.ends != CENTRA_ENDS_OPEN,
          "samples that are not periodic have no period");
  TRY(take_samples(values, count, captured, spectrum));
  TRY(ends_decide(sampling, &spectrum->samples, &spectrum->doubt));
  spectrum->last = sampling.last;
  double length = sampling.period > 0 ? sampling.period : span / (count - 1) * spectrum->samples.count;
  return transform(spectrum, (double[]){sampling.first, sampling.first + length});
}

void spectrum_free(CentraSpectrum *spectrum) {
  edges_free(&spectrum->edges);
  sample_edges_free(&spectrum->sample_edges);
  samples_free(&spectrum->samples);
  series_free(&spectrum->series);
  text_free(&spectrum->notes);
  text_free(&spectrum->taken);
  *spectrum = (CentraSpectrum){0};
}
