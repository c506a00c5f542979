/* Finds what a formula has that is finer than the grid, such as an inlet smaller than a cell. */
#ifndef CENTRA_FORMULA_DETAIL_H
#define CENTRA_FORMULA_DETAIL_H

#include "formula/region.h"

/* How much of a feature's integral the grid's samples find, and where the two differ most. */
typedef struct {
  bool misjudged;
  double share, place[2];
} Detail;

/* Studies each part of the formula that varies in space alone, as `points` Gauss points along each axis of
 * a cell see it. It is misjudged if its integral above the background is off by more than `tolerance`. */
CentraStatus detail_find(const Graph *graph, Formula formula, Region region, int points, double tolerance,
                         Detail *detail);

#endif
