#include "formula/detail.h"

#include <stdlib.h>

#include "formula/calculus.h"

enum { FIRST_DEPTH = 6, DEEPEST = 90, MOST_BOXES = 100000 };

/* A box is not cut further once the part varies on it by less than this share of its range. */
static const double QUIET = 0.1;
/* Of the integral: an error that is beyond doubt even where a long, thin feature has used up all boxes. */
static const double GROSS = 0.6;
/* Of the background: detail that is only the noise of terms which cancel. */
static const double ROUND_OFF = 1e-13;

/* One part of a formula, integrated on boxes that halve wherever it varies much. */
typedef struct {
  Graph graph;
  Formula root;
  Interval *values;
  Region region;
  int points;
  double range; /* a bound on it */
  long boxes;
} Study;

typedef struct {
  double sampled, fine,
      doubt;              /* means over the region: as the grid sees it, as it is, and what is unsettled */
  Interval seen;          /* the extremes of all samples */
  double worst, place[2]; /* the cell whose sample is furthest off */
} Integrals;

static Interval bounds(Study *study, Box box) {
  study->boxes++;
  interval_evaluate(&study->graph, study->graph.count, box, study->values);
  return study->values[study->root];
}

static double sample(Study *study, Box box, Integrals *sums) {
  const double value = bounds(study, box_centre(box)).lower;
  if (!isfinite(value)) return 0;
  sums->seen = (Interval){fmin(sums->seen.lower, value), fmax(sums->seen.upper, value)};
  return value;
}

static double gauss_mean(Study *study, Box cell, Integrals *sums) {
  static const double offsets[4][3] = {[2] = {-0.288675, 0.288675}, [3] = {-0.387298, 0, 0.387298}},
                      weights[4][3] = {[1] = {1}, [2] = {0.5, 0.5}, [3] = {5.0 / 18, 8.0 / 18, 5.0 / 18}};
  const int points = study->points;
  double mean = 0;
  for (int n = 0; n < points * points; n++) {
    const int index[2] = {n % points, n / points};
    Box point = cell;
    for (int axis = 0; axis < 2; axis++)
      point.range[axis] = interval_point(interval_middle(cell.range[axis]) +
                                         offsets[points][index[axis]] * interval_width(cell.range[axis]));
    mean += weights[points][index[0]] * weights[points][index[1]] * sample(study, point, sums);
  }
  return mean;
}

/* Whether a box that is `share` of the region needs no more cuts, or may have none. */
static bool is_settled(Study *study, Box box, double share, int depth, Integrals *sums) {
  const double width = interval_width(bounds(study, box));
  if (width <= QUIET * study->range) return true;
  if (depth <= 0) sums->doubt += share * width;
  return depth <= 0;
}

static double mean_within_cell(Study *study, Box box, double share, int depth, Integrals *sums) {
  if (is_settled(study, box, share, depth, sums)) return sample(study, box, sums);
  const int axis = interval_width(box.range[0]) == 0 || (interval_width(box.range[1]) > 0 && depth % 2);
  Box halves[2] = {box, box};
  halves[0].range[axis].upper = halves[1].range[axis].lower = interval_middle(box.range[axis]);
  const double first = mean_within_cell(study, halves[0], share / 2, depth - 1, sums);
  return 0.5 * (first + mean_within_cell(study, halves[1], share / 2, depth - 1, sums));
}

static void add_cell(Study *study, Box cell, double share, int depth, Integrals *sums) {
  const double sampled = gauss_mean(study, cell, sums),
               fine = mean_within_cell(study, cell, share, depth, sums);
  sums->sampled += share * sampled;
  sums->fine += share * fine;
  if (fabs(sampled - fine) <= sums->worst) return;
  sums->worst = fabs(sampled - fine);
  for (int axis = 0; axis < 2; axis++) sums->place[axis] = interval_middle(cell.range[axis]);
}

static void add_block(Study *study, Block block, int depth, Integrals *sums) {
  const Box box = region_box(&study->region, block, interval_point(0));
  double share = 1;
  for (int axis = 0; axis < 2; axis++)
    share *= (double)(block.to[axis] - block.from[axis]) / study->region.cells[axis];
  Block halves[2];
  if (is_settled(study, box, share, depth, sums)) {
    const double value = share * sample(study, box, sums);
    sums->sampled += value;
    sums->fine += value;
  } else if (block_split(block, halves)) {
    add_block(study, halves[0], depth - 1, sums);
    add_block(study, halves[1], depth - 1, sums);
  } else {
    add_cell(study, box, share, depth, sums);
  }
}

/* Goes deeper until the verdict is beyond doubt. The background is the extreme that is nearer the mean. */
static void judge(Study *study, double tolerance, Detail *detail) {
  study->range = interval_width(
      bounds(study, region_box(&study->region, region_whole(&study->region), interval_point(0))));
  for (int depth = FIRST_DEPTH; isfinite(study->range) && depth <= DEEPEST; depth += 2) {
    Integrals sums = {.seen = {INFINITY, -INFINITY}};
    add_block(study, region_whole(&study->region), depth, &sums);
    const double background =
        sums.fine - sums.seen.lower < sums.seen.upper - sums.fine ? sums.seen.lower : sums.seen.upper;
    const double allowed = tolerance * fabs(sums.fine - background), error = fabs(sums.sampled - sums.fine);
    if (error + sums.doubt <= allowed + ROUND_OFF * fabs(background)) return;
    const bool certain = sums.doubt <= 0.25 * allowed;
    if (!certain && study->boxes < MOST_BOXES) continue;
    if (allowed > ROUND_OFF * fabs(background) && error > (certain ? allowed : GROSS * allowed / tolerance))
      *detail = (Detail){
          true, (sums.sampled - background) / (sums.fine - background), {sums.place[0], sums.place[1]}};
    return;
  }
}

static CentraStatus study_part(const Graph *graph, Formula part, Study *study, double tolerance,
                               Detail *detail) {
  TRY(graph_substitute(graph, &part, 1, (PerInput){0}, &study->graph, &study->root));
  TRY(ALLOCATE(study->values, (size_t)study->graph.count));
  for (int axis = 0; axis < 2; axis++) {
    if (graph_uses(&study->graph, &study->root, 1, axis, 1)) continue;
    study->region.extent[axis] = interval_point(interval_middle(study->region.extent[axis]));
    study->region.cells[axis] = 1;
  }
  bool opaque = false;
  for (int n = 0; n < study->graph.count; n++)
    opaque |= study->graph.nodes[n].lookup && study->graph.nodes[n].lookup->opaque;
  if (!opaque) judge(study, tolerance, detail);
  return CENTRA_OK;
}

CentraStatus detail_find(const Graph *graph, Formula formula, Region region, int points, double tolerance,
                         Detail *detail) {
  bool *parts;
  *detail = (Detail){0};
  TRY(graph_mark_placed_parts(graph, &formula, 1, INPUT_T, &parts));
  CentraStatus status = CENTRA_OK;
  for (int n = formula; n >= 0 && status == CENTRA_OK && !detail->misjudged; n--) {
    if (!parts[n]) continue;
    Study study = {.region = region, .points = points};
    status = study_part(graph, n, &study, tolerance, detail);
    graph_free(&study.graph);
    free(study.values);
  }
  free(parts);
  return status;
}
