#include "formula/steepness.h"

#include <stdlib.h>

#include "base/text.h"
#include "formula/calculus.h"

/* Shares of a part's range. A cell may hold the first, which leaves 12 cells to a sine's period. A choice
 * between values that differ by less than the second is no jump. Below the third, a part is switched off. */
static const double STEEP = 0.25, FAINT = 0.01, FLAT = 1e-9;

typedef struct {
  bool root;
  bool live; /* on the present box, it reaches a root */
  Formula slope[2];
  double range;
} Part;

struct Steepness {
  Graph graph; /* the parts in the first `count` nodes, and then their derivatives */
  int count;
  Part *parts;
  Interval *values, time;
};

void steepness_destroy(Steepness *steepness) {
  if (!steepness) return;
  graph_free(&steepness->graph);
  free(steepness->parts);
  free(steepness->values);
  free(steepness);
}

/* Copies the greatest parts of a program that hold a place and no variable, and appends them to a list. */
static CentraStatus collect(const Program *program, Graph *target, Text *list) {
  Graph graph = {0};
  Formula *roots;
  bool *parts = NULL;
  TRY(ALLOCATE(roots, (size_t)program_root_count(program)));
  CentraStatus status = program_to_graph(program, &graph, roots);
  if (status == CENTRA_OK)
    status =
        graph_mark_placed_parts(&graph, roots, program_root_count(program), INPUT_FIRST_VARIABLE, &parts);
  for (Formula n = graph.count - 1, copy; status == CENTRA_OK && n >= 0; n--) {
    if (!parts[n]) continue;
    status = graph_substitute(&graph, &n, 1, (PerInput){0}, target, &copy);
    text_append_bytes(list, &copy, sizeof copy);
  }
  free(parts);
  free(roots);
  graph_free(&graph);
  return status == CENTRA_OK ? text_status(list) : status;
}

static CentraStatus find_slopes(Steepness *steepness) {
  Formula *list;
  CentraStatus status = ALLOCATE(list, (size_t)steepness->count);
  for (int axis = 0; status == CENTRA_OK && axis < 2; axis++) {
    for (int n = 0; n < steepness->count; n++) list[n] = n;
    status = graph_partial(&steepness->graph, list, steepness->count, axis, list);
    for (int n = 0; n < steepness->count; n++) steepness->parts[n].slope[axis] = list[n];
  }
  free(list);
  return status;
}

static CentraStatus analyse(Steepness *steepness, const Formula *roots, size_t count) {
  steepness->count = steepness->graph.count;
  TRY(ALLOCATE(steepness->parts, (size_t)steepness->count));
  for (size_t k = 0; k < count; k++) steepness->parts[roots[k]].root = true;
  TRY(find_slopes(steepness));
  return ALLOCATE(steepness->values, (size_t)steepness->graph.count);
}

CentraStatus steepness_create(const Program *const *programs, int count, Steepness **steepness) {
  Text roots = {0};
  CentraStatus status = ALLOCATE(*steepness, 1);
  for (int n = 0; status == CENTRA_OK && n < count; n++) {
    if (programs[n]) status = collect(programs[n], &(*steepness)->graph, &roots);
  }
  if (status == CENTRA_OK && roots.length) {
    status = analyse(*steepness, (const Formula *)roots.data, roots.length / sizeof(Formula));
  } else {
    steepness_destroy(*steepness);
    *steepness = NULL;
  }
  text_free(&roots);
  return status;
}

void steepness_prepare(Steepness *steepness, const Region *region, Interval time) {
  steepness->time = time;
  interval_evaluate(&steepness->graph, steepness->count, region_box(region, region_whole(region), time),
                    steepness->values);
  for (int n = 0; n < steepness->count; n++) steepness->parts[n].range = interval_width(steepness->values[n]);
}

/* The width of its bounds includes its change in time, which the slopes leave out. */
static bool is_steep(const Steepness *steepness, const Region *region, int n) {
  const Part *part = &steepness->parts[n];
  double change = 0;
  if (operation_is_step(steepness->graph.nodes[n].operation)) return true;
  for (int axis = 0; axis < 2; axis++) {
    const double spacing = interval_width(region->extent[axis]) / region->cells[axis];
    if (spacing > 0) change += spacing * interval_magnitude(steepness->values[part->slope[axis]]);
  }
  return fmin(change, interval_width(steepness->values[n])) > STEEP * part->range;
}

static bool may_be_steep(Steepness *steepness, const Region *region, Block block) {
  Part *parts = steepness->parts;
  const Interval *values = steepness->values;
  interval_evaluate(&steepness->graph, steepness->graph.count, region_box(region, block, steepness->time),
                    steepness->values);
  for (int n = 0; n < steepness->count; n++) parts[n].live = parts[n].root;
  for (int n = steepness->count - 1; n >= 0; n--) {
    const Node *node = &steepness->graph.nodes[n];
    const double width = interval_width(values[n]), range = isfinite(parts[n].range) ? parts[n].range : 0;
    if (!parts[n].live || !node_is_placed(node) || width == 0 || interval_magnitude(values[n]) < FLAT * range)
      continue;
    if (is_steep(steepness, region, n)) return true;
    for (int i = node->operation == OP_SELECT && width < FAINT * range; i < operations[node->operation].arity;
         i++)
      parts[node->argument[i]].live |= interval_takes_argument(node, values, i);
  }
  return false;
}

bool steepness_is_found(Steepness *steepness, const Region *region, Block block) {
  Block halves[2];
  if (!may_be_steep(steepness, region, block)) return false;
  return !block_split(block, halves) || steepness_is_found(steepness, region, halves[0]) ||
         steepness_is_found(steepness, region, halves[1]);
}
