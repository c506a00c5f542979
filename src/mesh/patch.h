/* A patch: a rectangle of cells with ghost cells of its own, which a kernel sweeps in one call.
 * Indices are local: the patch's first cell is (0, 0). A 1D patch has one row and no ghost rows.
 */
#ifndef CENTRA_MESH_PATCH_H
#define CENTRA_MESH_PATCH_H

#include <centra/kernels/table.h>

#include "mesh/cover.h"
#include "mesh/domain.h"

typedef struct {
  const Domain *domain;
  int index;              /* among this rank's */
  int first[2], count[2]; /* its plain cells, in the domain */
  int ghost[2];           /* layers of ghost cells along each axis */
  /* [axis][0 for the lower end, 1 for the upper]: no other patch lies beyond, so the side of the domain fills
   * the ghost cells. That includes a periodic axis which the patch spans. */
  bool outer[2][2];
  const double *centres[2], *faces[2]; /* coordinates by local index, ghost cells and padding included */
  ptrdiff_t stride;                    /* in a field: from one variable of a row to the next, */
  size_t offset;                       /* and the doubles that one variable takes in the patches before */
  int depth;                           /* in a refined grid: the levels below the finest, */
  int joint[2][2];                     /* by how many levels the patches beyond each edge are finer, */
  size_t preceding;                    /* and the cells of this rank's patches before it */
  Cover *cover;                        /* NULL if no solid is near */
} Patch;

static inline int patch_count(const Patch *patch, int axis, bool staggered) {
  const bool last = patch->first[axis] + patch->count[axis] == patch->domain->cells[axis];
  return last ? domain_count(patch->domain, axis, staggered) - patch->first[axis] : patch->count[axis];
}

static inline bool patch_is_on_side(const Patch *patch) {
  return patch->outer[0][0] || patch->outer[0][1] || patch->outer[1][0] || patch->outer[1][1];
}

static inline bool patch_is_beyond_side(const Patch *patch, int axis, int index) {
  const int cell = patch->first[axis] + index;
  return !patch->domain->periodic[axis] && (cell < 0 || cell >= patch->domain->cells[axis]);
}

static inline const double *patch_centres(const Patch *patch, int axis, bool staggered) {
  return staggered ? patch->faces[axis] : patch->centres[axis];
}

static inline const double *patch_faces(const Patch *patch, int axis, bool staggered) {
  return staggered ? patch->centres[axis] - 1 : patch->faces[axis];
}

/* `count` cells of a patch along `axis`, from the local index `cell` on. */
typedef struct {
  const Patch *patch;
  int axis, cell[2], count;
  bool staggered;
} Segment;

/* Its cell i alone. */
static inline Segment segment_cell(Segment segment, int i) {
  segment.cell[segment.axis] += i;
  segment.count = 1;
  return segment;
}

/* The index of its first cell in the domain. */
static inline int segment_index(Segment segment, int axis) {
  return segment.patch->first[axis] + segment.cell[axis];
}

/* The position of its first cell in the row-by-row order of the whole domain, at its finest. */
static inline long segment_order(Segment segment) {
  const int depth = segment.patch->depth;
  return (((long)segment_index(segment, 1) << depth) *
              domain_count(segment.patch->domain, 0, segment.staggered) +
          segment_index(segment, 0))
         << depth;
}

/* See Cover. */
static inline int segment_kind(Segment segment, int i) {
  return cover_kind(segment.patch->cover, segment.cell[0] + !segment.axis * i,
                    segment.cell[1] + segment.axis * i);
}

/* Whether no solid touches the row that it lies in. */
static inline bool segment_is_whole(Segment segment) {
  const Cover *cover = segment.patch->cover;
  return !cover || (!segment.axis && cover->whole_rows[segment.cell[1] + COVER_MARGIN]);
}

/* Multiplies a value in each cell of a row's segment by the cell's volume, in units of the finest
 * domain_cell_volume(). Returns false, and does nothing, if those are all 1. `weighted` may be `values`. */
bool segment_weigh(Segment segment, const double *values, double *weighted);
/* In those units: the volume of a whole cell with this index along the radius. */
double patch_mean_area(const Patch *patch, int index);
/* Likewise, and over the spacing: the area of the whole face that cell n of a patch's edge has on it, or 0 if
 * a solid closes that. */
double patch_edge_area(const Patch *patch, int axis, int end, int n);

/* The centres of its cells. */
CentraLine segment_line(Segment segment, CentraPoint at);

typedef struct {
  char text[160];
} Place;

/* "cell (3, 4) at x = 0.1, y = 0.2" for its cell i. */
Place segment_place(Segment segment, int i);

#endif
