/* Step j leads from sample j to j + 1. A front is a peak of the steps, with a level flank on each side. */
#include "spectral/samples/fronts.h"

#include <math.h>
#include <stdlib.h>

enum { SHORT_FLANK = 5, LONG_FLANK = 24 };

typedef struct {
  const Samples *samples;
  double scatter;  /* of a step, by noise */
  int summit;      /* the steepest step */
  double sign;     /* all steps are multiplied by it, so that the front rises */
  int ends[2];     /* its first step and its last */
  double bases[2]; /* the usual step on each flank */
  double height;   /* of the summit above the higher base */
} Front;

typedef struct {
  int count;
  double base, roughness;
} Flank;

double fronts_widest(const Samples *samples) { return 1.7 * sqrt(samples->count); }

static bool has_step(const Samples *samples, int j) {
  return samples->wraps || (j >= 0 && j + 1 < samples->count);
}

static double rise(const Front *front, int j) { return front->sign * sample_step(front->samples, j); }

/* Medians, so that another edge on the flank does no harm. It starts beyond step j. */
static Flank flank_of(const Front *front, int j, int direction, int length) {
  double steps[LONG_FLANK];
  Flank flank = {0};
  for (j += direction; flank.count < length && has_step(front->samples, j); j += direction)
    steps[flank.count++] = rise(front, j);
  if (!flank.count) return flank;
  flank.base = median_of(steps, flank.count);
  flank.roughness = spread_of(steps, flank.count);
  return flank;
}

/* Whether the steps fall by much over as many again as lie between the summit and step j. */
static bool falls_farther(const Front *front, int j) {
  int beyond = 2 * j - front->summit, distance = abs(j - front->summit);
  if (distance < 3 || !has_step(front->samples, beyond)) return false;
  double share = distance < 8 ? 0.15 : 0.01; /* only a wide front gets so far, and its tail counts */
  return rise(front, j) - rise(front, beyond) > share * (rise(front, front->summit) - rise(front, beyond));
}

/* The front goes on while its steps fall faster than a curved background would make them. */
static int find_end(const Front *front, int direction) {
  double top = rise(front, front->summit), reach = 2 * fronts_widest(front->samples);
  int j = front->summit + direction;
  for (; has_step(front->samples, j + direction) && abs(j - front->summit) < reach; j += direction) {
    Flank flank = flank_of(front, j, direction, SHORT_FLANK);
    double excess = rise(front, j) - flank.base, height = top - flank.base;
    double noise = (j == front->summit + direction && excess < 0.3 * height ? 5 : 3) * front->scatter;
    if (rise(front, j) > top || excess <= noise || excess <= 0.005 * height) break;
    if (excess <= 2.5 * flank.roughness && excess <= 0.15 * height && !falls_farther(front, j)) break;
  }
  return j - direction;
}

/* Sets the bases and the height, and the break but for its limits. False unless there is a peak. */
static bool outline(Front *front, Break *edge) {
  int length = front->ends[1] - front->ends[0] + 1;
  for (int side = 0; side < 2; side++) {
    Flank flank = flank_of(front, front->ends[side], 2 * side - 1, SHORT_FLANK);
    if (!flank.count) return false;
    front->bases[side] = flank.base;
  }
  double base = fmax(front->bases[0], front->bases[1]), mass = 0, moment = 0;
  front->height = rise(front, front->summit) - base;
  if (!(front->height > 0) || 2 * length > front->samples->count) return false;
  for (int j = front->ends[0]; j <= front->ends[1]; j++) {
    double excess = fmax(rise(front, j) - base, 0);
    mass += excess;
    moment += excess * (j - front->summit);
  }
  if (mass == front->height) front->ends[0] = front->ends[1] = front->summit; /* the rest is flank */
  *edge = (Break){front->summit + 0.5 + moment / mass, front->ends[0], front->ends[1] + 1,
                  mass / front->height, .prominent = true};
  return true;
}

/* The side of a wave or a bump is a peak of the steps too, but has no level flanks. The wider a front,
 * the more it looks like one, so the more is asked of it. */
static bool flanks_are_level(const Front *front, const Break *edge) {
  double noise = 2 * front->scatter, height = front->height;
  double allowed = (edge->width > NARROW_WIDTH ? 0.2 : front->samples->captured ? 0.6 : 0.3) * height + noise;
  for (int side = 0; side < 2; side++) {
    int direction = 2 * side - 1, length = (int)fmin(fmax(SHORT_FLANK, edge->width), LONG_FLANK);
    Flank flank = flank_of(front, front->ends[side], direction, length);
    if (flank.roughness > height / (front->samples->captured ? 4 : 8) + noise) return false;
    if (edge->width > 1.5 && fabs(rise(front, front->ends[side] + direction) - flank.base) > allowed)
      return false;
  }
  if (edge->width > NARROW_WIDTH && fmin(front->bases[0], front->bases[1]) < -0.25 * height - noise)
    return false;
  return fabs(front->bases[1] - front->bases[0]) < (edge->width > 1.5 ? allowed : height + noise);
}

/* A ramp or an expansion fan keeps its slope, where the steps of a smeared jump form a bell. */
static bool is_ramp(const Front *front) {
  double top = rise(front, front->summit);
  int high = 0, low = 0;
  for (int j = front->ends[0]; j <= front->ends[1]; j++) {
    high += rise(front, j) > top - 0.25 * front->height;
    low += rise(front, j) > top - 0.75 * front->height;
  }
  return low >= 5 && high > 0.7 * low;
}

/* How many samples away the nearest step lies that undoes this one; 0 if none is near. */
static int pulse_width(const Front *front, double scatter) {
  double base = (front->bases[0] + front->bases[1]) / 2;
  double least = fmax(0.6 * front->height, 4 * scatter);
  if (fmin(rise(front, front->summit - 1), rise(front, front->summit + 1)) < base - 0.45 * front->height)
    return 1;
  for (int offset = 2; offset <= 8; offset++) {
    for (int j = front->summit - offset; j <= front->summit + offset; j += 2 * offset) {
      if (has_step(front->samples, j) && base - rise(front, j) > least) return offset;
    }
  }
  return 0;
}

/* Whether the samples are still apart two steps to either side, which they are not around an outlier. */
static bool lasts(const Front *front) {
  int first = front->ends[0] - 2, last = front->ends[1] + 2;
  if (!has_step(front->samples, first) || !has_step(front->samples, last)) return false;
  double base = (flank_of(front, front->ends[0], -1, LONG_FLANK).base +
                 flank_of(front, front->ends[1], 1, LONG_FLANK).base) /
                2;
  double gap = front->sign * (sample_at(front->samples, last + 1) - sample_at(front->samples, first));
  return gap - base * (last + 1 - first) > 0.5 * front->height;
}

/* Two steps of a pulse bear each other out. One sample alone may be an outlier, unless it is far out. */
static bool exceeds_noise(const Front *front, double scatter) {
  double deviations = front->height / scatter, chance = sqrt(2 * log(front->samples->count));
  if (deviations > 20 || deviations < chance + 1) return deviations > 20;
  int width = pulse_width(front, scatter);
  return width ? width > 1 : deviations > chance + 3.5 && lasts(front);
}

static bool exceeds_noise_nearby(const Front *front) {
  if (front->samples->captured) return true;
  double scatter = sqrt(2) * samples_noise_near(front->samples, front->summit);
  return scatter <= front->scatter || exceeds_noise(front, scatter);
}

static double minmod(double a, double b) { return median_of((double[]){a, b, 0}, 3); }

/* Continues a flank to the middle of the front, by its most cautious slope. The median ignores an
 * overshoot, and takes the nearest sample where the flank runs into another edge. */
static double side_limit(const Front *front, const Break *edge, int side) {
  int direction = 2 * side - 1, end = front->ends[side], start = side ? edge->after : edge->before, count = 0;
  double slope = minmod(front->bases[side], rise(front, end + direction)), levels[SHORT_FLANK];
  if (edge->width > NARROW_WIDTH || slope > 0)
    slope = minmod(slope, flank_of(front, end, direction, LONG_FLANK).base);
  for (; count < SHORT_FLANK && has_step(front->samples, end + count * direction); count++) {
    if (count && fabs(rise(front, end + count * direction)) > 0.5 * front->height) break;
    int j = start + count * direction;
    levels[count] = sample_at(front->samples, j) + front->sign * slope * (edge->place - j);
  }
  return count < 3 ? sample_at(front->samples, start) + front->sign * slope * (edge->place - start)
                   : median_of(levels, count);
}

/* Half the width of a front is far to trust a slope for. So a narrow one may pass its extreme samples
 * by a tenth, and a wide one not at all. */
static void keep_in_range(const Samples *samples, Break *edge) {
  double low = INFINITY, high = -INFINITY;
  for (int j = edge->before; j <= edge->after; j++) {
    low = fmin(low, sample_at(samples, j));
    high = fmax(high, sample_at(samples, j));
  }
  double margin = edge->width > NARROW_WIDTH ? 0 : 0.1 * (high - low);
  for (int side = 0; side < 2; side++)
    edge->limits[side] = fmin(fmax(edge->limits[side], low - margin), high + margin);
}

/* Noise hides the tails of a wide front, which would then bend its sides. */
static void include_tails(Front *front, Break *edge) {
  int tail = (int)round(edge->width / 2);
  if (edge->width <= NARROW_WIDTH || front->scatter < 0.005 * front->height) return;
  if (!has_step(front->samples, front->ends[0] - tail - 1) ||
      !has_step(front->samples, front->ends[1] + tail + 1))
    return;
  edge->before = front->ends[0] -= tail;
  edge->after = (front->ends[1] += tail) + 1;
  for (int side = 0; side < 2; side++)
    front->bases[side] = flank_of(front, front->ends[side], 2 * side - 1, SHORT_FLANK).base;
}

static bool find_front(Front *front, Break *edge) {
  for (int side = 0; side < 2; side++) front->ends[side] = find_end(front, 2 * side - 1);
  if (!outline(front, edge) || front->height * edge->width <= front->samples->least) return false;
  if (edge->width > fronts_widest(front->samples) || !exceeds_noise(front, front->scatter)) return false;
  if (!flanks_are_level(front, edge) || is_ramp(front) || !exceeds_noise_nearby(front)) return false;
  include_tails(front, edge);
  for (int side = 0; side < 2; side++) edge->limits[side] = side_limit(front, edge, side);
  if (edge->width > 1) keep_in_range(front->samples, edge);
  /* A wiggle at a kink has sides far apart, and little between them. */
  return edge->width == 1 || front->sign * break_jump(edge) < 2 * front->height * edge->width;
}

/* Errors that drift make larger steps than their high differences tell. */
static CentraStatus find_scatter(const Samples *samples, double *scatter) {
  double *changes;
  int count = samples->count - 4;
  TRY(ALLOCATE(changes, count));
  for (int j = 0; j < count; j++) changes[j] = sample_step(samples, j + 3) - sample_step(samples, j);
  double white = sqrt(2) * samples->noise, drifting = spread_of(changes, count) / sqrt(2);
  *scatter = drifting > 1.3 * white ? fmin(drifting, 30 * white) : white;
  free(changes);
  return CENTRA_OK;
}

CentraStatus fronts_find(const Samples *samples, Breaks *breaks) {
  double scatter = 0;
  TRY(find_scatter(samples, &scatter));
  for (int j = 0; j < samples->count; j++) {
    if (!has_step(samples, j - 1) || !has_step(samples, j + 1)) continue;
    Front front = {samples, scatter, j, sample_step(samples, j) > sample_step(samples, j - 1) ? 1 : -1};
    if (rise(&front, j) == rise(&front, j - 1) || rise(&front, j) < rise(&front, j + 1)) continue;
    Break edge;
    if (find_front(&front, &edge) && breaks_have_room(samples, breaks, edge, 0))
      TRY(breaks_add(samples, breaks, edge));
  }
  return CENTRA_OK;
}
