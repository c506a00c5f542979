#include "spectral/recovery/recover.h"

#include <math.h>
#include <stdlib.h>

#include "spectral/recovery/departures.h"
#include "spectral/series/fast_sum.h"
#include "spectral/series/filters.h"

/* Returns its index, and sets the angle from it to the point. */
static int nearest_edge(const Peaks *peaks, double angle, double *offset) {
  int low = 0, high = peaks->count;
  while (low < high) {
    int middle = (low + high) / 2;
    if (peaks->items[middle].angle <= angle) {
      low = middle + 1;
    } else {
      high = middle;
    }
  }
  int before = (low + peaks->count - 1) % peaks->count, after = low % peaks->count;
  double past = angle_between(peaks->items[before].angle, angle);
  double short_of = angle_between(peaks->items[after].angle, angle);
  *offset = fabs(past) <= fabs(short_of) ? past : short_of;
  return fabs(past) <= fabs(short_of) ? before : after;
}

static double singular_part(const Series *series, const EdgeFit *fit, double angle) {
  double sum = 0;
  for (int n = 0; n < fit->count; n++) sum += singular_value(series, &fit->points[n], angle);
  return sum;
}

/* The distance, as degree times angle, from which on a filter is used. A close fit leaves nothing to
 * filter, and a filter could only take from the smooth part. */
static double filter_start(const Series *series, const Edges *edges, CentraRecovery method) {
  if (edges->sides) return side_reach(series);
  if (method != CENTRA_RECOVER_AUTO) return 24;
  return edges->fit.misfit < 1e-9 ? INFINITY : edges->fit.misfit < 1e-4 ? 130 : 60;
}

CentraStatus recover_at(const Series *series, const Edges *edges, CentraRecovery method, const double *angles,
                        int count, double *values) {
  if (!edges->peaks.count) return fast_sum(series, NULL, angles, count, values);
  double *rooms, start = filter_start(series, edges, method) / series->degree;
  if (!edges->sides) TRY(fast_sum(&edges->remainder, NULL, angles, count, values));
  TRY(ALLOCATE(rooms, count));
  for (int n = 0; n < count; n++) {
    double offset;
    int edge = nearest_edge(&edges->peaks, angles[n], &offset);
    if (fabs(offset) >= start) {
      rooms[n] = fabs(offset);
    } else if (edges->sides) {
      values[n] = side_value(&edges->sides[2 * edge + (offset >= 0)], fabs(offset) * series->degree);
    } else {
      values[n] += singular_part(series, &edges->fit, angles[n]);
    }
  }
  CentraStatus status = filter_at(series, method, angles, rooms, count, values);
  free(rooms);
  return status;
}

/* A bound on the Gibbs oscillations at an angle. Those of a jump J fall as J / (degree times distance),
 * and a viscosity spreads the jump itself over a few cells. */
static double oscillation(const Series *series, const Peaks *peaks, double angle) {
  double sum = 0, blur = series->origin == FROM_SOLUTION ? 4 : 1;
  for (const Peak *peak = peaks->items; peak < peaks->items + peaks->count; peak++)
    sum += blur * fabs(peak->height) / (series->degree * fabs(angle_between(peak->angle, angle)));
  /* Legendre's polynomials are largest at the ends, and so are their oscillations. */
  return series->basis == CENTRA_LEGENDRE ? sum / sqrt(fmax(sin(angle), 1.0 / series->degree)) : sum;
}

CentraStatus recover_check(const Series *series, const Edges *edges, const double *x, const double *angles,
                           int count, const double *values, Text *notes) {
  if (!edges->peaks.count) return CENTRA_OK;
  double *sums, least = 0.02 * fmax(series_variation(series), series->field_range);
  TRY(ALLOCATE(sums, count));
  CentraStatus status = fast_sum(series, NULL, angles, count, sums);
  Departures departures = {0};
  for (int n = 0; n < count && status == CENTRA_OK; n++) {
    double change = values[n] - sums[n];
    departures_add(&departures, x[n], change,
                   fabs(change) > least ? least + oscillation(series, &edges->peaks, angles[n]) : least);
  }
  departures_describe(&departures, "recovery removed more than the oscillations of the jumps", notes);
  free(sums);
  return status;
}
