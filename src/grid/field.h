/* Variables on this rank's block, with ghost cells. Each row holds one padded, aligned run per variable. */
#ifndef CENTRA_GRID_FIELD_H
#define CENTRA_GRID_FIELD_H

#include "grid/grid.h"
#include "models/physics.h"

typedef struct {
  const Grid *grid;
  CentraView view;
  int vars;
  bool staggered; /* which grid the values are on now; there is room for either */
  double *memory;
  size_t size; /* in doubles */
} Field;

size_t field_bytes(const Grid *grid, int vars);
/* All values start as NaN, so that a ghost cell that was never filled cannot pass unnoticed. */
CentraStatus field_create(const Grid *grid, int vars, Field *field);
void field_free(Field *field);
void field_fill(Field *field, double value);

static inline double *field_cell(const Field *field, const int cell[2]) {
  return field->view.origin + cell[0] + cell[1] * field->view.row_stride;
}

static inline int field_count(const Field *field, int axis) {
  return grid_count(field->grid, axis, field->staggered);
}

/* Visits the block's cells row by row, in segments of at most PIECE. */
#define EACH_SEGMENT(segment, field) for (Segment segment = {0}; field_next_segment(field, &(segment));)
bool field_next_segment(const Field *field, Segment *segment);

/* Applies a pointwise kernel of the model to all cells; `in` and `out` may be the same. */
void field_map(CentraLineKernel *kernel, CentraPoint at, const Field *in, Field *out);

void field_copy(const Field *in, Field *out);
/* out = a_factor * a + b_factor * b; `out` may be one of them. */
void field_sum(Field *out, double a_factor, const Field *a, double b_factor, const Field *b);
static inline void field_add(Field *out, double factor, const Field *in) {
  field_sum(out, 1, out, factor, in);
}

/* Variable k along a segment. */
static inline double *field_values(const Field *field, Segment segment, int k) {
  return field_cell(field, segment.cell) + k * field->view.var_stride;
}

/* Whether a sweep would find one of this rank's cells inadmissible. */
bool field_has_fault(const Field *field, const Physics *physics, double time);

/* Collective. Fails on the first cell of the whole grid that is not admissible, naming it and why. */
CentraStatus field_check(const Field *field, const Physics *physics, double time);

#endif
