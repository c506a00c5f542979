#include "levels/gather.h"

#include <limits.h>
#include <stdlib.h>

#include "base/parallel.h"

/* What patches have given to a cell of the canvas: these, and then two doubles for the sum of each variable.
 * With twice the digits, the order of the terms does not upset a symmetry. */
enum { WEIGHT, FRACTION, SUMS, HEADER = 4 };

typedef struct {
  const Field *in;
  const Mesh *canvas;
  int width; /* of such a record */
  bool departures;
  struct {
    int *counts, *offsets; /* by rank */
    double *values;
  } sent, received;
  double *totals; /* a record for each cell of this rank's block */
} Gathering;

static void add_exactly(double sum[2], double value) {
  const double total = sum[0] + value, part = total - sum[0];
  sum[1] += (sum[0] - (total - part)) + (value - part);
  sum[0] = total;
}

/* A sum starts from -0, which alone changes no value. */
static void clear_records(double *records, size_t count, int width) {
  for (size_t n = 0; n < count * (size_t)width; n++) records[n] = n % (size_t)width < SUMS ? 0 : -0.0;
}

/* By how many levels a patch is finer than the canvas. */
static int shift_of(const Gathering *gathering, const Patch *patch) {
  const Forest *forest = gathering->in->mesh->forest;
  return forest->finest - patch->depth - (int)(gathering->canvas->domain - forest->levels);
}

static int scaled(int index, int shift) { return shift >= 0 ? index << shift : index >> -shift; }

static void add_cell(const Gathering *gathering, Segment cell, int shift, double *record) {
  const double fraction = cover_fraction(cell.patch->cover, cell.cell[0], cell.cell[1]);
  double weight = 1;
  if (fraction == 0) return;
  if (shift > 0) segment_weigh(cell, &weight, &weight);
  record[WEIGHT] += weight;
  record[FRACTION] += shift > 0 ? ldexp(fraction, -2 * shift) : fraction;
  for (int k = 0; k < gathering->in->vars; k++)
    add_exactly(record + SUMS + 2 * k, weight * *field_values(gathering->in, cell, k));
}

/* Minmod slopes keep even the corners of a cell within the range of its neighbours. They are 0 beside a NaN.
 */
static void set_departure(const Field *in, Segment cell, const double offsets[2], double *record) {
  const Patch *patch = cell.patch;
  const double centroid =
      patch->domain->curvature ? patch->domain->spacing[1] / (12 * patch->centres[1][cell.cell[1]]) : 0;
  record[WEIGHT] = 1;
  for (int k = 0; k < in->vars; k++) {
    const double *v = field_values(in, cell, k);
    double terms[2];
    for (int axis = 0; axis < 2; axis++) {
      const ptrdiff_t step = field_step(in, patch, axis);
      const double left = v[0] - v[-step], right = v[step] - v[0];
      terms[axis] = left * right > 0 ? (fabs(left) < fabs(right) ? left : right) *
                                           (axis ? (offsets[1] - centroid) / (1 + 2 * centroid) : offsets[0])
                                     : 0;
    }
    record[SUMS + 2 * k] = terms[0] + terms[1];
  }
}

/* A patch's part of one cell of the canvas. */
static void fill_record(const Gathering *gathering, const Patch *patch, const int place[2], double *record) {
  const int shift = shift_of(gathering, patch);
  Block cells;
  for (int axis = 0; axis < 2; axis++) {
    const int from = scaled(place[axis], shift) - patch->first[axis],
              to = from + (shift > 0 ? 1 << shift : 1);
    cells.from[axis] = from > 0 ? from : 0,
    cells.to[axis] = to < patch->count[axis] ? to : patch->count[axis];
  }
  if (gathering->departures) {
    double offsets[2];
    for (int axis = 0; axis < 2; axis++)
      offsets[axis] = ldexp(place[axis] + 0.5, shift) - (scaled(place[axis], shift) + 0.5);
    set_departure(gathering->in, (Segment){patch, 0, {cells.from[0], cells.from[1]}, 1}, offsets, record);
    return;
  }
  for (int j = cells.from[1]; j < cells.to[1]; j++) {
    for (int i = cells.from[0]; i < cells.to[0]; i++)
      add_cell(gathering, (Segment){patch, 0, {i, j}, 1}, shift, record);
  }
}

static size_t cells_in(Block block) {
  return (size_t)(block.to[0] - block.from[0]) * (size_t)(block.to[1] - block.from[1]);
}

/* Appends a block of the canvas to the message for a rank; or only counts it, while there is no room yet. */
static void post(Gathering *gathering, const Patch *patch, Block block, int rank) {
  const size_t size = HEADER + cells_in(block) * (size_t)gathering->width,
               start = (size_t)gathering->sent.counts[rank];
  gathering->sent.counts[rank] = start + size < INT_MAX ? (int)(start + size) : INT_MAX;
  if (!gathering->sent.values) return;
  double *record = gathering->sent.values + gathering->sent.offsets[rank] + start;
  for (int n = 0; n < HEADER; n++) *record++ = n < 2 ? block.from[n] : block.to[n - 2];
  clear_records(record, cells_in(block), gathering->width);
  for (int j = block.from[1]; j < block.to[1]; j++) {
    for (int i = block.from[0]; i < block.to[0]; i++, record += gathering->width)
      fill_record(gathering, patch, (int[]){i, j}, record);
  }
}

static void post_patch(Gathering *gathering, const Patch *patch) {
  const Domain *domain = gathering->canvas->domain;
  const int shift = shift_of(gathering, patch), *parts = gathering->canvas->partition.parts;
  Block whole, block = {{0}};
  if (gathering->departures && shift >= 0) return;
  for (int axis = 0; axis < 2; axis++) {
    whole.from[axis] = scaled(patch->first[axis], -shift);
    whole.to[axis] =
        scaled(patch->first[axis] + patch->count[axis] + (shift > 0 ? (1 << shift) - 1 : 0), -shift);
  }
  for (block.from[1] = whole.from[1]; block.from[1] < whole.to[1]; block.from[1] = block.to[1]) {
    for (block.from[0] = whole.from[0]; block.from[0] < whole.to[0]; block.from[0] = block.to[0]) {
      const int rank = partition_owner(&gathering->canvas->partition, domain, block.from),
                place[2] = {rank % parts[0], rank / parts[0]};
      for (int axis = 0; axis < 2; axis++)
        block.to[axis] =
            (int)fmin(whole.to[axis], share_start(domain->cells[axis], place[axis] + 1, parts[axis]));
      post(gathering, patch, block, rank);
    }
  }
}

static CentraStatus make_room(int ranks, const int *counts, int *offsets, double **values) {
  long total = 0;
  for (int rank = 0; rank < ranks && total < INT_MAX; total += counts[rank++]) offsets[rank] = (int)total;
  REQUIRE(
      total < INT_MAX,
      "a rank's part of the snapshot is too large for one message; lower output.level, or use more ranks");
  return ALLOCATE(*values, (size_t)total);
}

static CentraStatus deliver(Gathering *gathering) {
  const Mesh *mesh = gathering->in->mesh;
  const int ranks = parallel_size(mesh->comm);
  TRY(parallel_agree(mesh->comm, ALLOCATE(gathering->sent.counts, 4 * (size_t)ranks)));
  if (!gathering->sent.counts) return CENTRA_FAILED;
  gathering->sent.offsets = gathering->sent.counts + ranks;
  gathering->received.counts = gathering->sent.offsets + ranks,
  gathering->received.offsets = gathering->received.counts + ranks;
  EACH_PATCH(patch, mesh) post_patch(gathering, patch);
  MPI_Alltoall(gathering->sent.counts, 1, MPI_INT, gathering->received.counts, 1, MPI_INT, mesh->comm);
  TRY(parallel_agree(mesh->comm, make_room(ranks, gathering->sent.counts, gathering->sent.offsets,
                                           &gathering->sent.values)));
  TRY(parallel_agree(mesh->comm, make_room(ranks, gathering->received.counts, gathering->received.offsets,
                                           &gathering->received.values)));
  for (int rank = 0; rank < ranks; rank++) gathering->sent.counts[rank] = 0;
  EACH_PATCH(patch, mesh) post_patch(gathering, patch);
  MPI_Alltoallv(gathering->sent.values, gathering->sent.counts, gathering->sent.offsets, MPI_DOUBLE,
                gathering->received.values, gathering->received.counts, gathering->received.offsets,
                MPI_DOUBLE, mesh->comm);
  return CENTRA_OK;
}

/* Returns where the next block starts. They come in the order of the leaves, whichever ranks have those. */
static const double *add_block(const Gathering *gathering, const double *values) {
  const Partition *own = &gathering->canvas->partition;
  const Block block = {{(int)values[0], (int)values[1]}, {(int)values[2], (int)values[3]}};
  values += HEADER;
  for (int j = block.from[1]; j < block.to[1]; j++) {
    for (int i = block.from[0]; i < block.to[0]; i++, values += gathering->width) {
      double *total = gathering->totals +
                      ((ptrdiff_t)(j - own->first[1]) * own->count[0] + i - own->first[0]) * gathering->width;
      total[WEIGHT] += values[WEIGHT], total[FRACTION] += values[FRACTION];
      for (int n = SUMS; n < gathering->width; n += 2)
        add_exactly(total + n, values[n]), total[n + 1] += values[n + 1];
    }
  }
  return values;
}

static CentraStatus assemble(Gathering *gathering, bool fractions, Field *out) {
  const int last = parallel_size(gathering->canvas->comm) - 1, vars = gathering->in->vars;
  const size_t cells =
      (size_t)gathering->canvas->partition.count[0] * (size_t)gathering->canvas->partition.count[1];
  const double *next = gathering->received.values,
               *end = next + gathering->received.offsets[last] + gathering->received.counts[last];
  TRY(ALLOCATE(gathering->totals, cells * (size_t)gathering->width));
  TRY(field_create(gathering->canvas, vars + fractions, out));
  clear_records(gathering->totals, cells, gathering->width);
  while (next < end) next = add_block(gathering, next);
  EACH_SEGMENT(segment, out) {
    const double *total = gathering->totals + field_block_index(out, segment) * (size_t)gathering->width;
    for (int i = 0; i < segment.count; i++, total += gathering->width) {
      for (int k = 0; k < vars; k++) {
        const double *sum = total + SUMS + 2 * k;
        field_values(out, segment, k)[i] =
            total[WEIGHT] > 0 ? (fabs(sum[1]) > 0 ? sum[0] + sum[1] : sum[0]) / total[WEIGHT] : NAN;
      }
      if (fractions) field_values(out, segment, vars)[i] = total[FRACTION];
    }
  }
  return CENTRA_OK;
}

static CentraStatus gather(const Field *in, bool fractions, bool departures, Field *out) {
  Gathering gathering = {in, in->mesh->canvas, SUMS + 2 * in->vars, departures};
  *out = (Field){0};
  CentraStatus status = deliver(&gathering);
  free(gathering.sent.values);
  if (status == CENTRA_OK) status = parallel_agree(in->mesh->comm, assemble(&gathering, fractions, out));
  free(gathering.sent.counts);
  free(gathering.received.values);
  free(gathering.totals);
  return status;
}

CentraStatus gather_field(const Field *in, bool fractions, Field *out) {
  return gather(in, fractions, false, out);
}

CentraStatus gather_slopes(const Field *in, Field *out) {
  Field departures;
  const CentraStatus status = gather(in, false, true, &departures);
  for (Segment segment = {0}; status == CENTRA_OK && field_next_segment(out, &segment);) {
    for (int k = 0; k < in->vars; k++) {
      const double *departure = field_values(&departures, segment, k);
      double *values = field_values(out, segment, k);
      for (int i = 0; i < segment.count; i++)
        values[i] = fabs(departure[i]) > 0 ? values[i] + departure[i] : values[i];
    }
  }
  field_free(&departures);
  return status;
}
