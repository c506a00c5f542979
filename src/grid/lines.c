#include "grid/lines.h"

#include <limits.h>
#include <stdlib.h>
#include <string.h>

#include "base/parallel.h"

enum { PIECE_COUNTS, PIECE_STARTS, BUNDLE_COUNTS, BUNDLE_STARTS };

static int *table(const Lines *lines, int which) {
  return lines->counts + which * lines->grid->parts[lines->axis];
}

static int share_start(long total, int part, int parts) { return (int)(total * part / parts); }

static CentraStatus plan_exchange(Lines *lines) {
  const Grid *grid = lines->grid;
  const int axis = lines->axis, parts = grid->parts[axis], place = grid->place[axis],
            length = grid->shape.cells[axis];
  const long total = (long)lines->vars * grid->count[1 - axis];
  lines->owned = share_start(total, place + 1, parts) - share_start(total, place, parts);
  REQUIRE(total * grid->count[axis] <= INT_MAX && (long)lines->owned * length <= INT_MAX,
          "a block is too large for one message; use more ranks");
  TRY(ALLOCATE(lines->counts, 4 * (size_t)parts));
  for (int part = 0; part < parts; part++) {
    table(lines, PIECE_STARTS)[part] = share_start(total, part, parts) * grid->count[axis];
    table(lines, PIECE_COUNTS)[part] =
        share_start(total, part + 1, parts) * grid->count[axis] - table(lines, PIECE_STARTS)[part];
    table(lines, BUNDLE_STARTS)[part] = lines->owned * share_start(length, part, parts);
    table(lines, BUNDLE_COUNTS)[part] =
        lines->owned * share_start(length, part + 1, parts) - table(lines, BUNDLE_STARTS)[part];
  }
  TRY(ALLOCATE(lines->pieces, (size_t)total * (size_t)grid->count[axis]));
  return ALLOCATE(lines->bundles, (size_t)lines->owned * (size_t)length + 1);
}

CentraStatus lines_create(const Grid *grid, int axis, int vars, Lines *lines) {
  *lines = (Lines){grid, axis, vars};
  MPI_Comm_split(grid->comm, grid->place[1 - axis], grid->place[axis], &lines->comm);
  return parallel_agree(grid->comm, plan_exchange(lines));
}

void lines_free(Lines *lines) {
  if (lines->grid) MPI_Comm_free(&lines->comm);
  free(lines->counts);
  free(lines->pieces);
  free(lines->bundles);
}

/* Between the field and this block's piece of every line. */
static void move_pieces(const Lines *lines, const Field *field, bool outwards) {
  const int axis = lines->axis, *count = lines->grid->count;
  const ptrdiff_t along = axis ? field->view.row_stride : 1, across = axis ? 1 : field->view.row_stride;
  double *piece = lines->pieces;
  for (int k = 0; k < lines->vars; k++) {
    for (int line = 0; line < count[1 - axis]; line++, piece += count[axis]) {
      double *cells = field->view.origin + k * field->view.var_stride + line * across;
      for (int i = 0; outwards && i < count[axis]; i++) piece[i] = cells[i * along];
      for (int i = 0; !outwards && i < count[axis]; i++) cells[i * along] = piece[i];
    }
  }
}

/* Between whole lines and the bundle of their pieces that each rank has. */
static void move_bundles(const Lines *lines, double *whole, bool outwards) {
  const int parts = lines->grid->parts[lines->axis], length = lines->grid->shape.cells[lines->axis];
  double *piece = lines->bundles;
  for (int part = 0; part < parts; part++) {
    const int first = share_start(length, part, parts), count = share_start(length, part + 1, parts) - first;
    for (int line = 0; line < lines->owned; line++, piece += count) {
      double *cells = whole + (size_t)line * (size_t)length + first;
      memcpy(outwards ? cells : piece, outwards ? piece : cells, (size_t)count * sizeof(double));
    }
  }
}

void lines_gather(Lines *lines, const Field *field, double *whole) {
  move_pieces(lines, field, true);
  MPI_Alltoallv(lines->pieces, table(lines, PIECE_COUNTS), table(lines, PIECE_STARTS), MPI_DOUBLE,
                lines->bundles, table(lines, BUNDLE_COUNTS), table(lines, BUNDLE_STARTS), MPI_DOUBLE,
                lines->comm);
  move_bundles(lines, whole, true);
}

void lines_scatter(Lines *lines, double *whole, Field *field) {
  move_bundles(lines, whole, false);
  MPI_Alltoallv(lines->bundles, table(lines, BUNDLE_COUNTS), table(lines, BUNDLE_STARTS), MPI_DOUBLE,
                lines->pieces, table(lines, PIECE_COUNTS), table(lines, PIECE_STARTS), MPI_DOUBLE,
                lines->comm);
  move_pieces(lines, field, false);
}
