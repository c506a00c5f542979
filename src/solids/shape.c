#include "solids/shape.h"

#include <stdlib.h>

CentraStatus shape_set_formula(Shape *shape, const Graph *graph, Formula root) {
  TRY(program_create(graph, &root, 1, &shape->program));
  TRY(program_to_graph(shape->program, &shape->graph, &shape->root));
  return ALLOCATE(shape->bounds, (size_t)shape->graph.count);
}

void shape_free(Shape *shape) {
  program_destroy(shape->program);
  graph_free(&shape->graph);
  free(shape->bounds);
  polygons_free(&shape->polygons);
}

bool shape_is_solid(Shape *shape, double x, double y) {
  double value = 1;
  if (polygons_contain(&shape->polygons, x, y)) return true;
  if (shape->program) program_evaluate_point(shape->program, (double[INPUT_FIRST_VARIABLE]){x, y}, &value);
  if (isnan(value) && !shape->undefined)
    shape->undefined = true, shape->undefined_at[0] = x, shape->undefined_at[1] = y;
  return value < 0;
}

/* Bounds say nothing of a NaN, so the middle is looked at too. */
Makeup shape_classify(Shape *shape, Box box) {
  Interval value = interval_point(1);
  if (shape->program) {
    interval_evaluate(&shape->graph, shape->root + 1, box, shape->bounds);
    value = shape->bounds[shape->root];
  }
  const bool solid = shape_is_solid(shape, interval_middle(box.range[0]), interval_middle(box.range[1]));
  if (value.upper < 0) return ALL_SOLID;
  if (polygons_cross(&shape->polygons, box)) return MAYBE_MIXED;
  if (value.lower >= 0) return solid ? ALL_SOLID : ALL_FLUID;
  return MAYBE_MIXED;
}

static bool search(Shape *shape, Box box, int depth, long *budget) {
  if (--*budget < 0 || shape_classify(shape, box) == ALL_FLUID) return false;
  if (shape_is_solid(shape, interval_middle(box.range[0]), interval_middle(box.range[1]))) return true;
  for (int quarter = 0; depth && quarter < 4; quarter++) {
    Box part = box;
    for (int axis = 0; axis < 2; axis++)
      *(quarter >> axis & 1 ? &part.range[axis].lower : &part.range[axis].upper) =
          interval_middle(box.range[axis]);
    if (search(shape, part, depth - 1, budget)) return true;
  }
  return false;
}

bool shape_find_solid(Shape *shape, Box box, long *budget) {
  enum { DEEPEST = 20 };
  return search(shape, box, DEEPEST, budget);
}
