#include "mesh/field.h"

#include <limits.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "base/cpu.h"
#include "base/parallel.h"

/* With one line for the first ghost cells, and two that kernels may read past the last. */
size_t field_bytes(const Mesh *mesh, int vars) {
  return ((size_t)vars * mesh->room + (size_t)(3 * CENTRA_LANES)) * sizeof(double);
}

static CentraStatus allocate(Field *field, size_t bytes) {
  field->memory = aligned_alloc(CENTRA_LANES * sizeof(double), bytes);
  field->bytes = bytes;
  if (!field->memory)
    return FAIL("out of memory: could not get %zu MB; use more nodes or a smaller grid", bytes / 1000000);
  field_fill(field, NAN);
  return CENTRA_OK;
}

CentraStatus field_create(const Mesh *mesh, int vars, Field *field) {
  *field = (Field){mesh, vars};
  return vars ? allocate(field, field_bytes(mesh, vars)) : CENTRA_OK;
}

/* Fresh pages cost more than a step does, so it takes an eighth more than it needs. */
CentraStatus field_refit(Field *field) {
  const size_t line = CENTRA_LANES * sizeof(double),
               bytes = field->memory ? field_bytes(field->mesh, field->vars) : 0;
  if (field->memory && (bytes > field->bytes || bytes < field->bytes / 2)) {
    free(field->memory);
    return allocate(field, bytes + bytes / 8 / line * line);
  }
  if (field->memory && field->mesh->has_solids) field_fill(field, NAN);
  return CENTRA_OK;
}

void field_free(Field *field) { free(field->memory); }

static void blank_covered_cells(const Field *field, const Patch *patch) {
  for (int j = 0; j < patch->count[1]; j++) {
    for (int i = 0; !patch->cover->whole_rows[j + COVER_MARGIN] && i < patch->count[0]; i++) {
      for (int k = 0; cover_kind(patch->cover, i, j) == CELL_COVERED && k < field->vars; k++)
        *field_cell(field, patch, i, j, k) = NAN;
    }
  }
}

void field_fill(Field *field, double value) {
  const size_t size = field_bytes(field->mesh, field->vars) / sizeof(double);
  for (size_t i = 0; i < size; i++) field->memory[i] = value;
  EACH_PATCH(patch, field->mesh) {
    if (patch->cover && !isnan(value)) blank_covered_cells(field, patch);
  }
}

static bool next_run(const Field *field, Segment *segment) {
  const Mesh *mesh = field->mesh;
  if (!mesh->patch_count) return false;
  if (!segment->patch) *segment = (Segment){mesh->patches, .staggered = field->staggered};
  segment->cell[0] += segment->count;
  if (segment->cell[0] == patch_count(segment->patch, 0, field->staggered))
    segment->cell[0] = 0, segment->cell[1]++;
  if (segment->cell[1] == patch_count(segment->patch, 1, field->staggered))
    segment->cell[1] = 0, segment->patch++;
  if (segment->patch == mesh->patches + mesh->patch_count) return false;
  const int left = patch_count(segment->patch, 0, field->staggered) - segment->cell[0];
  segment->count = left < PIECE ? left : PIECE;
  return true;
}

/* Cuts a run down to its first cells that are not covered. False if it has none. */
static bool skip_covered(Segment *segment) {
  int first = 0, end;
  while (first < segment->count && segment_kind(*segment, first) == CELL_COVERED) first++;
  if (first == segment->count) return false;
  for (end = first; end < segment->count && segment_kind(*segment, end) != CELL_COVERED;) end++;
  segment->cell[0] += first, segment->count = end - first;
  return true;
}

bool field_next_segment(const Field *field, Segment *segment) {
  while (next_run(field, segment)) {
    if (field->in_solids || segment_is_whole(*segment) || skip_covered(segment)) return true;
  }
  return false;
}

void field_set_fractions(Field *field) {
  field->in_solids = true;
  EACH_SEGMENT(segment, field) {
    for (int i = 0; i < segment.count; i++)
      field_values(field, segment, 0)[i] =
          cover_fraction(segment.patch->cover, segment.cell[0] + i, segment.cell[1]);
  }
}

void field_map(CentraLineKernel *kernel, CentraPoint at, const Field *in, Field *out) {
  out->staggered = in->staggered;
  EACH_SEGMENT(segment, in)
    field_apply(kernel, at, in, segment, field_values(out, segment, 0), segment.patch->stride);
}

void field_copy(const Field *in, Field *out) {
  out->staggered = in->staggered;
  EACH_SEGMENT(segment, in) {
    for (int k = 0; k < in->vars; k++)
      memmove(field_values(out, segment, k), field_values(in, segment, k),
              (size_t)segment.count * sizeof(double));
  }
}

VECTORISED void field_sum(Field *out, double a_factor, const Field *a, double b_factor, const Field *b) {
  assert(a->staggered == b->staggered);
  out->staggered = a->staggered;
  EACH_SEGMENT(segment, a) {
    const double *first = field_values(a, segment, 0), *second = field_values(b, segment, 0);
    double *sum = field_values(out, segment, 0);
    for (ptrdiff_t run = 0; run < out->vars * segment.patch->stride; run += segment.patch->stride) {
      for (int i = 0; i < segment.count; i++)
        sum[run + i] = a_factor * first[run + i] + b_factor * second[run + i];
    }
  }
}

VECTORISED void field_tally(const Field *in, int vars, bool fresh, const Tally *tallies, int count) {
  for (int n = 0; n < count; n++) tallies[n].total->staggered = in->staggered;
  EACH_SEGMENT(segment, in) {
    for (int k = 0; k < vars; k++) {
      const double *values = field_values(in, segment, k);
      for (int n = 0; n < count; n++) {
        double *total = field_values(tallies[n].total, segment, k);
        const double factor = tallies[n].factor;
        for (int i = 0; fresh && i < segment.count; i++) total[i] = 0 * values[i] + factor * values[i];
        for (int i = 0; !fresh && i < segment.count; i++) total[i] += factor * values[i];
      }
    }
  }
}

size_t field_block_index(const Field *field, Segment segment) {
  const Partition *block = &field->mesh->partition;
  if (field->mesh->forest)
    return segment.patch->preceding + (size_t)(segment.cell[1] * segment.patch->count[0] + segment.cell[0]);
  return (size_t)(segment_index(segment, 1) - block->first[1]) *
             (size_t)partition_count(block, field->mesh->domain, 0, field->staggered) +
         (size_t)(segment_index(segment, 0) - block->first[0]);
}

void field_pack(const Field *field, int k, double *values) {
  const int *count = field->mesh->partition.count;
  const long cells = field->mesh->forest ? field->mesh->cells : (long)count[0] * count[1];
  for (long n = 0; field->mesh->has_solids && n < cells; n++) values[n] = NAN;
  EACH_SEGMENT(segment, field)
    memcpy(values + field_block_index(field, segment), field_values(field, segment, k),
           (size_t)segment.count * sizeof *values);
}

void field_unpack(const Field *field, int k, const double *values) {
  EACH_SEGMENT(segment, field)
    memcpy(field_values(field, segment, k), values + field_block_index(field, segment),
           (size_t)segment.count * sizeof *values);
}

/* Segments do not overlap, so the first cell to fail lies in the first segment that does. */
CentraStatus field_find_failure(const Field *field, SegmentTest *test, void *context, bool *here) {
  long own = LONG_MAX, first;
  EACH_SEGMENT(segment, field) {
    if (segment_order(segment) < own && test(context, field, segment)) own = segment_order(segment);
  }
  MPI_Allreduce(&own, &first, 1, MPI_LONG, MPI_MIN, field->mesh->comm);
  const bool fails_here = own == first && own != LONG_MAX;
  if (here) *here = fails_here;
  return first == LONG_MAX ? CENTRA_OK
                           : parallel_agree(field->mesh->comm, fails_here ? CENTRA_FAILED : CENTRA_OK);
}
