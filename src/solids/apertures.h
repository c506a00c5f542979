/* The faces and walls of cut cells, and which cells they join. Cells have a patch's local indices, and
 * lengths are in units of a cell. */
#ifndef CENTRA_SOLIDS_APERTURES_H
#define CENTRA_SOLIDS_APERTURES_H

#include "mesh/patch.h"

/* A cell with less than this fraction is small, and merges until it has that. */
static const double ENOUGH = 0.5;

/* The whole of a cell that is not cut. */
const CutCell *cell_geometry(const Patch *patch, const int cell[2]);
/* Both of its cells find the same. */
Aperture face_aperture(const Patch *patch, const int cell[2], int axis, int end);

/* A cell holds one state, so it cannot serve both sides of a thin body. Its lesser part is left to the
 * neighbour beyond that part's widest face, its *host*, and takes its walls and faces along. A face that then
 * joins other cells than the two beside it is *skew*. */
typedef struct {
  int axis, end, next[2]; /* as if it were the cell's own; and the cell beyond */
  int cell[2];            /* whose upper face it is */
  double open, middle[2]; /* the latter is from the centre of that */
} SkewFace;
enum { MOST_SKEW_FACES = 6 * 4 * 2 };
/* Returns their number. No cell beyond is more than two away. */
int cell_skew_faces(const Patch *patch, const int cell[2], SkewFace faces[MOST_SKEW_FACES]);

/* The straight pieces that close the cell, with the longest first. Returns their number. */
int cell_walls(const Patch *patch, const int cell[2], Wall walls[WALL_DIRECTIONS]);
/* The area and the length of all those together. */
Wall cell_wall(const Patch *patch, const int cell[2]);

/* Of the 3 x 3 cells round one, numbered row by row: a bit for each that fluid can reach from it within
 * those, itself included. It passes a side only if `through[axis][end]` says so. */
unsigned cells_joined(const Patch *patch, const int cell[2], const bool through[2][2]);

/* The radius so many cells above the centre of one; 1 in a flat geometry. */
double radius_in(const Patch *patch, const int cell[2], double height);
#endif
