#include "mesh/lines.h"

#include <limits.h>
#include <stdlib.h>
#include <string.h>

#include "base/parallel.h"

enum { PIECE_COUNTS, PIECE_STARTS, BUNDLE_COUNTS, BUNDLE_STARTS };

static int *table(const Lines *lines, int which) {
  return lines->counts + which * lines->mesh->partition.parts[lines->axis];
}

static bool is_shared(const Lines *lines) { return lines->mesh->partition.parts[lines->axis] > 1; }

static CentraStatus plan_exchange(Lines *lines, bool for_block) {
  const Partition *block = &lines->mesh->partition;
  const int axis = lines->axis, parts = block->parts[axis], place = block->place[axis],
            length = lines->mesh->domain->cells[axis];
  const long total = (long)lines->vars * block->count[1 - axis];
  lines->owned = share_start(total, place + 1, parts) - share_start(total, place, parts);
  if (for_block && !is_shared(lines)) return CENTRA_OK;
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
  const size_t pieces = (size_t)total * (size_t)block->count[axis],
               whole = (size_t)lines->owned * (size_t)length;
  TRY(ALLOCATE(lines->pieces, for_block && axis == 0 ? whole + 1 : pieces)); /* see lines_from_block() */
  return ALLOCATE(lines->bundles, whole + 1);
}

static CentraStatus create(Lines *lines, bool for_block) {
  const Mesh *mesh = lines->mesh;
  const int *place = mesh->partition.place;
  MPI_Comm_split(mesh->comm, place[1 - lines->axis], place[lines->axis], &lines->comm);
  return parallel_agree(mesh->comm, plan_exchange(lines, for_block));
}

CentraStatus lines_create(const Mesh *mesh, int axis, int vars, Lines *lines) {
  *lines = (Lines){mesh, axis, vars};
  return create(lines, false);
}

CentraStatus lines_create_for_block(const Mesh *mesh, int axis, Lines *lines) {
  *lines = (Lines){mesh, axis, 1};
  return create(lines, true);
}

void lines_free(Lines *lines) {
  if (lines->mesh) MPI_Comm_free(&lines->comm);
  free(lines->counts);
  free(lines->pieces);
  free(lines->bundles);
}

/* Between a patch of the field and this block's piece of every line. */
static void move_pieces(const Lines *lines, const Field *field, const Patch *patch, bool outwards) {
  const Partition *block = &lines->mesh->partition;
  const int axis = lines->axis, other = 1 - axis, *count = patch->count;
  const ptrdiff_t along = field_step(field, patch, axis);
  for (int k = 0; k < lines->vars; k++) {
    const ptrdiff_t first = (ptrdiff_t)k * block->count[other] + patch->first[other] - block->first[other];
    double *piece = lines->pieces + first * block->count[axis] + (patch->first[axis] - block->first[axis]);
    for (int line = 0; line < count[other]; line++, piece += block->count[axis]) {
      double *cells = field_cell(field, patch, axis ? line : 0, axis ? 0 : line, k);
      for (int i = 0; outwards && i < count[axis]; i++) piece[i] = cells[i * along];
      for (int i = 0; !outwards && i < count[axis]; i++) cells[i * along] = piece[i];
    }
  }
}

/* Between whole lines and the bundle of their pieces that each rank has. */
static void move_bundles(const Lines *lines, double *whole, bool outwards) {
  const int parts = lines->mesh->partition.parts[lines->axis],
            length = lines->mesh->domain->cells[lines->axis];
  double *piece = lines->bundles;
  for (int part = 0; part < parts; part++) {
    const int first = share_start(length, part, parts), count = share_start(length, part + 1, parts) - first;
    for (int line = 0; line < lines->owned; line++, piece += count) {
      double *cells = whole + (size_t)line * (size_t)length + first;
      memcpy(outwards ? cells : piece, outwards ? piece : cells, (size_t)count * sizeof(double));
    }
  }
}

static void send_pieces(Lines *lines, const double *pieces) {
  MPI_Alltoallv(pieces, table(lines, PIECE_COUNTS), table(lines, PIECE_STARTS), MPI_DOUBLE, lines->bundles,
                table(lines, BUNDLE_COUNTS), table(lines, BUNDLE_STARTS), MPI_DOUBLE, lines->comm);
}

static void return_pieces(Lines *lines, double *pieces) {
  MPI_Alltoallv(lines->bundles, table(lines, BUNDLE_COUNTS), table(lines, BUNDLE_STARTS), MPI_DOUBLE, pieces,
                table(lines, PIECE_COUNTS), table(lines, PIECE_STARTS), MPI_DOUBLE, lines->comm);
}

void lines_gather(Lines *lines, const Field *field, double *whole) {
  EACH_PATCH(patch, lines->mesh) move_pieces(lines, field, patch, true);
  send_pieces(lines, lines->pieces);
  move_bundles(lines, whole, true);
}

void lines_scatter(Lines *lines, double *whole, Field *field) {
  move_bundles(lines, whole, false);
  return_pieces(lines, lines->pieces);
  EACH_PATCH(patch, lines->mesh) move_pieces(lines, field, patch, false);
}

int lines_first(const Lines *lines) {
  const Partition *block = &lines->mesh->partition;
  const int axis = lines->axis;
  return block->first[1 - axis] + share_start(block->count[1 - axis], block->place[axis], block->parts[axis]);
}

/* Between the block and its columns for each rank, side by side. */
static void move_columns(const Lines *lines, double *block, bool outwards) {
  const int parts = lines->mesh->partition.parts[1], *size = lines->mesh->partition.count;
  double *piece = lines->pieces;
  for (int part = 0; part < parts; part++) {
    const int first = share_start(size[0], part, parts),
              count = share_start(size[0], part + 1, parts) - first;
    for (int row = 0; row < size[1]; row++, piece += count) {
      double *cells = block + (size_t)row * (size_t)size[0] + first;
      memcpy(outwards ? piece : cells, outwards ? cells : piece, (size_t)count * sizeof(double));
    }
  }
}

/* A block is already the pieces of its rows, whose room thus holds the whole rows. And the bundles of columns
 * are already whole. */
double *lines_from_block(Lines *lines, double *block) {
  if (!is_shared(lines)) return block;
  if (lines->axis == 0) {
    send_pieces(lines, block);
    move_bundles(lines, lines->pieces, true);
    return lines->pieces;
  }
  move_columns(lines, block, true);
  send_pieces(lines, lines->pieces);
  return lines->bundles;
}

void lines_to_block(Lines *lines, double *block) {
  if (!is_shared(lines)) return;
  if (lines->axis == 0) {
    move_bundles(lines, lines->pieces, false);
    return_pieces(lines, block);
    return;
  }
  return_pieces(lines, lines->pieces);
  move_columns(lines, block, false);
}
