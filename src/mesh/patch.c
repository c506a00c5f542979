#include "mesh/patch.h"

#include <stdio.h>

#include <centra/kernels/scalar.h>

#include "base/number.h"

CentraLine segment_line(Segment segment, CentraPoint at) {
  const double *x = patch_centres(segment.patch, 0, segment.staggered) + segment.cell[0],
               *y = patch_centres(segment.patch, 1, segment.staggered) + segment.cell[1];
  at.x = *x;
  at.y = *y;
  return (CentraLine){at, segment.axis, segment.count, segment.axis ? y : x};
}

double patch_mean_area(const Patch *patch, int index) {
  if (!patch->domain->curvature) return 1;
  const double *radii = patch->faces[patch->domain->dim - 1] + index;
  return centra_shell_volume(patch->domain->curvature, radii[0], radii[1]);
}

bool segment_weigh(Segment segment, const double *values, double *weighted) {
  const Patch *patch = segment.patch;
  const Domain *domain = patch->domain;
  const bool whole = segment_is_whole(segment);
  if (whole && !domain->curvature && !patch->depth) return false;
  const double row =
      domain->dim == 2 ? (double)(1L << 2 * patch->depth) * patch_mean_area(patch, segment.cell[1]) : 1;
  for (int i = 0; i < segment.count; i++) {
    double volume = domain->dim == 2 ? row : patch_mean_area(patch, segment.cell[0] + i);
    const int kind = whole ? CELL_WHOLE : segment_kind(segment, i);
    if (kind >= 0)
      volume = cut_volume(&patch->cover->cuts[kind], volume, domain->curvature * domain->spacing[1]);
    weighted[i] = volume * values[i];
  }
  return true;
}

double patch_edge_area(const Patch *patch, int axis, int end, int n) {
  const Domain *domain = patch->domain;
  const int last = end * (patch->count[axis] - 1),
            kind = cover_kind(patch->cover, axis ? n : last, axis ? last : n);
  if (kind == CELL_COVERED || (kind >= 0 && !(cut_open(&patch->cover->cuts[kind], axis, end) > 0))) return 0;
  return (1 << patch->depth) *
         (!domain->curvature || axis < domain->dim - 1
              ? patch_mean_area(patch, n)
              : centra_shell_area(domain->curvature, patch->faces[axis][end * patch->count[axis]]));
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
