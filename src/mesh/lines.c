#include "mesh/lines.h"

#include <limits.h>
#include <stdlib.h>
#include <string.h>

#include "base/parallel.h"

enum { PIECE_COUNTS, PIECE_STARTS, BUNDLE_COUNTS, BUNDLE_STARTS };

static int *table(const Lines *lines, int which) {
  return lines->counts + which * lines->mesh->partition.parts[lines->axis];
}

static CentraStatus plan_exchange(Lines *lines) {
  const Partition *block = &lines->mesh->partition;
  const int axis = lines->axis, parts = block->parts[axis], place = block->place[axis],
            length = lines->mesh->domain->cells[axis];
  const long total = (long)lines->vars * block->count[1 - axis];
  lines->owned = share_start(total, place + 1, parts) - share_start(total, place, parts);
  REQUIRE(total * block->count[axis] <= INT_MAX && (long)lines->owned * length <= INT_MAX,
          "a block is too large for one message; use more ranks");
  TRY(ALLOCATE(lines->counts, 4 * (size_t)parts));
  for (int part = 0; part < parts; part++) {
    table(lines, PIECE_STARTS)[part] = share_start(total, part, parts) * block->count[axis];
    table(lines, PIECE_COUNTS)[part] =
        share_start(total, part + 1, parts) * block->count[axis] - table(lines, PIECE_STARTS)[part];
    table(lines, BUNDLE_STARTS)[part] = lines->owned * share_start(length, part, parts);
    table(lines, BUNDLE_COUNTS)[part] =
        lines->owned * share_start(length, part + 1, parts) - table(lines, BUNDLE_STARTS)[part];
  }
  TRY(ALLOCATE(lines->pieces, (size_t)total * (size_t)block->count[axis]));
  return ALLOCATE(lines->bundles, (size_t)lines->owned * (size_t)length + 1);
}

CentraStatus lines_create(const Mesh *mesh, int axis, int vars, Lines *lines) {
  *lines = (Lines){mesh, axis, vars};
  const Partition *block = &mesh->partition;
  assert(mesh->patch_count == 1);
  MPI_Comm_split(mesh->comm, block->place[1 - axis], block->place[axis], &lines->comm);
  return parallel_agree(mesh->comm, plan_exchange(lines));
}

void lines_free(Lines *lines) {
  if (lines->mesh) MPI_Comm_free(&lines->comm);
  free(lines->counts);
  free(lines->pieces);
  free(lines->bundles);
}

/* Between the field and this block's piece of every line. */
static void move_pieces(const Lines *lines, const Field *field, bool outwards) {
  const int axis = lines->axis, *count = lines->mesh->partition.count;
  const CentraView view = field_view(field, lines->mesh->patches);
  const ptrdiff_t along = axis ? view.row_stride : 1, across = axis ? 1 : view.row_stride;
  double *piece = lines->pieces;
  for (int k = 0; k < lines->vars; k++) {
    for (int line = 0; line < count[1 - axis]; line++, piece += count[axis]) {
      double *cells = view.origin + k * view.var_stride + line * across;
      for (int i = 0; outwards && i < count[axis]; i++) piece[i] = cells[i * along];
      for (int i = 0; !outwards && i < count[axis]; i++) cells[i * along] = piece[i];
    }
  }
}

/* Between whole lines and the bundle of their pieces that each rank has. */
static void move_bundles(const Lines *lines, double *whole, bool outwards) {
  const int parts = lines->mesh->partition.parts[lines->axis], length = lines->mesh->domain->cells[lines->axis];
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
