#include "spectral/edges/sides.h"

#include <math.h>
#include <stdlib.h>

#include "spectral/series/filters.h"
#include "spectral/transforms/least_squares.h"

enum { FITTED = 12, MOST_SKIPPED = 3, MOST_ANCHORS = FITTED + MOST_SKIPPED };

/* Trustworthy values on one side of an edge, by rising distance. */
typedef struct {
  int count;
  double distances[MOST_ANCHORS];
  double *angles, *rooms, *values; /* parts of arrays for all sides, which are filtered together */
} Anchors;

double side_reach(const Series *series) { return series->samples ? 32 : 12; }

double side_value(const Flank *side, double distance) {
  double value = 0;
  for (int n = SIDE_MOST_TERMS - 1; n >= 0; n--) value = value * distance + side->powers[n];
  return value;
}

/* The angle to the next edge; at the end of an interval, that is the edge's mirror image. */
static double piece_length(const Series *series, const Peaks *peaks, int index, int direction) {
  double angle = peaks->items[index].angle;
  int next = index + direction;
  if (next >= 0 && next < peaks->count) return fabs(peaks->items[next].angle - angle);
  if (series_is_periodic(series))
    return 2 * M_PI - (peaks->items[peaks->count - 1].angle - peaks->items[0].angle);
  return 2 * (direction < 0 ? angle : M_PI - angle);
}

/* A sample that is almost on an edge may belong to neither side. */
static void take_samples(const Series *series, double angle, int direction, double length, Anchors *anchors) {
  int count = series->sample_count;
  double spacing = 2 * M_PI / count, start = angle / spacing;
  int j = (int)(direction < 0 ? floor(start - 0.25) : ceil(start + 0.25));
  for (; anchors->count < MOST_ANCHORS; j += direction) {
    double away = fabs(j - start) * spacing;
    if (anchors->count && away > length - 0.25 * spacing) break;
    anchors->distances[anchors->count] = away * series->degree;
    anchors->values[anchors->count++] = series->samples[(j + 2 * count) % count];
  }
}

static void place_filtered(const Series *series, double angle, int direction, double length,
                           Anchors *anchors) {
  double nearest = fmin(side_reach(series) / series->degree, length / 2);
  for (; anchors->count < FITTED; anchors->count++) {
    double away = nearest * (1 + 1.5 * anchors->count / FITTED);
    if (anchors->count && away > length - nearest) break;
    anchors->distances[anchors->count] = away * series->degree;
    anchors->angles[anchors->count] = angle + direction * away;
    anchors->rooms[anchors->count] = fmin(away, length - away);
  }
}

static Flank fit_polynomial(const Anchors *anchors, int first, int rows, int terms) {
  double matrix[FITTED * (SIDE_MOST_TERMS + 1)];
  for (int i = 0; i < rows; i++) {
    for (int n = 0; n < terms; n++) matrix[n * rows + i] = pow(anchors->distances[first + i], n);
    matrix[terms * rows + i] = anchors->values[first + i];
  }
  Flank side = {{0}};
  side.misfit = least_squares(matrix, rows, terms, side.powers);
  return side;
}

/* More terms, and skipping samples inside a smeared jump, must each lower the misfit by more than they
 * would for noise. */
static Flank fit_samples(const Anchors *anchors, double rounding) {
  Flank best = {{anchors->values[anchors->count / 2]}};
  double least = INFINITY;
  for (int skipped = 0; skipped <= MOST_SKIPPED; skipped++) {
    int rows = anchors->count - skipped < FITTED ? anchors->count - skipped : FITTED;
    for (int terms = 2; terms <= SIDE_MOST_TERMS && 3 * terms <= 2 * rows; terms++) {
      Flank trial = fit_polynomial(anchors, skipped, rows, terms);
      double cost = (trial.misfit + rounding) * pow(1.35, terms) * pow(3, skipped);
      if (!(cost < least)) continue;
      least = cost;
      best = trial;
    }
  }
  return best;
}

/* The wake of a shock that viscosity has smeared would bend a parabola. */
static Flank fit_filtered(const Series *series, const Anchors *anchors) {
  int terms = anchors->count < FITTED / 2                                  ? 1
              : anchors->count < FITTED || series->origin == FROM_SOLUTION ? 2
                                                                           : 3;
  return fit_polynomial(anchors, 0, anchors->count, terms);
}

static CentraStatus fit_all(const Series *series, const Peaks *peaks, Anchors *anchors, double *work,
                            Flank *sides) {
  int total = 2 * peaks->count * MOST_ANCHORS;
  for (int n = 0; n < 2 * peaks->count; n++) {
    double *own = work + n * MOST_ANCHORS;
    anchors[n] = (Anchors){.angles = own, .rooms = own + total, .values = own + 2 * total};
    int direction = n % 2 ? 1 : -1;
    (series->samples ? take_samples : place_filtered)(series, peaks->items[n / 2].angle, direction,
                                                      piece_length(series, peaks, n / 2, direction),
                                                      &anchors[n]);
  }
  TRY(filter_at(series, CENTRA_RECOVER_AUTO, work, work + total, total, work + 2 * total));
  double rounding = 1e-15 * series_variation(series);
  for (int n = 0; n < 2 * peaks->count; n++)
    sides[n] = series->samples ? fit_samples(&anchors[n], rounding) : fit_filtered(series, &anchors[n]);
  return CENTRA_OK;
}

CentraStatus sides_fit(const Series *series, const Peaks *peaks, Flank *sides) {
  Anchors *anchors;
  double *work;
  TRY(ALLOCATE(anchors, 2 * (size_t)peaks->count));
  CentraStatus status = ALLOCATE(work, 6 * (size_t)peaks->count * MOST_ANCHORS);
  if (status == CENTRA_OK) status = fit_all(series, peaks, anchors, work, sides);
  free(work);
  free(anchors);
  return status;
}
