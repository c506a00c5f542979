/* A scan with running sums proposes places, and step_fit() judges each. Long windows are averaged over
 * bins, so that all lengths together cost about as much as a few passes over the samples. */
#include "spectral/samples/steps.h"

#include <math.h>
#include <stdlib.h>

#include "spectral/samples/step_fit.h"

enum { LEAST_SIDE = 3, LEAST_REACH = 8 };

/* In variances of the noise, beyond what the number of places to choose from explains. */
static const double EVIDENCE = 12;

typedef struct {
  int after;    /* the first sample beyond the jump */
  double score; /* its contrast */
} Proposal;

typedef struct {
  const Samples *samples;
  Breaks *breaks;
  double *sums;    /* of the samples before each, over two periods */
  int reach, bin;  /* of a window to each side, and of one of its values, in samples */
  double *scratch; /* for as many numbers as there are samples */
  Proposal *proposals;
} Scan;

static double mean_of(const Scan *scan, int first, int count) {
  first = sample_index(scan->samples, first);
  return (scan->sums[first + count] - scan->sums[first]) / count;
}

/* The samples to each side of a place that lie in its piece, and within reach. */
static void find_room(const Scan *scan, int after, int room[2]) {
  int n = breaks_rank(scan->breaks, after - 0.5);
  Stretch piece = breaks_piece(scan->samples, scan->breaks, n, scan->samples->wraps);
  room[0] = after - piece.first < scan->reach ? after - piece.first : scan->reach;
  room[1] = piece.last + 1 - after < scan->reach ? piece.last + 1 - after : scan->reach;
}

/* The gap between the means of the inner thirds, less what the slope over the outer parts explains, over
 * its deviation for noise of size 1. */
static double contrast(const Scan *scan, int after, const int room[2]) {
  int a = (room[0] + 2) / 3, b = (room[1] + 2) / 3, outer_a = room[0] - a, outer_b = room[1] - b;
  double inner = mean_of(scan, after, b) - mean_of(scan, after - a, a);
  double outer = mean_of(scan, after + b, outer_b) - mean_of(scan, after - room[0], outer_a);
  double share = (double)(a + b) / (room[0] + a + room[1] + b);
  return (inner - share * outer) / sqrt(1.0 / a + 1.0 / b + share * share * (1.0 / outer_a + 1.0 / outer_b));
}

static int by_falling_score(const void *a, const void *b) {
  const Proposal *first = a, *second = b;
  int order = (first->score < second->score) - (first->score > second->score);
  return order ? order : first->after - second->after;
}

/* Lists the contrasts wherever a window fits. */
static int list_contrasts(Scan *scan) {
  int count = 0, stride = 1 + scan->reach / 16;
  for (int after = 0; after < scan->samples->count; after += stride) {
    int room[2];
    find_room(scan, after, room);
    if (room[0] >= LEAST_SIDE && room[1] >= LEAST_SIDE)
      scan->proposals[count++] = (Proposal){after, contrast(scan, after, room)};
  }
  return count;
}

static double spread_of_contrasts(Scan *scan, int count) {
  for (int n = 0; n < count; n++) scan->scratch[n] = scan->proposals[n].score;
  return count ? spread_of(scan->scratch, count) : 0;
}

/* Keeps the local maxima that exceed the noise, the highest first. Over many windows, waves and drifts
 * count as noise, or each of their flanks would have to be fitted. */
static int propose(Scan *scan) {
  int count = list_contrasts(scan), kept = 0;
  double noise = scan->samples->noise, previous = 0;
  double least = fmax(3.3, sqrt(2 * log(count + 1)) - 1) * noise, spread = spread_of_contrasts(scan, count);
  if (scan->samples->count > 100 * scan->reach && spread > 1.3 * noise) least = fmax(least, 3.5 * spread);
  for (int n = 0; n < count; n++) {
    double score = fabs(scan->proposals[n].score);
    if (score > least && score > previous && (n + 1 == count || score >= fabs(scan->proposals[n + 1].score)))
      scan->proposals[kept++] = (Proposal){scan->proposals[n].after, score};
    previous = score;
  }
  qsort(scan->proposals, (size_t)kept, sizeof *scan->proposals, by_falling_score);
  return kept;
}

/* The noise as windows of this reach feel it between the breaks. Errors that drift do not average out
 * as independent ones do. */
static double felt_noise(Scan *scan, int reach) {
  scan->reach = (int)fmin(reach, fmax(LEAST_REACH, scan->samples->count / 24.0));
  return spread_of_contrasts(scan, list_contrasts(scan));
}

static int next_reach(int reach) { return reach + reach / 2; }

/* In drifting noise, the most jump-like of all places is more so than chance alone would make it. */
static void drop_drifts(Scan *scan) {
  Breaks *breaks = scan->breaks;
  int reach = scan->reach, kept = 0;
  double noise = felt_noise(scan, reach), excess = noise / scan->samples->noise / 1.3;
  for (int n = 0; n < breaks->count; n++) {
    Break edge = breaks->items[n];
    if (excess < 1 || edge.reach != reach || edge.bearable > noise * fmin(excess, 1.5))
      breaks->items[kept++] = edge;
  }
  breaks->count = kept;
}

static Break break_of(const Scan *scan, int first, Step step) {
  double place = first - 0.5 + (step.place + 0.5) * scan->bin;
  double width = step.width > 1 || scan->bin == 1 ? step.width * scan->bin : 0; /* a bin blurs a jump */
  Break edge = {place, (int)floor(place - width), (int)floor(place + width) + 1, fmax(width, 1)};
  edge.reach = scan->reach;
  edge.bearable = step.bearable * sqrt(scan->bin);
  if (width == 0) edge.place = edge.before + 0.5;
  double middle = (sample_at(scan->samples, edge.before) + sample_at(scan->samples, edge.after)) / 2;
  for (int side = 0; side < 2; side++) edge.limits[side] = middle + (side - 0.5) * step.jump;
  return edge;
}

static void set_reach(Scan *scan, int reach) {
  scan->reach = reach;
  scan->bin = (2 * reach + WINDOW_MOST - 1) / WINDOW_MOST;
}

/* Returns the window's first sample. It has no values if there is too little room. */
static int fill_window(const Scan *scan, int after, const int room[2], double noise, Window *window) {
  int bin = scan->bin, left = room[0] / bin, right = room[1] / bin, slack = 1 + scan->reach / bin / 6;
  *window = (Window){left + right < WINDOW_LEAST ? 0 : left + right,
                     .noise = noise / sqrt(bin),
                     .narrow = NARROW_WIDTH / bin,
                     .from = (int)fmax(left - slack, LEAST_SIDE),
                     .to = left + (int)fmin(slack, right - LEAST_SIDE),
                     .evidence = EVIDENCE + 2 * log((double)scan->samples->count / bin)};
  for (int i = 0; i < window->count; i++) window->values[i] = mean_of(scan, after + (i - left) * bin, bin);
  return after - left * bin;
}

static CentraStatus judge(Scan *scan, Proposal proposal) {
  const Samples *samples = scan->samples;
  int room[2], bin = scan->bin;
  find_room(scan, proposal.after, room);
  if (room[0] < LEAST_SIDE * bin || room[1] < LEAST_SIDE * bin) return CENTRA_OK;
  double noise = samples_noise_near(samples, proposal.after);
  Window window;
  int first = fill_window(scan, proposal.after, room, noise, &window);
  if (!window.count || proposal.score < 3.3 * noise) return CENTRA_OK;
  Step step;
  if (!step_fit(&window, &step) || fabs(step.jump) <= samples->least) return CENTRA_OK;
  Break edge = break_of(scan, first, step);
  bool inside = edge.before >= first && edge.after < first + window.count * bin;
  return inside && breaks_have_room(samples, scan->breaks, edge, 1) ? breaks_add(samples, scan->breaks, edge)
                                                                    : CENTRA_OK;
}

static CentraStatus scan_lengths(Scan *scan) {
  int longest = scan->samples->wraps ? scan->samples->count / 2 : scan->samples->count;
  for (int reach = LEAST_REACH; reach <= longest; reach = next_reach(reach)) {
    set_reach(scan, reach);
    int before = scan->breaks->count, known;
    /* A new edge no longer spoils the windows of its neighbours, so those get another try. */
    do {
      known = scan->breaks->count;
      for (int n = 0, count = propose(scan); n < count; n++) TRY(judge(scan, scan->proposals[n]));
    } while (scan->breaks->count > known + known / 8);
    if (scan->breaks->count > before) drop_drifts(scan);
  }
  return CENTRA_OK;
}

static CentraStatus scan_start(const Samples *samples, Breaks *breaks, Scan *scan) {
  *scan = (Scan){samples, breaks};
  TRY(ALLOCATE(scan->sums, 2 * (size_t)samples->count + 1));
  for (int j = 0; j < 2 * samples->count; j++)
    scan->sums[j + 1] = scan->sums[j] + (sample_at(samples, j) - samples->values[0]);
  return CENTRA_OK;
}

static bool is_noisy(const Samples *samples) { return samples->noise > 0.01 * samples->least; }

CentraStatus steps_find(const Samples *samples, Breaks *breaks) {
  if (!is_noisy(samples)) return CENTRA_OK;
  Scan scan;
  CentraStatus status = scan_start(samples, breaks, &scan);
  if (status == CENTRA_OK) status = ALLOCATE(scan.scratch, samples->count);
  if (status == CENTRA_OK) status = ALLOCATE(scan.proposals, samples->count);
  if (status == CENTRA_OK) status = scan_lengths(&scan);
  free(scan.sums);
  free(scan.scratch);
  free(scan.proposals);
  return status;
}

/* Of all windows that a fit describes, the one with the least deviation. It must agree with the
 * shorter ones, which curvature biases less. */
static void measure(Scan *scan, int n) {
  const Samples *samples = scan->samples;
  Break *edge = &scan->breaks->items[n];
  int first = breaks_piece(samples, scan->breaks, n, samples->wraps).first;
  int last = breaks_piece(samples, scan->breaks, n + 1, samples->wraps).last, after = (int)ceil(edge->place);
  double noise = samples_noise_near(samples, after),
         longest = fmin(fmax(after - first, last + 1 - after), samples->count / 2.0);
  for (int reach = LEAST_REACH, failures = 0; reach < 1.5 * longest && failures < 3;
       reach = next_reach(reach)) {
    set_reach(scan, reach);
    int room[2] = {(int)fmin(after - first, reach), (int)fmin(last + 1 - after, reach)};
    Window window;
    int start = fill_window(scan, after, room, noise, &window);
    if (!window.count || room[0] < scan->bin || room[1] < scan->bin || reach < 2 * edge->width) continue;
    Step step = {(edge->place + 0.5 - start) / scan->bin - 0.5, 0,
                 edge->width > 1 ? edge->width / scan->bin : 0};
    failures = step_measure(&window, &step) ? 0 : failures + 1;
    if (failures || step.deviation >= (edge->deviation > 0 ? edge->deviation : 2.5 * noise)) continue;
    if (edge->deviation > 0 && fabs(step.jump - break_jump(edge)) > 2 * edge->deviation) continue;
    double middle = (edge->limits[0] + edge->limits[1]) / 2;
    for (int side = 0; side < 2; side++) edge->limits[side] = middle + (side - 0.5) * step.jump;
    edge->deviation = step.deviation;
  }
}

CentraStatus steps_measure(const Samples *samples, Breaks *breaks) {
  if (!is_noisy(samples) || !breaks->count) return CENTRA_OK;
  Scan scan;
  TRY(scan_start(samples, breaks, &scan));
  for (int n = 0; n < breaks->count; n++) {
    if (break_feels_noise(samples, &breaks->items[n])) measure(&scan, n);
  }
  free(scan.sums);
  return CENTRA_OK;
}
