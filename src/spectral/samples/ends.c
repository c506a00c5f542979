#include "spectral/samples/ends.h"

#include <math.h>

#include "base/number.h"
#include "spectral/samples/pieces.h"
#include "spectral/series/series.h"

/* Whether a length looks chosen: pi or a power of ten, times one, two or four. */
static bool is_round(double length, double tolerance) {
  double decade = pow(10, floor(log10(length + tolerance)));
  for (int factor = 1; factor <= 4; factor *= 2) {
    if (fabs(length - factor * M_PI) <= tolerance || fabs(length - factor * decade) <= tolerance) return true;
  }
  return false;
}

/* Noise hides from the differences a gap that the trends at the two ends show. */
static bool trends_meet(const Samples *samples) {
  Stretch all = {0, samples->count - 1};
  Trend start, end;
  if (samples->noise < samples->least || !piece_trend(samples, all, -0.5, &start) ||
      !piece_trend(samples, all, samples->count - 0.5, &end))
    return true;
  return fabs(end.value - start.value) < 5 * hypot(start.deviation, end.deviation);
}

/* Whether no difference across the wrap stands out from those of its order next to it. */
static bool ends_join(const Samples *samples) {
  int reach = samples->count / 2 < 16 ? samples->count / 2 : 16;
  for (int order = 1; order <= 8; order *= 2) {
    double across = 0, beside = samples->noise + 1e-15 * (samples->range + fabs(samples->values[0]));
    for (int first = -order - reach; first < reach; first++) {
      double *largest = first < 0 && first >= -order ? &across : &beside;
      *largest = fmax(*largest, fabs(samples_difference(samples, first, order)));
    }
    if (across > 3 * beside) return false;
  }
  return trends_meet(samples);
}

/* Whether the samples are some whole cycles of one pattern. */
static bool repeat_themselves(const Samples *samples) {
  for (int cycles = 2; cycles <= 64; cycles++) {
    int shift = samples->count / cycles, j = shift;
    if (samples->count % cycles) continue;
    while (j < samples->count && fabs(samples->values[j] - samples->values[j - shift]) <= samples->least) j++;
    if (j == samples->count) return true;
  }
  return false;
}

static double largest_step(const Samples *samples) {
  double largest = 0;
  for (int j = 0; j + 1 < samples->count; j++) largest = fmax(largest, fabs(sample_step(samples, j)));
  return largest;
}

/* Samples whose last value has gone back to the first by a jump show their period themselves. */
static bool jumps_back(const Samples *samples) {
  return fabs(sample_step(samples, -1)) > 10 * fabs(sample_step(samples, -2)) + samples->least;
}

CentraStatus ends_decide(Sampling sampling, Samples *samples, Doubt *doubt) {
  *doubt = DOUBT_NONE;
  if (sampling.ends == CENTRA_ENDS_OPEN) return CENTRA_OK;
  double span = sampling.last - sampling.first, spacing = span / (samples->count - 1);
  double tolerance = 2 * SPACING_TOLERANCE * spacing, period = sampling.period;
  bool told = sampling.ends == CENTRA_ENDS_PERIODIC || period > 0;
  /* Equal values at both ends do not make a repeat, as flat or symmetric data have them too. */
  bool equal = fabs(sample_step(samples, -1)) <= 1e-6 * largest_step(samples);
  bool open = is_round(span + spacing, tolerance), closed_turn = fabs(span - 2 * M_PI) <= tolerance;
  bool repeats =
      !sampling.cells && (period > 0 ? fabs(span - period) <= tolerance : (equal && !open) || closed_turn);
  REQUIRE(period <= 0 || repeats || fabs(span + spacing - period) <= tolerance,
          "the samples span a period of %s, or of %s if the last repeats the first; correct the period",
          BRIEF(span + spacing), BRIEF(span));
  samples->count -= repeats;
  REQUIRE(samples->count >= 2 * SERIES_LEAST_DEGREE,
          "too few samples: the last is taken to repeat the first, which leaves %d; give %d at least",
          samples->count, 2 * SERIES_LEAST_DEGREE);
  bool joined = ends_join(samples), turn = closed_turn || fabs(span + spacing - 2 * M_PI) <= tolerance;
  bool shown = !joined && ((repeats && equal && jumps_back(samples)) || repeat_themselves(samples));
  samples->wraps = told || turn || shown;
  samples->periodic = samples->wraps || joined;
  if (!samples->periodic) {
    samples->count += repeats;
    if (open) *doubt = DOUBT_INTERVAL;
  } else if (repeats && !(equal && (period > 0 || is_round(span, tolerance)))) {
    *doubt = DOUBT_REPEAT;
  } else if (!told && !joined && !shown) {
    *doubt = DOUBT_WRAP;
  }
  return CENTRA_OK;
}
