#include "grid/grid.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>

#include "base/number.h"
#include "base/parallel.h"

/* Coordinates reach this far past the block: over the ghost cells and the kernels' padding. */
enum { MARGIN = 3 * CENTRA_LANES };

const char *const grid_basis_names[4] = {"", "fourier", "legendre", "chebyshev"};

static int most_parts(const GridShape *shape, int axis) {
  int parts = axis < shape->dim ? shape->cells[axis] / shape->ghost : 1;
  return parts > 1 ? parts : 1;
}

/* A cut along y costs more than its length, because it also shortens the vectorised rows. */
static bool find_partition(const GridShape *shape, int ranks, int parts[2]) {
  double least = INFINITY;
  for (int across = 1; across <= ranks && across <= most_parts(shape, 0); across++) {
    int up = ranks / across;
    double cost = 2.0 * (across - 1) * shape->cells[1] + (up - 1.0) * shape->cells[0];
    if (across * up != ranks || up > most_parts(shape, 1) || cost >= least) continue;
    least = cost;
    parts[0] = across;
    parts[1] = up;
  }
  return isfinite(least);
}

CentraStatus grid_partition(const GridShape *shape, int ranks, int parts[2]) {
  if (find_partition(shape, ranks, parts)) return CENTRA_OK;
  int fewer = ranks - 1;
  while (!find_partition(shape, fewer, parts)) fewer--;
  char size[32];
  snprintf(size, sizeof size, shape->dim == 1 ? "%d" : "%d x %d", shape->cells[0], shape->cells[1]);
  return REFUSE(
      "a grid of %s cells cannot be split over %d ranks, as each block must be at least %d cells wide; "
      "use %d rank%s or a larger grid",
      size, ranks, shape->ghost, fewer, fewer > 1 ? "s" : "");
}

/* Ghosts lie on the boundary, and faces halfway between nodes. */
static double lobatto_coordinate(const Grid *grid, double index) {
  const double *nodes = grid->lobatto.nodes, last = grid->lobatto.count - 1;
  double node =
      0.5 * (nodes[(int)fmin(fmax(floor(index), 0), last)] + nodes[(int)fmin(fmax(ceil(index), 0), last)]);
  return 0.5 * ((1 - node) * grid->shape.lower[0] + (1 + node) * grid->shape.upper[0]);
}

double grid_coordinate(const Grid *grid, int axis, int i, double offset) {
  const int cells = grid->shape.cells[axis], first = grid->first[axis];
  if (grid->shape.periodic[axis]) i = ((first + i) % cells + cells) % cells - first;
  return grid_unwrapped_coordinate(grid, axis, i, offset);
}

double grid_unwrapped_coordinate(const Grid *grid, int axis, int i, double offset) {
  const GridShape *shape = &grid->shape;
  if (axis >= shape->dim) return 0;
  if (grid->weights) return lobatto_coordinate(grid, grid->first[0] + i + offset);
  if (shape->basis == BASIS_FOURIER) offset -= 0.5;
  const int index = grid->first[axis] + i;
  double cells_from_middle = (index + 0.5 - 0.5 * shape->cells[axis]) + offset;
  double distance = fabs(cells_from_middle) / shape->cells[axis] * (shape->upper[axis] - shape->lower[axis]);
  double middle = 0.5 * (shape->lower[axis] + shape->upper[axis]);
  distance = (fabs(middle) + distance) - fabs(middle); /* now exact on either side of the middle */
  return middle + copysign(distance, cells_from_middle);
}

static CentraStatus tabulate_coordinates(Grid *grid) {
  TRY(ALLOCATE(grid->coordinates,
               2 * ((size_t)grid->count[0] + (size_t)grid->count[1] + (size_t)(4 * MARGIN))));
  double *next = grid->coordinates + MARGIN;
  for (int axis = 0; axis < 2; axis++) {
    ptrdiff_t length = grid->count[axis] + 2 * MARGIN;
    grid->centres[axis] = next;
    grid->faces[axis] = next + length;
    next += 2 * length;
    for (int i = -MARGIN; i < grid->count[axis] + MARGIN; i++) {
      grid->centres[axis][i] = grid_coordinate(grid, axis, i, 0);
      grid->faces[axis][i] = grid_coordinate(grid, axis, i, -0.5);
    }
  }
  return CENTRA_OK;
}

/* A node's weight is the integral of the polynomial that is 1 there and 0 at the others. */
static CentraStatus place_nodes(Grid *grid) {
  const int count = grid->shape.cells[0];
  const bool legendre = grid->shape.basis == BASIS_LEGENDRE;
  TRY(lobatto_create(legendre ? LOBATTO_LEGENDRE : LOBATTO_CHEBYSHEV, count, &grid->lobatto));
  TRY(ALLOCATE(grid->weights, (size_t)count));
  for (int k = 0; !legendre && k < count; k += 2)
    grid->weights[k] = 2 / (1 - (double)k * k) / (k && k < count - 1 ? M_PI / 2 : M_PI);
  if (!legendre) lobatto_to_values(&grid->lobatto, grid->weights, grid->weights);
  for (int i = 0; i < count; i++)
    grid->weights[i] = 0.5 * count * grid->lobatto.weights[i] * (legendre ? 1 : grid->weights[i]);
  return CENTRA_OK;
}

CentraStatus grid_create(const GridShape *shape, MPI_Comm comm, Grid *grid) {
  *grid = (Grid){.shape = *shape, .comm = comm};
  TRY(grid_partition(shape, parallel_size(comm), grid->parts));
  grid->place[0] = parallel_rank(comm) % grid->parts[0];
  grid->place[1] = parallel_rank(comm) / grid->parts[0];
  for (int axis = 0; axis < 2; axis++) {
    long cells = shape->cells[axis];
    grid->spacing[axis] = (shape->upper[axis] - shape->lower[axis]) / (double)cells;
    grid->first[axis] = (int)(cells * grid->place[axis] / grid->parts[axis]);
    grid->count[axis] = (int)(cells * (grid->place[axis] + 1) / grid->parts[axis]) - grid->first[axis];
  }
  if (shape->basis > BASIS_FOURIER) TRY(place_nodes(grid));
  return tabulate_coordinates(grid);
}

void grid_free(Grid *grid) {
  free(grid->coordinates);
  free(grid->weights);
  lobatto_destroy(&grid->lobatto);
}

int grid_neighbour(const Grid *grid, const int step[2]) {
  int place[2];
  for (int axis = 0; axis < 2; axis++) {
    int parts = grid->parts[axis];
    place[axis] = grid->place[axis] + step[axis];
    if (grid->shape.periodic[axis] && parts > 1) place[axis] = (place[axis] + parts) % parts;
    if (place[axis] < 0 || place[axis] >= parts) return MPI_PROC_NULL;
  }
  return place[0] + place[1] * grid->parts[0];
}

int grid_global_count(const Grid *grid, int axis, bool staggered) {
  return grid->shape.cells[axis] + (staggered && axis < grid->shape.dim && !grid->shape.periodic[axis]);
}

int grid_count(const Grid *grid, int axis, bool staggered) {
  bool last = grid->place[axis] == grid->parts[axis] - 1;
  return last ? grid_global_count(grid, axis, staggered) - grid->first[axis] : grid->count[axis];
}

CentraLine grid_line(const Grid *grid, Segment segment, CentraPoint at) {
  at.x = grid_centres(grid, 0, segment.staggered)[segment.cell[0]];
  at.y = grid_centres(grid, 1, segment.staggered)[segment.cell[1]];
  return (CentraLine){at, segment.axis, segment.count,
                      grid_centres(grid, segment.axis, segment.staggered) + segment.cell[segment.axis]};
}

long grid_order(const Grid *grid, Segment segment, int i) {
  segment.cell[segment.axis] += i;
  return (long)(grid->first[1] + segment.cell[1]) * grid_global_count(grid, 0, segment.staggered) +
         grid->first[0] + segment.cell[0];
}

Place grid_place(const Grid *grid, Segment segment, int i) {
  segment.cell[segment.axis] += i;
  CentraPoint at = grid_line(grid, segment, (CentraPoint){0}).at;
  const char *cell = segment.staggered ? "staggered cell" : "cell";
  int column = grid->first[0] + segment.cell[0], row = grid->first[1] + segment.cell[1];
  Place place;
  if (grid->shape.dim == 1) {
    snprintf(place.text, sizeof place.text, "%s %d at x = %s", cell, column, BRIEF(at.x));
  } else {
    snprintf(place.text, sizeof place.text, "%s (%d, %d) at x = %s, y = %s", cell, column, row, BRIEF(at.x),
             BRIEF(at.y));
  }
  return place;
}
