#include "formula/maximum.h"

#include <stdlib.h>

CentraStatus bounded_create(const Program *program, Bounded *bounded) {
  TRY(program_to_graph(program, &bounded->graph, &bounded->root));
  return ALLOCATE(bounded->bounds, (size_t)bounded->graph.count);
}

void bounded_free(Bounded *bounded) {
  graph_free(&bounded->graph);
  free(bounded->bounds);
}

bool bounded_exceeds(Bounded *bounded, const Region *region, Block block, double time, double value) {
  Block halves[2];
  const bool splits = block_split(block, halves);
  Box box = region_box(region, block, interval_point(time));
  for (int axis = 0; !splits && axis < 2; axis++)
    box.range[axis] = interval_point(interval_middle(box.range[axis]));
  interval_evaluate(&bounded->graph, bounded->root + 1, box, bounded->bounds);
  const Interval range = bounded->bounds[bounded->root];
  if (range.lower > value || !(range.upper > value) || !splits) return range.lower > value;
  return bounded_exceeds(bounded, region, halves[0], time, value) ||
         bounded_exceeds(bounded, region, halves[1], time, value);
}
