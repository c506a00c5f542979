/* What a shape leaves of one cell, by marching squares on a finer lattice. See "Solids" in docs/methods.md.
 */
#ifndef CENTRA_SOLIDS_CUTTING_H
#define CENTRA_SOLIDS_CUTTING_H

#include "mesh/cover.h"
#include "mesh/domain.h"
#include "solids/shape.h"

/* The cell, less a rim of round-off, so that a wall on a line of the grid is clearly outside. */
Box cell_interior(const Domain *domain, const int cell[2]);

/* Adds a straight wall to those that face its way. */
void walls_add(Wall walls[WALL_DIRECTIONS], const double area[2], const double middle[2]);

/* CELL_WHOLE or CELL_COVERED; or else 0, and it has set *cut. */
int cut_cell(Shape *shape, const Domain *domain, const int cell[2], CutCell *cut);

#endif
