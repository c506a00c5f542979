#include "spectral/smearing.h"

#include <math.h>

#include "spectral/fronts.h"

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

/* Across a shock or a contact the velocity of a fluid never rises, and across a fan it does. */
static bool expands(const Samples *samples, const Break *edge) {
  const double *velocity = samples->velocity;
  if (!velocity || edge->width <= NARROW_WIDTH) return false;
  int reach = (int)(edge->width / 2), middle = (int)edge->place;
  double rise =
      velocity[sample_index(samples, middle + reach + 1)] - velocity[sample_index(samples, middle - reach)];
  return rise > 0.1 * fmin(1, fabs(break_jump(edge)) / samples->range);
}

/* Data that smear a steep jump, as a shock-capturing scheme does, smear others more widely. */
static bool smears_jumps(const Samples *samples, const Breaks *breaks) {
  for (const Break *edge = breaks->items; edge < breaks->items + breaks->count; edge++) {
    if (edge->width > 1.1 && edge->width <= NARROW_WIDTH + 0.5 && edge->after - edge->before > 2) return true;
  }
  return samples->captured;
}

void smearing_sift(const Samples *samples, SampleEdges *edges) {
  Breaks *breaks = &edges->breaks;
  if (!breaks->count) return;
  bool smears = smears_jumps(samples, breaks);
  int kept = 0;
  for (int n = 0; n < breaks->count; n++) {
    Break edge = breaks->items[n];
    bool small =
        fabs(break_jump(&edge)) <= fmax(fmax(samples->least, 2.5 * samples->rounding), 3 * edge.deviation);
    if ((small && !edge.kink) || edge.width > fronts_widest(samples) || expands(samples, &edge)) continue;
    if (edge.width <= NARROW_WIDTH || smears || is_limited(samples, &edge)) {
      breaks->items[kept++] = edge;
    } else if (!edges->doubtful++ || edge.width < edges->steepest.width) {
      edges->steepest = edge;
    }
  }
  breaks->count = kept;
}
