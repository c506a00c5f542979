#include "formula/gap.h"

#include <stdlib.h>
#include <string.h>

enum { INSTANTS = 1000, MOST_PLACES = 4096, MOST_HALVINGS = 20000 };

typedef struct {
  Region region; /* one cell wide */
  Applicability applies;
  int place; /* the last where they did */
  int halvings;
  Graph graph;
  Formula *roots;
  int root_count;
  Interval *values;
  bool *certain; /* by node: a root depends on it at the present point, whatever the variables are */
} Search;

static bool is_taken(const Node *node, const Interval *values, int i) {
  const Interval condition = values[node->argument[0]];
  if (node->operation == OP_AND || node->operation == OP_OR) return false;
  if (node->operation != OP_SELECT || i == 0) return true;
  return i == 1 ? condition.lower > 0 || condition.upper < 0 : interval_magnitude(condition) == 0;
}

static CentraStatus look_at(Search *search, Box point) {
  const Graph *graph = &search->graph;
  interval_evaluate(graph, graph->count, point, search->values);
  memset(search->certain, 0, (size_t)graph->count * sizeof *search->certain);
  for (int k = 0; k < search->root_count; k++) search->certain[search->roots[k]] = true;
  for (int n = graph->count - 1; n >= 0; n--) {
    const Node *node = &graph->nodes[n];
    if (!search->certain[n]) continue;
    for (int i = 0; i < operations[node->operation].arity; i++)
      search->certain[node->argument[i]] |= is_taken(node, search->values, i);
    const Interval a = search->values[node->argument[0]], b = search->values[node->argument[1]];
    REQUIRE(!node->lookup || a.lower != a.upper || b.lower != b.upper ||
                !isnan(node->lookup->evaluate(node->lookup, 0, a.lower, b.lower)),
            "%s", node->lookup->explain(node->lookup, a.lower, b.lower).text);
  }
  return CENTRA_OK;
}

static int count_places(const Search *search) { return search->region.cells[0] * search->region.cells[1]; }

static Box point_at(const Search *search, int place, double time) {
  const int axis = search->region.cells[1] > 1;
  Block cell = region_whole(&search->region);
  cell.from[axis] = place, cell.to[axis] = place + 1;
  return box_centre(region_box(&search->region, cell, interval_point(time)));
}

static bool applies_at(const Search *search, Box box) {
  const double point[] = {box.range[0].lower, box.range[1].lower, box.range[2].lower};
  return !search->applies.holds || search->applies.holds(search->applies.context, point);
}

static CentraStatus look_at_instant(Search *search, double time) {
  for (int n = 0; n < count_places(search); n++) {
    const int place = (search->place + n) % count_places(search);
    if (applies_at(search, point_at(search, place, time)))
      return look_at(search, point_at(search, search->place = place, time));
  }
  return CENTRA_OK;
}

static bool meets_gap(Search *search, Interval time) {
  Box box = point_at(search, search->place, 0);
  box.range[INPUT_T] = time;
  interval_evaluate(&search->graph, search->graph.count, box, search->values);
  for (int n = 0; n < search->graph.count; n++) {
    const Node *node = &search->graph.nodes[n];
    if (node->lookup && node->lookup->arguments == 1 && !node->lookup->opaque &&
        isfinite(interval_width(search->values[node->argument[0]])) && isinf(search->values[n].upper))
      return true;
  }
  return false;
}

/* A gap in a table may be far shorter than a step, so it is sought by its bounds. */
static CentraStatus look_within(Search *search, Interval time) {
  const double middle = interval_middle(time);
  if (!meets_gap(search, time) || middle <= time.lower || middle >= time.upper) return CENTRA_OK;
  TRY(look_at_instant(search, middle));
  if (meets_gap(search, interval_point(middle)) || ++search->halvings > MOST_HALVINGS) return CENTRA_OK;
  TRY(look_within(search, (Interval){time.lower, middle}));
  return look_within(search, (Interval){middle, time.upper});
}

/* The end comes first, as that shows by how much a series is too short. */
static CentraStatus look_through(Search *search, double end) {
  for (int n = 0; n < count_places(search); n++) {
    if (applies_at(search, point_at(search, n, 0))) TRY(look_at(search, point_at(search, n, 0)));
  }
  for (int n = 0; n < INSTANTS; n++) TRY(look_at_instant(search, n ? end * n / INSTANTS : end));
  for (int n = 0; n < INSTANTS; n++)
    TRY(look_within(search, (Interval){end * n / INSTANTS, end * (n + 1) / INSTANTS}));
  return CENTRA_OK;
}

CentraStatus program_check_gaps(const Program *program, Region region, double end, Applicability applies) {
  if (!program_holds_data(program)) return CENTRA_OK;
  const int axis = region.cells[1] > region.cells[0];
  if (region.cells[axis] > MOST_PLACES) region.cells[axis] = MOST_PLACES;
  region.cells[!axis] = 1;
  Search search = {region, applies, region.cells[axis] / 2, .root_count = program_root_count(program)};
  CentraStatus status = ALLOCATE(search.roots, (size_t)search.root_count);
  if (status == CENTRA_OK) status = program_to_graph(program, &search.graph, search.roots);
  if (status == CENTRA_OK) status = ALLOCATE(search.values, (size_t)search.graph.count);
  if (status == CENTRA_OK) status = ALLOCATE(search.certain, (size_t)search.graph.count);
  if (status == CENTRA_OK) status = look_through(&search, end);
  graph_free(&search.graph);
  free(search.roots);
  free(search.values);
  free(search.certain);
  return status;
}
