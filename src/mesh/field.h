/* Variables on this rank's patches, with their ghost cells. Each row of a patch holds one padded, aligned run
 * for each variable. */
#ifndef CENTRA_MESH_FIELD_H
#define CENTRA_MESH_FIELD_H

#include <assert.h>

#include "base/piece.h"
#include "mesh/mesh.h"

/* Starts as {0}, which has no variables. */
typedef struct {
  const Mesh *mesh;
  int vars;
  bool staggered; /* which grid the values are on now; there is room for either */
  bool in_solids; /* covered cells have values too */
  double *memory;
  size_t bytes;
} Field;

size_t field_bytes(const Mesh *mesh, int vars);
/* All values start as NaN, so that a ghost cell that was never filled cannot pass unnoticed. With no
 * variables, the field stays empty. */
CentraStatus field_create(const Mesh *mesh, int vars, Field *field);
/* Once its mesh has changed. It keeps its memory if that fits, and its values are lost. */
CentraStatus field_refit(Field *field);
void field_free(Field *field);
void field_fill(Field *field, double value);
/* Sets the first variable to the share of each cell that is fluid. */
void field_set_fractions(Field *field);

static inline void field_swap(Field *a, Field *b) {
  const Field kept = *a;
  *a = *b;
  *b = kept;
}

/* That of an empty field has no origin. */
static inline CentraView field_view(const Field *field, const Patch *patch) {
  if (!field->memory) return (CentraView){0};
  const ptrdiff_t row = field->vars * patch->stride;
  return (CentraView){
      field->memory + CENTRA_LANES + (size_t)field->vars * patch->offset + patch->ghost[1] * row,
      patch->stride, row};
}

/* From a value to that of the next cell along an axis; 0 along an axis that the domain lacks. */
static inline ptrdiff_t field_step(const Field *field, const Patch *patch, int axis) {
  return axis == 0 ? 1 : patch->ghost[1] ? field->vars * patch->stride : 0;
}

/* Variable k of cell (i, j) of a patch. */
static inline double *field_cell(const Field *field, const Patch *patch, int i, int j, int k) {
  assert(k >= 0 && k < field->vars);
  assert(i >= -patch->ghost[0] && i <= patch->count[0] + patch->ghost[0]);
  assert(j >= -patch->ghost[1] && j < patch_count(patch, 1, true) + patch->ghost[1]);
  const ptrdiff_t runs = (ptrdiff_t)(j + patch->ghost[1]) * field->vars + k;
  return field->memory + CENTRA_LANES + (size_t)field->vars * patch->offset + runs * patch->stride + i;
}

/* Variable k of a segment's first cell. */
static inline double *field_values(const Field *field, Segment segment, int k) {
  return field_cell(field, segment.patch, segment.cell[0], segment.cell[1], k);
}

/* Visits the cells patch by patch and row by row, in segments of at most PIECE. It leaves out those that
 * a solid covers, which hold NaN. */
#define EACH_SEGMENT(segment, field) for (Segment segment = {0}; field_next_segment(field, &(segment));)
bool field_next_segment(const Field *field, Segment *segment);

/* Applies a pointwise kernel to a segment of a row: result k of cell i goes to out[i + k * stride]. */
static inline void field_apply(CentraLineKernel *kernel, CentraPoint at, const Field *in, Segment segment,
                               double *out, ptrdiff_t stride) {
  assert(segment.axis == 0);
  kernel(&(CentraLineMap){segment_line(segment, at), field_values(in, segment, 0), segment.patch->stride, out,
                          stride});
}

/* Likewise to all cells; `in` and `out` may be the same. */
void field_map(CentraLineKernel *kernel, CentraPoint at, const Field *in, Field *out);

void field_copy(const Field *in, Field *out);
/* out = a_factor * a + b_factor * b; `out` may be one of them. */
void field_sum(Field *out, double a_factor, const Field *a, double b_factor, const Field *b);
static inline void field_add(Field *out, double factor, const Field *in) {
  field_sum(out, 1, out, factor, in);
}

typedef struct {
  Field *total;
  double factor;
} Tally;

/* Adds multiples of the first `vars` variables to several totals in one pass. `fresh` totals start from 0. */
void field_tally(const Field *in, int vars, bool fresh, const Tally *tallies, int count);

/* The position of a segment's first cell in the row-by-row order of this rank's block, or of its refined
 * patches in turn. */
size_t field_block_index(const Field *field, Segment segment);
/* Between variable k and an array in that order. */
void field_pack(const Field *field, int k, double *values);
void field_unpack(const Field *field, int k, const double *values);

/* Returns whether a cell of the segment fails, and then records a message about the first that does. */
typedef bool SegmentTest(void *context, const Field *field, Segment segment);

/* Collective. Fails with the message about the first cell of the whole domain that does, whatever the patches
 * and ranks. *here, unless NULL, says whether that cell is this rank's. */
CentraStatus field_find_failure(const Field *field, SegmentTest *test, void *context, bool *here);

#endif
