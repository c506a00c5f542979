#include "data/stored.h"

#include <limits.h>
#include <stdlib.h>

#include "base/hash.h"
#include "base/parallel.h"
#include "io/h5.h"

/* These two are part of the file format. In the index, the knots of its axes follow each, then the numbers of
 * its tiles. */
typedef struct {
  char name[64], unit[64];
  int64_t role, count, placed, cells, even, listed_knots;
  double first, step, slack;
} AxisRecord;

typedef struct {
  char name[80], file[256];
  int64_t dim, tiles;
  uint64_t checksum;
  AxisRecord axes[2];
} RasterRecord;

_Static_assert(sizeof(RasterRecord) == 760, "the layout of the index is fixed");

static Path dataset_name(int number) { return path_format("data.%d", number); }

static uint64_t hash_tile(const Raster *raster, long number, const double *tile) {
  uint64_t sum = 0, place = hash_word((uint64_t)number + 1);
  for (long i = 0; i < raster_tile_size(raster); i++, place += HASH_STEP) sum += hash_double(place, tile[i]);
  return sum;
}

static void append_record(const Raster *raster, long tiles, uint64_t checksum, Text *index) {
  RasterRecord record = {.dim = raster->dim, tiles, checksum};
  memcpy(record.name, raster->name, sizeof record.name);
  memcpy(record.file, raster->file, sizeof record.file);
  for (int n = 0; n < 2; n++) {
    const Axis *axis = &raster->axes[n];
    record.axes[n] = (AxisRecord){.role = axis->role,
                                  axis->count,
                                  axis->placed,
                                  axis->cells,
                                  axis->even,
                                  axis->knots ? axis->count : 0,
                                  axis->first,
                                  axis->step,
                                  axis->slack};
    memcpy(record.axes[n].name, axis->name, sizeof axis->name);
    memcpy(record.axes[n].unit, axis->unit, sizeof axis->unit);
  }
  text_append_bytes(index, &record, sizeof record);
  for (int n = 0; n < 2; n++)
    text_append_bytes(index, raster->axes[n].knots, (size_t)record.axes[n].listed_knots * sizeof(double));
}

typedef struct {
  int owner, tile; /* as MPI_2INT */
} Share;

static int compare_shares(const void *first, const void *second) {
  const Share *a = first, *b = second;
  return a->owner != b->owner ? (a->owner > b->owner) - (a->owner < b->owner) : a->tile - b->tile;
}

static void share_out(const Raster *raster, MPI_Comm comm, Share *shares, Slab *slab, Text *index) {
  const int count = (int)raster_tile_count(raster), rank = parallel_rank(comm);
  uint64_t checksum = 0;
  for (int n = 0; n < count; n++) shares[n] = (Share){raster->kept[n] ? rank : INT_MAX, n};
  MPI_Allreduce(MPI_IN_PLACE, shares, count, MPI_2INT, MPI_MINLOC, comm);
  qsort(shares, (size_t)count, sizeof *shares, compare_shares);
  for (; slab->height < count && shares[slab->height].owner != INT_MAX; slab->height++) {
    const Share share = shares[slab->height];
    slab->first += share.owner < rank;
    if (share.owner != rank) continue;
    slab->rows[slab->count++] = raster->tiles[share.tile];
    checksum += hash_tile(raster, share.tile, raster->tiles[share.tile]);
  }
  MPI_Allreduce(MPI_IN_PLACE, &checksum, 1, MPI_UINT64_T, MPI_SUM, comm);
  append_record(raster, slab->height, checksum, index);
  for (long n = 0; n < slab->height; n++)
    text_append_bytes(index, &(int64_t){shares[n].tile}, sizeof(int64_t));
}

CentraStatus stored_gather(const Data *data, MPI_Comm comm, Stored *stored) {
  for (int n = 0; n < data->raster_count; n++) {
    const Raster *raster = &data->rasters[n];
    Slab *slab = &stored->slabs[stored->count++];
    Share *shares = NULL;
    *slab = (Slab){.width = raster_tile_size(raster)};
    snprintf(slab->name, sizeof slab->name, "%.31s", dataset_name(n).text);
    CentraStatus status = ALLOCATE(slab->rows, (size_t)raster_tile_count(raster));
    if (status == CENTRA_OK) status = ALLOCATE(shares, (size_t)raster_tile_count(raster));
    status = parallel_agree(comm, status);
    if (status == CENTRA_OK && shares) share_out(raster, comm, shares, slab, &stored->index);
    free(shares);
    TRY(status);
  }
  return parallel_agree(comm, text_status(&stored->index));
}

void stored_free(Stored *stored) {
  for (int n = 0; n < stored->count; n++) free((void *)stored->slabs[n].rows);
  text_free(&stored->index);
}

typedef struct {
  Source source;
  const Raster *raster;
  H5File file;
  Path dataset;
  uint64_t checksum;
  long *rows; /* by tile: one more than its row, or 0 if it is not stored */
} Tiles;

static CentraStatus read_row(const Tiles *tiles, long number, double *values) {
  return h5_transfer(
      &tiles->file, tiles->dataset.text,
      (H5Block){{0, tiles->rows[number] - 1}, {raster_tile_size(tiles->raster), 1}, values, 0});
}

/* A tile that is not stored lies further out than any rank of the first run looked. */
static CentraStatus read_tile(Source *source, const long first[2], const long count[2], double *values) {
  const Tiles *tiles = (Tiles *)source;
  const int *shift = tiles->raster->shift;
  const long number = (first[1] >> shift[1]) * tiles->raster->along[0] + (first[0] >> shift[0]);
  if (tiles->rows[number]) TRY(read_row(tiles, number, values));
  for (long n = 0; n < count[0] * count[1]; n++)
    values[n] = tiles->rows[number] ? values[(n / count[0] << shift[0]) + n % count[0]] : NAN;
  return CENTRA_OK;
}

static void close_tiles(Source *source) {
  h5_close(&((Tiles *)source)->file, CENTRA_FAILED);
  free(((Tiles *)source)->rows);
  free(source);
}

/* The index has passed its checksum. */
static void take(const char **index, void *to, size_t bytes) {
  memcpy(to, *index, bytes);
  *index += bytes;
}

static CentraStatus restore_axis(const AxisRecord *record, const char **index, Axis *axis) {
  *axis = (Axis){.role = (Role)record->role,
                 record->count,
                 record->placed,
                 record->cells,
                 .even = record->even,
                 record->first,
                 record->step,
                 record->slack};
  memcpy(axis->name, record->name, sizeof axis->name);
  memcpy(axis->unit, record->unit, sizeof axis->unit);
  if (!record->listed_knots) return CENTRA_OK;
  TRY(ALLOCATE(axis->knots, (size_t)axis->count));
  take(index, axis->knots, (size_t)axis->count * sizeof(double));
  return CENTRA_OK;
}

static CentraStatus restore(const char *path, int number, const char **index, Raster *raster) {
  RasterRecord record;
  Tiles *tiles;
  take(index, &record, sizeof record);
  *raster = (Raster){.dim = (int)record.dim, .marks_gaps = true};
  memcpy(raster->name, record.name, sizeof record.name);
  memcpy(raster->file, record.file, sizeof record.file);
  for (int n = 0; n < 2; n++) TRY(restore_axis(&record.axes[n], index, &raster->axes[n]));
  TRY(raster_divide(raster));
  TRY(ALLOCATE(tiles, 1));
  *tiles = (Tiles){{read_tile, close_tiles}, raster, .dataset = dataset_name(number), record.checksum};
  raster->source = &tiles->source;
  TRY(h5_open(path, H5_READ, MPI_COMM_SELF, &tiles->file));
  TRY(ALLOCATE(tiles->rows, (size_t)raster_tile_count(raster)));
  for (int64_t row = 0, tile; row < record.tiles; row++) {
    take(index, &tile, sizeof tile);
    tiles->rows[tile] = row + 1;
  }
  return CENTRA_OK;
}

CentraStatus stored_open(const char *path, const Text *index, Data *data) {
  for (const char *next = text_string(index); next < text_string(index) + index->length;) {
    Raster *raster;
    TRY(data_add(data, &raster));
    TRY(restore(path, data->raster_count - 1, &next, raster));
  }
  return CENTRA_OK;
}

/* The ranks take the tiles in turns. Over them all, the sum is 0 if nothing is damaged. */
static CentraStatus sum_mismatch(Data *data, MPI_Comm comm, uint64_t *sum) {
  for (Raster *raster = data->rasters; raster < data->rasters + data->raster_count; raster++) {
    const Tiles *tiles = (Tiles *)raster->source;
    double *values;
    CentraStatus status = ALLOCATE(values, (size_t)raster_tile_size(raster));
    if (parallel_rank(comm) == 0) *sum -= tiles->checksum;
    for (long n = parallel_rank(comm); n < raster_tile_count(raster) && status == CENTRA_OK;
         n += parallel_size(comm)) {
      if (tiles->rows[n]) status = read_row(tiles, n, values), *sum += hash_tile(raster, n, values);
    }
    free(values);
    TRY(status);
  }
  return CENTRA_OK;
}

CentraStatus stored_verify(const char *path, const Text *index, MPI_Comm comm) {
  Data *data = NULL;
  uint64_t sum = 0;
  CentraStatus status = ALLOCATE(data, 1);
  if (status == CENTRA_OK) status = stored_open(path, index, data);
  if (status == CENTRA_OK) status = sum_mismatch(data, comm, &sum);
  if (data) data_free(data);
  free(data);
  TRY(parallel_agree(comm, status));
  MPI_Allreduce(MPI_IN_PLACE, &sum, 1, MPI_UINT64_T, MPI_SUM, comm);
  REQUIRE(!sum, "%s is damaged: its copy of [data] does not match its checksum", path);
  return CENTRA_OK;
}
