/* The union of the polygons in a table with the columns x and y; docs/geometry.md gives its form. */
#ifndef CENTRA_SOLIDS_POLYGONS_H
#define CENTRA_SOLIDS_POLYGONS_H

#include "base/text.h"
#include "formula/interval.h"

/* Starts as {0}. Edges are listed by the horizontal slices that they reach, and in each by polygon. */
typedef struct {
  struct Edge *edges;
  int *listed, *first_listed;
  int count, slices;
  Interval height;
} Polygons;

/* Call polygons_free() whatever it returns. */
CentraStatus polygons_parse(const char *source, const Text *content, Polygons *polygons);
void polygons_free(Polygons *polygons);

bool polygons_contain(const Polygons *polygons, double x, double y);
/* Whether an edge meets the box. */
bool polygons_cross(const Polygons *polygons, Box box);

#endif
