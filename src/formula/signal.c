#include "formula/signal.h"

#include <stdlib.h>

#include "formula/calculus.h"

enum {
  FINEST_2D = 256, /* cells along an axis, which bounds the work of following a front */
  DESCENT = 120,   /* halvings of a box, in search of a part's greatest size */
};

/* Relative to the time, and at t = 0 to the stride: how closely a jump is located. */
static const double RESOLUTION = 4e-15, FIRST_RESOLUTION = 1e-20;
/* A part that spans this much of its size over three cells is not resolved in space either. */
static const double STEEP = 0.25;
/* A part that varies by less than this share of its size hides whatever goes into it. */
static const double FLAT = 1e-9;

typedef struct {
  bool root;
  bool knotted;      /* it holds data that vary in time, and has kinks at their knots */
  Formula curvature; /* its second derivative by t; NO_FORMULA for a part that need not be watched */
  Formula slope;     /* the first; likewise */
  double size;
  double excuse;    /* what the grid cannot resolve in the present cell, and no step need */
  bool live, rough; /* on the present box: it reaches a root; it may have a jump or a kink */
} Part;

struct Signal {
  Graph graph; /* the formulas in the first `count` nodes, and then their derivatives */
  int count;
  Part *parts;
  Interval *values;
  Region region;
};

void signal_destroy(Signal *signal) {
  if (!signal) return;
  graph_free(&signal->graph);
  free(signal->parts);
  free(signal->values);
  free(signal);
}

/* Sums and multiples of parts that are followed are followed too. */
static bool is_watched(const Signal *signal, int n) {
  const Node *nodes = signal->graph.nodes, *node = &nodes[n];
  if (!node_is_timed(node) || node_is_stateful(node)) return false;
  switch (node->operation) {
    case OP_INPUT:
    case OP_GUARD:
    case OP_ADD:
    case OP_SUBTRACT:
    case OP_NEGATE: return false;
    case OP_MULTIPLY:
      return node_is_timed(&nodes[node->argument[0]]) && node_is_timed(&nodes[node->argument[1]]);
    case OP_DIVIDE: return node_is_timed(&nodes[node->argument[1]]);
    default: return true;
  }
}

static CentraStatus describe_parts(Signal *signal, Formula *list) {
  int watched = 0;
  for (int n = 0; n < signal->count; n++) {
    const Node *node = &signal->graph.nodes[n];
    Part *part = &signal->parts[n];
    part->knotted = node->lookup && node_is_timed(node);
    for (int i = 0; i < operations[node->operation].arity; i++)
      part->knotted |= signal->parts[node->argument[i]].knotted;
    if (is_watched(signal, n)) list[watched++] = n;
  }
  for (int order = 1; order <= 2; order++) {
    TRY(graph_partial(&signal->graph, list, watched, INPUT_T, list));
    for (int n = 0, next = 0; n < signal->count; n++)
      *(order == 1 ? &signal->parts[n].slope : &signal->parts[n].curvature) =
          is_watched(signal, n) ? list[next++] : NO_FORMULA;
  }
  return ALLOCATE(signal->values, (size_t)signal->graph.count);
}

static void sample_sizes(Signal *signal, Box box) {
  interval_evaluate(&signal->graph, signal->count, box_centre(box), signal->values);
  for (int n = 0; n < signal->count; n++) {
    const double size = interval_magnitude(signal->values[n]);
    if (isfinite(size)) signal->parts[n].size = fmax(signal->parts[n].size, size);
  }
}

static double bound_on(Signal *signal, int n, Box box) {
  interval_evaluate(&signal->graph, n + 1, box, signal->values);
  return interval_magnitude(signal->values[n]);
}

/* Bounds overstate a size, so it is sampled, in ever smaller boxes where the bound is greatest. */
static void seek_size(Signal *signal, int n, Box box) {
  for (int level = 0; level < DESCENT && bound_on(signal, n, box) > 4 * signal->parts[n].size; level++) {
    const int input = level % 2 ? level / 2 % 2 : INPUT_T;
    Box halves[2] = {box, box};
    halves[0].range[input].upper = halves[1].range[input].lower = interval_middle(box.range[input]);
    box = halves[bound_on(signal, n, halves[1]) > bound_on(signal, n, halves[0])];
    sample_sizes(signal, box);
  }
}

/* Powers of two, so that a run resumed with another time.end is likely to take the same steps. */
static void find_sizes(Signal *signal, double end) {
  const Box whole = region_box(&signal->region, region_whole(&signal->region), (Interval){0, end});
  for (int n = 0; n < signal->count; n++) {
    if (signal->parts[n].curvature != NO_FORMULA) seek_size(signal, n, whole);
  }
  for (int n = 0; n < signal->count; n++) {
    Part *part = &signal->parts[n];
    if (signal->graph.nodes[n].lookup && part->curvature != NO_FORMULA) {
      const double bound = bound_on(signal, n, whole); /* that of data overstates nothing */
      if (isfinite(bound)) part->size = bound;
    }
    if (part->size > 0) part->size = ldexp(1, ilogb(1.5 * part->size));
    if (operation_is_step(signal->graph.nodes[n].operation)) part->size = 1;
  }
}

static CentraStatus analyse(Signal *signal, const Program *program, double end) {
  Formula *list;
  const int roots = program_root_count(program);
  TRY(ALLOCATE(list, (size_t)roots));
  CentraStatus status = program_to_graph(program, &signal->graph, list);
  signal->count = signal->graph.count;
  if (status == CENTRA_OK) status = ALLOCATE(signal->parts, (size_t)signal->count);
  for (int k = 0; k < roots && status == CENTRA_OK; k++) signal->parts[list[k]].root = true;
  free(list);
  TRY(status);
  TRY(ALLOCATE(list, (size_t)signal->count));
  status = describe_parts(signal, list);
  free(list);
  if (status == CENTRA_OK) find_sizes(signal, end);
  return status;
}

CentraStatus signal_create(const Program *program, Region region, double end, Signal **signal) {
  *signal = NULL;
  if (!program || !program_uses(program, INPUT_T)) return CENTRA_OK;
  TRY(ALLOCATE(*signal, 1));
  const bool flat = region.cells[0] == 1 || region.cells[1] == 1;
  for (int axis = 0; axis < 2; axis++) {
    if (!program_uses(program, axis)) region.cells[axis] = 1;
    if (!flat && region.cells[axis] > FINEST_2D) region.cells[axis] = FINEST_2D;
  }
  (*signal)->region = region;
  return analyse(*signal, program, end);
}

static void bound_parts(Signal *signal, Box box) {
  Part *parts = signal->parts;
  interval_evaluate(&signal->graph, signal->graph.count, box, signal->values);
  for (int n = 0; n < signal->count; n++) {
    const Node *node = &signal->graph.nodes[n];
    bool rough = node_is_timed(node) && interval_breaks(node, signal->values, signal->values[n]);
    for (int i = 0; i < operations[node->operation].arity; i++)
      rough |= parts[node->argument[i]].rough && interval_takes_argument(node, signal->values, i);
    parts[n].rough = rough && interval_width(signal->values[n]) > 0;
    parts[n].live = parts[n].root;
  }
  for (int n = signal->count - 1; n >= 0; n--) {
    const Node *node = &signal->graph.nodes[n];
    if (!parts[n].live || interval_width(signal->values[n]) == 0) continue;
    if (parts[n].curvature != NO_FORMULA && interval_magnitude(signal->values[n]) < FLAT * parts[n].size)
      continue;
    for (int i = 0; i < operations[node->operation].arity; i++)
      parts[node->argument[i]].live |= interval_takes_argument(node, signal->values, i);
  }
}

/* A bound on the distance of a part from its chord, after bound_parts() on a box of this duration. */
static double deviation(const Signal *signal, int n, double duration) {
  const Part *part = &signal->parts[n];
  const double width = interval_width(signal->values[n]);
  if (part->rough) return width;
  if (part->knotted) return fmin(width, duration * interval_width(signal->values[part->slope]) / 4);
  return fmin(width, duration * interval_magnitude(signal->values[part->curvature]) * duration / 8);
}

typedef struct {
  Signal *signal;
  double time, tolerance, resolution;
  Stride *stride;
} Search;

/* The first part that a stride of this length does not follow on the block, or -1. */
static int first_unfollowed(const Search *search, Block block, double length, bool excused) {
  Signal *signal = search->signal;
  bound_parts(signal, region_box(&signal->region, block, (Interval){search->time, search->time + length}));
  for (int n = 0; n < signal->count; n++) {
    const Part *part = &signal->parts[n];
    if (part->live && part->curvature != NO_FORMULA && part->size > 0 &&
        deviation(signal, n, length) > search->tolerance * part->size + (excused ? part->excuse : 0))
      return n;
  }
  return -1;
}

/* What lies in or beside the cell both now and an instant later is a front, not an event. */
static void excuse_fronts(const Search *search, Block cell) {
  Signal *signal = search->signal;
  for (int axis = 0; axis < 2; axis++) cell.from[axis]--, cell.to[axis]++;
  for (int probe = 0; probe < 2; probe++) {
    const double start = search->time + probe * 100 * search->resolution;
    bound_parts(signal, region_box(&signal->region, cell, (Interval){start, start + 2 * search->resolution}));
    for (int n = 0; n < signal->count; n++) {
      Part *part = &signal->parts[n];
      const double width = interval_width(signal->values[n]),
                   excuse = part->rough || width >= STEEP * part->size ? width : 0;
      part->excuse = probe ? fmin(part->excuse, excuse) : excuse;
    }
  }
}

static void limit_in_cell(const Search *search, Block cell) {
  const Signal *signal = search->signal;
  excuse_fronts(search, cell);
  double good = 0, bad = search->stride->length;
  int part = first_unfollowed(search, cell, bad, true);
  if (part < 0) return;
  bool jump = false;
  do {
    const double middle = 0.5 * (good + bad);
    const int found = first_unfollowed(search, cell, middle, true);
    if (found >= 0) part = found;
    *(found < 0 ? &good : &bad) = middle;
    jump = operation_is_step(signal->graph.nodes[part].operation);
  } while (bad - good > search->resolution + 0.5 * RESOLUTION * good && (jump || bad - good > 0.1 * good));
  *search->stride = good > search->resolution
                        ? (Stride){good, .at_jump = jump}
                        : (Stride){fmin(search->stride->length, 3 * search->resolution), .crossing = true};
}

static void limit_in_block(const Search *search, Block block) {
  Block halves[2];
  if (search->stride->crossing || first_unfollowed(search, block, search->stride->length, false) < 0) return;
  if (!block_split(block, halves)) {
    limit_in_cell(search, block);
    return;
  }
  limit_in_block(search, halves[0]);
  limit_in_block(search, halves[1]);
}

void signal_limit(Signal *signal, double time, double tolerance, Stride *stride) {
  const double resolution = time > 0 ? RESOLUTION * time : FIRST_RESOLUTION * stride->length;
  limit_in_block(&(Search){signal, time, tolerance, resolution, stride}, region_whole(&signal->region));
}
