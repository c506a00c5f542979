#include "data/interpolant.h"

#include <assert.h>

#include "base/cpu.h"
#include "base/number.h"

/* By the steps between knots in a box: up to the first count its bounds are exact, up to the second they are
 * those of its knots, and beyond that, those of the whole range. */
enum { MOST_EXACT = 8, MOST_SCANNED = 1 << 12 };
static const Interval UNBOUNDED = {-INFINITY, INFINITY};

static inline double knot_value(Raster *raster, long i, long j);

/* One step past the end of an axis, with the gentler of the last two slopes, so that a jump does not
 * overshoot.
 */
static double continued_value(Raster *raster, int axis, const long knot[2]) {
  const Axis *along = &raster->axes[axis];
  const long inwards = knot[axis] < 0 ? 1 : -1;
  double values[3] = {0}, slopes[2] = {0};
  for (int n = 0; n < 3 && n < along->count; n++) {
    const long index = knot[axis] + (n + 1) * inwards;
    values[n] = axis ? knot_value(raster, knot[0], index) : knot_value(raster, index, knot[1]);
    if (n)
      slopes[n - 1] =
          (values[n] - values[n - 1]) / (axis_knot(along, index) - axis_knot(along, index - inwards));
  }
  if (along->count == 2) slopes[1] = slopes[0];
  const double slope = !(slopes[0] * slopes[1] > 0) ? 0 : slopes[fabs(slopes[1]) < fabs(slopes[0])];
  return values[0] + slope * (axis_knot(along, knot[axis]) - axis_knot(along, knot[axis] + inwards));
}

static inline double knot_value(Raster *raster, long i, long j) {
  if (i < 0 || i >= raster->axes[0].count) return continued_value(raster, 0, (long[]){i, j});
  if (j < 0 || j >= raster->axes[1].count) return continued_value(raster, 1, (long[]){i, j});
  return raster_value(raster, i, j);
}

/* Between the values at the two ends of a step: the value, or the slope. An end of no weight may be missing.
 */
static double blend(const Axis *axis, Position at, bool slope, double from, double to) {
  if (slope) return (to - from) / (axis_knot(axis, at.index + 1) - axis_knot(axis, at.index));
  return at.weight == 0 ? from : at.weight == 1 ? to : from + at.weight * (to - from);
}

static double bilinear(Raster *raster, int derivative, const Position at[2]) {
  double rows[2] = {0};
  for (int n = 0; n < raster->dim; n++)
    rows[n] = blend(&raster->axes[0], at[0], derivative & LOOKUP_BY_FIRST,
                    knot_value(raster, at[0].index, at[1].index + n),
                    knot_value(raster, at[0].index + 1, at[1].index + n));
  return blend(&raster->axes[1], at[1], derivative & LOOKUP_BY_SECOND, rows[0], rows[1]);
}

/* Beside a gap. A knot that stands for a cell holds throughout it, so the knots that have values share the
 * weight. */
static double beside_gap(const Interpolant *self, const Position at[2]) {
  double sum = 0, total = 0;
  bool within = false;
  for (int corner = 0; corner < 2 * self->raster->dim; corner++) {
    const int step[2] = {corner % 2, corner / 2};
    const double value = knot_value(self->raster, at[0].index + step[0], at[1].index + step[1]);
    double weight = 1;
    bool near = true;
    if (isnan(value)) continue;
    for (int axis = 0; axis < 2; axis++) {
      const double share = step[axis] ? at[axis].weight : 1 - at[axis].weight;
      near &= share >= (self->rim[axis] ? 0.5 - 1e-6 : 1);
      weight *= share;
    }
    sum += weight * value, total += weight, within |= near;
  }
  return within ? sum / total : NAN;
}

static bool locate(const Interpolant *self, const double point[2], Position at[2]) {
  at[1] = (Position){0};
  return axis_locate(&self->raster->axes[0], self->rim[0], point[0], &at[0]) &&
         (self->raster->dim == 1 || axis_locate(&self->raster->axes[1], self->rim[1], point[1], &at[1]));
}

VECTORISED static double interpolate(const Interpolant *self, int derivative, const double point[2]) {
  Position at[2];
  if (!locate(self, point, at)) return NAN;
  const double value = bilinear(self->raster, derivative, at);
  if (!isnan(value)) return value;
  const double held = beside_gap(self, at);
  return derivative && !isnan(held) ? 0 : held;
}

static double nearest_in(Interval range, double value) {
  return value < range.lower ? range.lower : value > range.upper ? range.upper : value;
}

static double evaluate(const Lookup *lookup, int derivative, double a, double b) {
  const Interpolant *self = (const Interpolant *)lookup;
  double value = interpolate(self, derivative, (double[]){a, b});
  if (!isnan(value) || isnan(a) || isnan(b)) return value;
  const double edge[2] = {nearest_in(self->range[0], a), nearest_in(self->range[1], b)};
  value = interpolate(self, derivative, edge);
  if (isnan(value) && !self->miss->lookup) *self->miss = (Miss){lookup, {edge[0], edge[1]}};
  if (!self->slopes_on || derivative) return value;
  const double mirrored = interpolate(self, 0, (double[]){2 * edge[0] - a, 2 * edge[1] - b});
  return isnan(mirrored) ? value : 2 * value - mirrored;
}

static void widen(Interval *range, double value) {
  if (value < range->lower) range->lower = value;
  if (value > range->upper) range->upper = value;
}

/* Over the steps between knots[0] and knots[1] of each axis, whose corners have the extremes. */
static Interval scan(const Interpolant *self, int derivative, const Interval box[2], long knots[2][2]) {
  Raster *raster = self->raster;
  Interval found = {INFINITY, -INFINITY};
  Position at[2] = {{0}};
  const int dim = raster->dim;
  assert(dim <= 2);
  for (at[1].index = knots[1][0]; at[1].index < knots[1][1]; at[1].index++) {
    for (at[0].index = knots[0][0]; at[0].index < knots[0][1]; at[0].index++) {
      for (int corner = 0; corner < 2 * dim; corner++) {
        for (int axis = 0; axis < dim; axis++) {
          const double from = axis_knot(&raster->axes[axis], at[axis].index),
                       to = axis_knot(&raster->axes[axis], at[axis].index + 1),
                       end = corner >> axis & 1 ? box[axis].upper : box[axis].lower;
          at[axis].weight = nearest_in((Interval){0, 1}, (end - from) / (to - from));
        }
        const double value = bilinear(raster, derivative, at);
        if (isnan(value) && (derivative || dim == 1)) return UNBOUNDED;
        widen(&found, isnan(value) ? beside_gap(self, at) : value);
      }
    }
  }
  return found;
}

static Interval extremes_of_knots(Raster *raster, long knots[2][2]) {
  Interval found = {INFINITY, -INFINITY};
  for (long j = knots[1][0]; j < knots[1][1] + raster->dim - 1; j++) {
    for (long i = knots[0][0]; i <= knots[0][1]; i++) {
      const double value = knot_value(raster, i, j);
      if (isnan(value) && raster->dim == 1) return UNBOUNDED;
      widen(&found, value);
    }
  }
  return found;
}

static bool cover(const Interpolant *self, const Interval box[2], long knots[2][2]) {
  assert(self->raster->dim > 0);
  knots[1][0] = 0, knots[1][1] = 1;
  for (int axis = 0; axis < self->raster->dim; axis++) {
    if (!axis_cover(&self->raster->axes[axis], self->rim[axis], box[axis], knots[axis])) return false;
  }
  return true;
}

static Interval bound(const Lookup *lookup, int derivative, Interval a, Interval b) {
  const Interpolant *self = (const Interpolant *)lookup;
  Interval box[2] = {a, b};
  long knots[2][2];
  for (int axis = 0; axis < 2; axis++)
    box[axis] = (Interval){nearest_in(self->range[axis], box[axis].lower),
                           nearest_in(self->range[axis], box[axis].upper)};
  if (lookup->opaque || !cover(self, box, knots)) return UNBOUNDED;
  const long steps = (knots[0][1] - knots[0][0]) * (knots[1][1] - knots[1][0]);
  if (steps > MOST_SCANNED) return derivative ? UNBOUNDED : self->extremes;
  return steps > MOST_EXACT && !derivative ? extremes_of_knots(self->raster, knots)
                                           : scan(self, derivative, box, knots);
}

static Path describe_reach(const Interpolant *self, int axis) {
  const Axis *along = &self->raster->axes[axis];
  const Interval reach = axis_reach(along, self->rim[axis]);
  return path_format("%s%s%s to %s", along->name, *along->name ? " = " : "",
                     number_rounded(reach.lower, 9).text, number_rounded(reach.upper, 9).text);
}

static Path explain(const Lookup *lookup, double a, double b) {
  const Interpolant *self = (const Interpolant *)lookup;
  const Raster *raster = self->raster;
  const bool flat = raster->dim == 1;
  const Path call = path_format(flat ? "%s(%s)" : "%s(%s, %s)", raster->name, number_rounded(a, 9).text,
                                number_rounded(b, 9).text);
  self->miss->explained = true;
  if (raster->failure) return path_format("%s, which cannot be read (%s)", call.text, raster->failure);
  if (locate(self, (double[]){a, b}, (Position[2]){{0}}))
    return path_format("%s, where %s has a missing value", call.text, raster->file);
  return path_format("%s, which is outside the data of %s (%s%s%s)", call.text, raster->file,
                     describe_reach(self, 0).text, flat ? "" : ", ",
                     flat ? "" : describe_reach(self, 1).text);
}

CentraStatus interpolant_complete(Interpolant *interpolant, int number, bool opaque) {
  Raster *raster = interpolant->raster;
  long knots[2][2];
  interpolant->lookup = (Lookup){evaluate, bound, explain, raster->dim, number, opaque};
  interpolant->extremes = (Interval){INFINITY, -INFINITY};
  if (opaque || !cover(interpolant, interpolant->range, knots)) return CENTRA_OK;
  TRY(raster_keep(raster, interpolant->range));
  interpolant->extremes = extremes_of_knots(raster, knots);
  return CENTRA_OK;
}
