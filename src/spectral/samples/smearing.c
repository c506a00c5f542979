#include "spectral/samples/smearing.h"

#include <math.h>

#include "spectral/samples/fronts.h"

static double largest_difference(const Samples *samples, const Break *edge, int order) {
  double largest = 0;
  for (int first = edge->before - order / 2; first <= edge->after - order / 2; first++)
    largest = fmax(largest, fabs(samples_difference(samples, first, order)));
  return largest;
}

/* A limiter leaves corners on a front, so its differences hardly fall with their order. Those of a
 * resolved front, such as a hyperbolic tangent, fall by two thirds at least from order 8 to 16. */
static bool is_limited(const Samples *samples, const Break *edge) {
  double high = largest_difference(samples, edge, 16);
  return edge->width < 1.3 * cbrt(samples->count) && high > 10 * samples->noise &&
         high > 0.45 * largest_difference(samples, edge, 8);
}

static double velocity_rise(const Samples *samples, int first, int length) {
  int last = first + length;
  if (!samples->periodic) first = (int)fmax(first, 0), last = (int)fmin(last, samples->count - 1);
  return last > first ? samples->velocity[sample_index(samples, last)] -
                            samples->velocity[sample_index(samples, first)]
                      : 0;
}

/* Across a shock or a contact the velocity of a fluid rises no more than beside it. Across a fan it does. */
static bool expands(const Samples *samples, const Break *edge) {
  if (!samples->velocity || edge->width <= NARROW_WIDTH) return false;
  int length = (int)edge->width + 1, first = (int)round(edge->place - length / 2.0);
  double beside =
      fmax(velocity_rise(samples, first - length, length), velocity_rise(samples, first + length, length));
  double rise = velocity_rise(samples, first, length);
  return rise > 1.3 * beside && rise > 0.1 * fabs(break_jump(edge)) / samples->range;
}

/* Data that smear a steep jump, as a shock-capturing scheme does, smear contacts more widely: as the cube
 * root of the number of cells, and the more so the wider their shocks are. */
static double widest_jump(const Samples *samples, const Breaks *breaks) {
  double shock = 0;
  for (const Break *edge = breaks->items; edge < breaks->items + breaks->count; edge++) {
    if (edge->width > 1 && edge->width <= NARROW_WIDTH + 0.5) shock = fmax(shock, fmax(edge->width, 2));
  }
  return samples->captured ? INFINITY : fmax(NARROW_WIDTH, 0.35 * cbrt(samples->count) * shock * shock);
}

/* Such a scheme leaves corners and wiggles at the ends of a fan, which a fit can take for a jump. One so
 * far above the noise would have stood out in the steps, as the shock did. */
static bool is_wiggle(const Samples *samples, const Break *edge) {
  return !edge->prominent && edge->width <= NARROW_WIDTH && fabs(break_jump(edge)) > 12 * samples->noise;
}

static bool has_clear_shock(const Samples *samples, const Breaks *breaks) {
  for (const Break *edge = breaks->items; edge < breaks->items + breaks->count; edge++) {
    if (edge->prominent && edge->after - edge->before > 2 && edge->width <= NARROW_WIDTH + 0.5 &&
        fabs(break_jump(edge)) > 40 * samples->noise)
      return true;
  }
  return false;
}

void smearing_sift(const Samples *samples, SampleEdges *edges) {
  Breaks *breaks = &edges->breaks;
  if (!breaks->count) return;
  double widest = widest_jump(samples, breaks), least = fmax(samples->least, 2.5 * samples->rounding);
  bool shocked = has_clear_shock(samples, breaks);
  int kept = 0;
  for (int n = 0; n < breaks->count; n++) {
    Break edge = breaks->items[n];
    double size = edge.kink ? INFINITY : fabs(break_jump(&edge));
    if (size <= fmax(least, 1.5 * edge.deviation)) continue;
    if (edge.width > (shocked ? 1 : NARROW_WIDTH) && size <= SCHEME_ERROR * samples->range) continue;
    if (shocked && is_wiggle(samples, &edge)) continue;
    if (edge.width > fronts_widest(samples) || expands(samples, &edge)) continue;
    if (edge.width <= widest || is_limited(samples, &edge)) {
      breaks->items[kept++] = edge;
    } else if (!edges->doubtful++ || edge.width < edges->steepest.width) {
      edges->steepest = edge;
    }
  }
  breaks->count = kept;
}
