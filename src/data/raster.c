#include "data/raster.h"

#include <stdlib.h>

enum { TILE_BITS = 14 /* checkpoints depend on it */, MOST_TILES = 1 << 24, FEWEST_CELLS = 8 };
/* Greater values are the marks that netCDF and GIS programs put where there is none. */
static const double GREATEST_VALUE = 9.9e36;

CentraStatus raster_divide(Raster *raster) {
  if (raster->dim == 1) raster->axes[1].count = 1;
  REQUIRE(raster_size(raster) >= 1, "%s holds no values", raster->file);
  for (int axis = 0; axis < 2; axis++) {
    const long count = raster->axes[axis].count;
    int *shift = &raster->shift[axis];
    while (*shift < TILE_BITS / raster->dim && 1L << *shift < count) ++*shift;
    raster->along[axis] = ((count - 1) >> *shift) + 1;
  }
  REQUIRE((double)raster->along[0] * (double)raster->along[1] <= MOST_TILES,
          "%s has more than the limit of 2^38 values", raster->file);
  TRY(ALLOCATE(raster->tiles, (size_t)raster_tile_count(raster)));
  return ALLOCATE(raster->kept, (size_t)raster_tile_count(raster));
}

bool raster_has_cells(const Raster *raster, int axis) {
  const Axis *along = &raster->axes[axis];
  return along->role != ROLE_TIME &&
         (along->cells || raster->dim == 2 || (along->even && along->count >= FEWEST_CELLS));
}

/* `buffer` has the room of a tile. */
static CentraStatus read_tile(const Raster *raster, long number, double *buffer, double *tile) {
  const int flip = raster->transposed;
  const long place[2] = {number % raster->along[0], number / raster->along[0]};
  long count[2], in_file[2][2], step[2], origin = 0;
  for (int axis = 0; axis < 2; axis++) {
    const long first = place[axis] << raster->shift[axis], left = raster->axes[axis].count - first;
    count[axis] = left < 1L << raster->shift[axis] ? left : 1L << raster->shift[axis];
    in_file[0][axis ^ flip] = raster->axes[axis].reversed ? left - count[axis] : first;
    in_file[1][axis ^ flip] = count[axis];
  }
  TRY(raster->source->read(raster->source, in_file[0], in_file[1], buffer));
  for (int axis = 0; axis < 2; axis++) {
    step[axis] = axis ^ flip ? in_file[1][0] : 1;
    if (raster->axes[axis].reversed) origin += (count[axis] - 1) * step[axis], step[axis] = -step[axis];
  }
  for (long j = 0; j < count[1]; j++) {
    for (long i = 0; i < count[0]; i++) {
      const double value = buffer[origin + i * step[0] + j * step[1]];
      tile[(j << raster->shift[0]) + i] = fabs(value) < GREATEST_VALUE ? value : NAN;
    }
  }
  return CENTRA_OK;
}

static CentraStatus load_tile(Raster *raster, long number) {
  double *buffer, *tile = NULL;
  TRY(ALLOCATE(buffer, (size_t)raster_tile_size(raster)));
  CentraStatus status = ALLOCATE(tile, (size_t)raster_tile_size(raster));
  if (status == CENTRA_OK) status = read_tile(raster, number, buffer, tile);
  if (status == CENTRA_OK) raster->tiles[number] = tile, tile = NULL;
  free(buffer);
  free(tile);
  return status;
}

static void drop_unless_kept(Raster *raster, long number) {
  if (raster->kept[number]) return;
  free(raster->tiles[number]);
  raster->tiles[number] = NULL;
}

/* Formulas have no way to fail, so a failure is put by, and the caller's message left as it was. */
const double *raster_fetch(Raster *raster, long tile) {
  if (!raster->source || raster->failure) return NULL;
  long *slot = &raster->passing[raster->passed++ % MOST_PASSING_TILES];
  if (raster->passed > MOST_PASSING_TILES) drop_unless_kept(raster, *slot);
  *slot = tile;
  const Path earlier = path_format("%s", error_message());
  if (load_tile(raster, tile) != CENTRA_OK) string_copy(error_message(), &raster->failure);
  error_record("%s", earlier.text);
  return raster->tiles[tile];
}

CentraStatus raster_keep(Raster *raster, const Interval range[2]) {
  enum { REACH = 3 }; /* of the slope that goes on into a rim */
  long tiles[2][2] = {{0}};
  REQUIRE(!raster->failure, "%s", raster->failure);
  for (int axis = 0; axis < raster->dim; axis++) {
    const long last = raster->axes[axis].count - 1;
    long knots[2];
    if (!axis_cover(&raster->axes[axis], true, range[axis], knots)) return CENTRA_OK;
    tiles[axis][0] = (knots[0] > REACH ? knots[0] - REACH : 0) >> raster->shift[axis];
    tiles[axis][1] = (knots[1] + REACH < last ? knots[1] + REACH : last) >> raster->shift[axis];
  }
  /* Along the file's rows, so that a compressed chunk is unpacked once. */
  const int outer = !raster->transposed;
  long place[2];
  for (place[outer] = tiles[outer][0]; place[outer] <= tiles[outer][1]; place[outer]++) {
    for (place[!outer] = tiles[!outer][0]; place[!outer] <= tiles[!outer][1]; place[!outer]++) {
      const long number = place[1] * raster->along[0] + place[0];
      if (!raster->tiles[number]) TRY(load_tile(raster, number));
      raster->kept[number] = true;
    }
  }
  return CENTRA_OK;
}

void raster_close(Raster *raster) {
  for (long n = 0; n < raster->passed && n < MOST_PASSING_TILES; n++)
    drop_unless_kept(raster, raster->passing[n]);
  if (raster->source) raster->source->close(raster->source);
  raster->source = NULL;
}

void raster_free(Raster *raster) {
  raster_close(raster);
  for (long n = 0; raster->tiles && n < raster_tile_count(raster); n++) free(raster->tiles[n]);
  for (int axis = 0; axis < 2; axis++) free(raster->axes[axis].knots);
  free((void *)raster->tiles);
  free(raster->kept);
  free(raster->failure);
  *raster = (Raster){0};
}

double raster_find_undeclared_mark(const Raster *raster) {
  for (long n = 0; n < raster_tile_count(raster) && !raster->marks_gaps; n++) {
    for (long i = 0; raster->kept[n] && i < raster_tile_size(raster); i++) {
      const double value = raster->tiles[n][i];
      if (value == -9999 || value == -99999 || value == -32768) return value;
    }
  }
  return 0;
}
