/* How solids cover the cells in and round a patch. Beyond a side, the last cells repeat. */
#ifndef CENTRA_MESH_COVER_H
#define CENTRA_MESH_COVER_H

#include <stdbool.h>
#include <stddef.h>
#include <stdlib.h>

/* Some of a cell's wall, as if it were straight. */
typedef struct {
  double area[2];           /* as seen along each axis, and outwards from the fluid */
  double length, moment[2]; /* the latter is the length times the middle */
} Wall;
enum { WALL_DIRECTIONS = 8 };

typedef struct {
  double open, middle; /* the open share of a face, and the centre of that from the centre of the face */
} Aperture;

/* The outline of some of a cell's fluid. */
typedef struct {
  Aperture faces[2][2];        /* [axis][end], as this cell sees them */
  Wall walls[WALL_DIRECTIONS]; /* by the direction that they face, to the nearest eighth of a turn */
} CellPart;

/* Places are from the cell's centre, and all is in units of the cell. */
typedef struct {
  double fraction, centroid[2]; /* the latter is that of the first part */
  CellPart parts[2];            /* where a body splits the fluid: the greatest part, and the rest */
  bool split;                   /* it has both, or walls meet its faces more than twice */
} CutCell;

static inline double cut_open(const CutCell *cut, int axis, int end) {
  return cut->parts[0].faces[axis][end].open + cut->parts[1].faces[axis][end].open;
}

enum { CELL_WHOLE = -1, CELL_COVERED = -2, COVER_MARGIN = 6 };

typedef struct {
  int *kinds; /* one of those, or an index of `cuts`; from COVER_MARGIN cells outside the patch */
  ptrdiff_t stride;
  bool *whole_rows; /* likewise */
  CutCell *cuts;
} Cover;

/* `cover` may be NULL. */
static inline int cover_kind(const Cover *cover, int i, int j) {
  return cover ? cover->kinds[(j + COVER_MARGIN) * cover->stride + i + COVER_MARGIN] : CELL_WHOLE;
}

static inline double cover_fraction(const Cover *cover, int i, int j) {
  const int kind = cover_kind(cover, i, j);
  return kind >= 0 ? cover->cuts[kind].fraction : kind == CELL_WHOLE;
}

/* From that of the whole cell, which grows by `growth` over the cell's height. */
static inline double cut_volume(const CutCell *cut, double whole, double growth) {
  return cut->fraction * (whole + growth * cut->centroid[1]);
}

static inline void cover_destroy(Cover *cover) {
  if (cover) free(cover->kinds), free(cover->whole_rows), free(cover->cuts);
  free(cover);
}

#endif
