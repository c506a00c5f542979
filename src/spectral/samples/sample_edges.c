#include "spectral/samples/sample_edges.h"

#include <math.h>
#include <stdlib.h>

#include "base/number.h"
#include "spectral/edges/edges.h"
#include "spectral/samples/fronts.h"
#include "spectral/samples/pieces.h"
#include "spectral/samples/smearing.h"
#include "spectral/samples/steps.h"

/* A sample within `margin` of the place may belong to neither side. */
static Break sharp_break(double place, double margin) {
  return (Break){place, (int)ceil(place - margin) - 1, (int)floor(place + margin) + 1, 1};
}

static Break break_at_peak(const Samples *samples, Peak peak) {
  Break edge = sharp_break(peak.angle / (2 * M_PI) * samples->count, peak.order ? 1e-9 : 0.2);
  edge.kink = peak.order > 0;
  edge.limits[1] = edge.kink ? 0 : peak.height / samples->unit;
  return edge;
}

/* Unless a jump may lie between the last sample and the first, the kernel sees only their mismatch there. */
static bool is_inside(const Samples *samples, const Break *edge) {
  return samples->wraps || (edge->before >= 5 && edge->after < samples->count - 5);
}

/* Gibbs oscillations lie on both sides of a jump, and die away so slowly that they outlast any front. */
static bool rings_around(const Samples *samples, const Break *edge) {
  enum { LENGTH = 9 };
  for (int side = 0; side < 2; side++) {
    double bends[LENGTH], previous = 0;
    int turns = 0, first = side ? edge->after + 1 : edge->before - LENGTH - 2;
    for (int n = 0; n < LENGTH; n++) {
      double bend = samples_difference(samples, first + n, 2);
      turns += bend * previous < 0;
      bends[n] = fabs(previous = bend);
    }
    double usual = median_of(bends, LENGTH), jump = fabs(break_jump(edge));
    if (turns < 4 || usual < fmax(1e-3 * jump, 2 * samples->noise) || usual > 0.1 * jump) return false;
  }
  return true;
}

/* The place within reach at which the samples best change from one trend to the other. */
static void relocate(const Samples *samples, const Stretch pieces[2], const Trend trends[2], Break *edge) {
  double ratio = samples->noise / (trends[1].value - trends[0].value), reach = 1 + 30 * ratio * ratio;
  int first = edge->after - (int)fmin(reach, (pieces[0].last - pieces[0].first) / 2.0);
  int last = edge->after + (int)fmin(reach, (pieces[1].last - pieces[1].first) / 2.0), best = first;
  double cost = 0, least = 0;
  for (int j = first; j < last; j++) {
    for (int side = 0; side < 2; side++) {
      double miss = sample_at(samples, j) - trends[side].value - trends[side].slope * (j - edge->place);
      cost += (side ? -miss : miss) * miss;
    }
    if (cost < least) least = cost, best = j + 1;
  }
  if (best <= 0 || best > samples->count) return; /* the list would lose its order */
  edge->place = best - 0.5;
  edge->before = best - 1;
  edge->after = best;
}

static void find_pieces(const Samples *samples, const Breaks *breaks, int n, Stretch pieces[2]) {
  for (int side = 0; side < 2; side++)
    pieces[side] = breaks_piece(samples, breaks, n + side, samples->periodic);
}

/* Changes nothing if the noise is too weak to matter, or does not explain what trends leave. */
static void measure_in_noise(const Samples *samples, Breaks *breaks, int n, bool movable) {
  Break *edge = &breaks->items[n];
  if (!break_feels_noise(samples, edge)) return;
  Stretch pieces[2];
  Trend trends[2];
  find_pieces(samples, breaks, n, pieces);
  for (int side = 0; side < 2; side++) {
    if (!piece_trend(samples, pieces[side], edge->place, &trends[side])) return;
  }
  double deviation = hypot(trends[0].deviation, trends[1].deviation);
  if (deviation > 2 * samples->noise) return; /* the two nearest samples do better */
  if (movable && break_is_sharp(edge)) relocate(samples, pieces, trends, edge);
  for (int side = 0; side < 2; side++) edge->limits[side] = trends[side].value;
  /* With a margin for bias. A fit across a smeared jump has to guess its shape, so there these are preferred.
   */
  edge->deviation = deviation * (break_is_sharp(edge) ? 2 : 1);
}

static void measure_exactly(const Samples *samples, Breaks *breaks, int n) {
  Break *edge = &breaks->items[n];
  Stretch pieces[2];
  find_pieces(samples, breaks, n, pieces);
  for (int side = 0; side < 2; side++) edge->limits[side] = piece_value(samples, pieces[side], edge->place);
}

/* The kernel knows only the usual noise, and can take one stray sample for a jump. */
static bool is_noise(const Samples *samples, const Break *edge) {
  double jump = fabs(break_jump(edge)), noise = samples_noise_near(samples, edge->after);
  for (int j = edge->before; j <= edge->after; j++) {
    double in = sample_step(samples, j - 1), out = sample_step(samples, j);
    if (fabs(in - out) > 0.8 * jump && fabs(in + out) < 0.25 * jump && jump < 40 * noise) return true;
  }
  return noise > samples->noise && jump < 6 * noise;
}

/* The kernel sees what no few samples show: a jump under fast waves, a tiny one on a curve, and kinks. */
static CentraStatus add_peaks(const Samples *samples, const Peaks *peaks, SampleEdges *edges) {
  for (int n = 0; n < peaks->count; n++) {
    Break edge = break_at_peak(samples, peaks->items[n]);
    if (!is_inside(samples, &edge) || (!edge.kink && !edges->rings && is_noise(samples, &edge))) continue;
    if (breaks_have_room(samples, &edges->breaks, edge, 2)) TRY(breaks_add(samples, &edges->breaks, edge));
  }
  return CENTRA_OK;
}

static bool any_rings(const Samples *samples, const Peaks *peaks) {
  for (int n = 0; n < peaks->count; n++) {
    Break edge = break_at_peak(samples, peaks->items[n]);
    if (!edge.kink && is_inside(samples, &edge) && rings_around(samples, &edge)) return true;
  }
  return false;
}

static CentraStatus search(const Samples *samples, const Peaks *peaks, SampleEdges *edges) {
  Breaks *breaks = &edges->breaks;
  edges->rings = any_rings(samples, peaks);
  if (edges->rings) return add_peaks(samples, peaks, edges);
  TRY(fronts_find(samples, breaks));
  for (int n = 0; n < breaks->count; n++) {
    if (break_is_sharp(&breaks->items[n]) && !samples->captured) measure_exactly(samples, breaks, n);
  }
  TRY(steps_find(samples, breaks));
  TRY(add_peaks(samples, peaks, edges));
  for (int n = 0; n < breaks->count; n++) measure_in_noise(samples, breaks, n, true);
  TRY(steps_measure(samples, breaks));
  smearing_sift(samples, edges);
  return CENTRA_OK;
}

CentraStatus sample_edges_detect(const Samples *samples, const Series *series, SampleEdges *edges) {
  *edges = (SampleEdges){0};
  Edges spectral = {0};
  CentraStatus status = samples->captured ? CENTRA_OK : edges_detect(series, &spectral);
  if (status == CENTRA_OK) status = search(samples, &spectral.peaks, edges);
  edges_free(&spectral);
  return status;
}

static CentraStatus add_given(const Samples *samples, double x, double place, Breaks *breaks) {
  Break edge = sharp_break(place, 1e-6);
  REQUIRE(samples->periodic || (edge.before >= 0 && edge.after < samples->count),
          "x = %s is an end of the domain, not an edge; leave it out", BRIEF(x));
  /* A sample on the edge is needed if it is all that there is of a pulse. */
  if (!breaks_have_room(samples, breaks, edge, 0)) edge = sharp_break(place - 2e-6, 0);
  REQUIRE(breaks_have_room(samples, breaks, edge, 0),
          "the edge at x = %s is given twice, or is too close to the next for these data; leave one out",
          BRIEF(x));
  return breaks_add(samples, breaks, edge);
}

CentraStatus sample_edges_given(const Samples *samples, const Series *series, const double *x, int count,
                                SampleEdges *edges) {
  *edges = (SampleEdges){0};
  double *places;
  CentraStatus status = series_sample_places(series, x, count, &places);
  for (int n = 0; n < count && status == CENTRA_OK; n++)
    status = add_given(samples, x[n], places[n], &edges->breaks);
  free(places);
  TRY(status);
  for (int n = 0; n < count; n++) {
    Break *edge = &edges->breaks.items[n];
    measure_exactly(samples, &edges->breaks, n);
    measure_in_noise(samples, &edges->breaks, n, false);
    edges->rings |= rings_around(samples, edge);
  }
  return steps_measure(samples, &edges->breaks);
}

void sample_edges_free(SampleEdges *edges) {
  free(edges->breaks.items);
  *edges = (SampleEdges){0};
}
