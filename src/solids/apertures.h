/* The faces and walls of cut cells, and which cells they join. Cells have a patch's local indices, and
 * lengths are in units of a cell. */
#ifndef CENTRA_SOLIDS_APERTURES_H
#define CENTRA_SOLIDS_APERTURES_H

#include "mesh/patch.h"

typedef struct {
  double open, middle; /* its share, and the centre of that from the centre of the face */
} Aperture;

/* The whole of a cell that is not cut. */
CutCell cell_geometry(const Patch *patch, const int cell[2]);
/* Both of its cells find the same. */
Aperture face_aperture(const Patch *patch, const int cell[2], int axis, int end);

/* What closes the cell, as one straight wall. */
typedef struct {
  double area[2]; /* as seen along each axis, and outwards */
  double middle[2], length;
} Wall;
Wall cell_wall(const Patch *patch, const int cell[2]);

/* Of the 3 x 3 cells round one, numbered row by row: a bit for each that fluid can reach from it within
 * those, itself included. It passes a side only if `through[axis][end]` says so. */
unsigned cells_joined(const Patch *patch, const int cell[2], const bool through[2][2]);

/* The radius so many cells above the centre of one; 1 in a flat geometry. */
double radius_in(const Patch *patch, const int cell[2], double height);
#endif
