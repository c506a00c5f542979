/* The solids, whose surface is the embedded boundary. They are where a formula is negative, and inside
 * polygons. */
#ifndef CENTRA_SOLIDS_SHAPE_H
#define CENTRA_SOLIDS_SHAPE_H

#include "formula/program.h"
#include "solids/polygons.h"

/* Starts as {0}, and may have either part or both. */
typedef struct {
  Program *program;
  Graph graph; /* the same formula, for bounds */
  Formula root;
  Interval *bounds;
  Polygons polygons;
  bool undefined;         /* the formula has been NaN, */
  double undefined_at[2]; /* first here */
} Shape;

/* Takes the formula from a graph. Call shape_free() whatever it returns. */
CentraStatus shape_set_formula(Shape *shape, const Graph *graph, Formula root);
void shape_free(Shape *shape);

bool shape_is_solid(Shape *shape, double x, double y);

typedef enum { ALL_FLUID, ALL_SOLID, MAYBE_MIXED } Makeup;
Makeup shape_classify(Shape *shape, Box box);

/* Looks for a solid point in ever smaller boxes, but in no more than *budget, which it lowers. */
bool shape_find_solid(Shape *shape, Box box, long *budget);

#endif
