/* A patch: a rectangle of cells with ghost cells of its own, which a kernel sweeps in one call.
 * Indices are local: the patch's first cell is (0, 0). A 1D patch has one row and no ghost rows.
 */
#ifndef CENTRA_MESH_PATCH_H
#define CENTRA_MESH_PATCH_H

#include <centra/kernels/table.h>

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
} Patch;

static inline int patch_count(const Patch *patch, int axis, bool staggered) {
  const bool last = patch->first[axis] + patch->count[axis] == patch->domain->cells[axis];
  return last ? domain_count(patch->domain, axis, staggered) - patch->first[axis] : patch->count[axis];
}

static inline bool patch_is_on_side(const Patch *patch) {
  return patch->outer[0][0] || patch->outer[0][1] || patch->outer[1][0] || patch->outer[1][1];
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

/* The position of its first cell in the row-by-row order of the whole domain. */
static inline long segment_order(Segment segment) {
  return (long)segment_index(segment, 1) * domain_count(segment.patch->domain, 0, segment.staggered) +
         segment_index(segment, 0);
}

/* The centres of its cells. */
CentraLine segment_line(Segment segment, CentraPoint at);

typedef struct {
  char text[160];
} Place;

/* "cell (3, 4) at x = 0.1, y = 0.2" for its cell i. */
Place segment_place(Segment segment, int i);

#endif
