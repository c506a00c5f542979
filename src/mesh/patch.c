#include "mesh/patch.h"

#include <stdio.h>

#include "base/number.h"

CentraLine segment_line(Segment segment, CentraPoint at) {
  const double *x = patch_centres(segment.patch, 0, segment.staggered) + segment.cell[0],
               *y = patch_centres(segment.patch, 1, segment.staggered) + segment.cell[1];
  at.x = *x;
  at.y = *y;
  return (CentraLine){at, segment.axis, segment.count, segment.axis ? y : x};
}

Place segment_place(Segment segment, int i) {
  const Segment cell = segment_cell(segment, i);
  const CentraPoint at = segment_line(cell, (CentraPoint){0}).at;
  const char *kind = cell.staggered ? "staggered cell" : "cell";
  Place place;
  if (cell.patch->domain->dim == 1) {
    snprintf(place.text, sizeof place.text, "%s %d at x = %s", kind, segment_index(cell, 0), BRIEF(at.x));
  } else {
    snprintf(place.text, sizeof place.text, "%s (%d, %d) at x = %s, y = %s", kind, segment_index(cell, 0),
             segment_index(cell, 1), BRIEF(at.x), BRIEF(at.y));
  }
  return place;
}
