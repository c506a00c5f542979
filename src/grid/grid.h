/* A uniform Cartesian grid and this rank's block of it. A 1D grid has one row and no ghost rows.
 *
 * The staggered grid has its cell i centred on the lower face of plain cell i. Along a non-periodic
 * axis it has one cell more, which the last rank owns, and its end cells straddle the boundary.
 */
#ifndef CENTRA_GRID_GRID_H
#define CENTRA_GRID_GRID_H

#include <centra/kernels/table.h>
#include <mpi.h>

#include "base/error.h"
#include "spectral/lobatto.h"

/* With a basis, the "cells" are the nodes of a spectral scheme. */
typedef enum { BASIS_NONE, BASIS_FOURIER, BASIS_LEGENDRE, BASIS_CHEBYSHEV } Basis;
extern const char *const grid_basis_names[4];

typedef struct {
  int dim, cells[2], ghost;
  double lower[2], upper[2];
  bool periodic[2];
  Basis basis;
} GridShape;

typedef struct {
  GridShape shape;
  double spacing[2];
  MPI_Comm comm;
  int parts[2], place[2];        /* ranks along each axis, and this one among them; x varies fastest */
  int first[2], count[2];        /* this block's plain cells */
  double *centres[2], *faces[2]; /* by local index, ghost cells included */
  double *coordinates;           /* owns those */
  Lobatto lobatto;               /* for a polynomial basis: all the nodes, */
  double *weights;               /* and the share of the domain that each has, in units of `spacing` */
} Grid;

/* `count` cells along `axis`, from the local index `cell` on. */
typedef struct {
  int axis, cell[2], count;
  bool staggered;
} Segment;

/* Chooses the ranks along each axis; refuses if any block would be thinner than its halo. */
CentraStatus grid_partition(const GridShape *shape, int ranks, int parts[2]);
CentraStatus grid_create(const GridShape *shape, MPI_Comm comm, Grid *grid);
void grid_free(Grid *grid);

/* The coordinate at `offset` cells from the centre of local cell `i`. Mirrored places are exactly
 * as far from the middle of the domain, so symmetric formulas give symmetric data. Beyond a periodic side, a
 * cell has the place of the one that it repeats, so that both ends of the domain see one flux. */
double grid_coordinate(const Grid *grid, int axis, int i, double offset);
/* Likewise, but going on beyond a periodic side. */
double grid_unwrapped_coordinate(const Grid *grid, int axis, int i, double offset);

/* The rank that is `step` blocks away, or MPI_PROC_NULL. A periodic axis with one block has none. */
int grid_neighbour(const Grid *grid, const int step[2]);

int grid_global_count(const Grid *grid, int axis, bool staggered);
int grid_count(const Grid *grid, int axis, bool staggered);
static inline int grid_ghost(const Grid *grid, int axis) {
  return axis < grid->shape.dim ? grid->shape.ghost : 0;
}

static inline const double *grid_centres(const Grid *grid, int axis, bool staggered) {
  return staggered ? grid->faces[axis] : grid->centres[axis];
}
static inline const double *grid_faces(const Grid *grid, int axis, bool staggered) {
  return staggered ? grid->centres[axis] - 1 : grid->faces[axis];
}

CentraLine grid_line(const Grid *grid, Segment segment, CentraPoint at);

/* The position of point i of a segment in the row-by-row order of the whole grid. */
long grid_order(const Grid *grid, Segment segment, int i);

typedef struct {
  char text[160];
} Place;

/* "cell (3, 4) at x = 0.1, y = 0.2" for point i of a segment. */
Place grid_place(const Grid *grid, Segment segment, int i);

#endif
