#include "grid/field.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "base/parallel.h"

/* An odd number of cache lines keeps the variables of a cell from competing for one cache set. */
static size_t var_stride(const Grid *grid) {
  size_t cells = CENTRA_LANES + (size_t)grid->count[0] + 1 + (size_t)grid->shape.ghost + CENTRA_LANES;
  return ((cells + CENTRA_LANES - 1) / CENTRA_LANES | 1) * CENTRA_LANES;
}

size_t field_bytes(const Grid *grid, int vars) {
  size_t rows = (size_t)grid_count(grid, 1, true) + 2 * (size_t)grid_ghost(grid, 1);
  return rows * (size_t)vars * var_stride(grid) * sizeof(double);
}

CentraStatus field_create(const Grid *grid, int vars, Field *field) {
  size_t bytes = field_bytes(grid, vars);
  *field = (Field){.grid = grid, .vars = vars, .size = bytes / sizeof(double)};
  field->memory = aligned_alloc(CENTRA_LANES * sizeof(double), bytes);
  if (!field->memory)
    return FAIL("out of memory: could not get %zu MB; use more nodes or a smaller grid", bytes / 1000000);
  field->view.var_stride = (ptrdiff_t)var_stride(grid);
  field->view.row_stride = vars * field->view.var_stride;
  field->view.origin = field->memory + grid_ghost(grid, 1) * field->view.row_stride + CENTRA_LANES;
  field_fill(field, NAN);
  return CENTRA_OK;
}

void field_free(Field *field) { free(field->memory); }

void field_fill(Field *field, double value) {
  for (size_t i = 0; i < field->size; i++) field->memory[i] = value;
}

bool field_next_segment(const Field *field, Segment *segment) {
  int width = field_count(field, 0);
  segment->staggered = field->staggered;
  segment->cell[0] += segment->count;
  if (segment->cell[0] == width) {
    segment->cell[0] = 0;
    segment->cell[1]++;
  }
  segment->count = width - segment->cell[0] < PIECE ? width - segment->cell[0] : PIECE;
  return segment->cell[1] < field_count(field, 1);
}

void field_map(CentraLineKernel *kernel, CentraPoint at, const Field *in, Field *out) {
  out->staggered = in->staggered;
  EACH_SEGMENT(segment, in) {
    physics_map(kernel, grid_line(in->grid, segment, at), field_cell(in, segment.cell), in->view.var_stride,
                field_cell(out, segment.cell), out->view.var_stride);
  }
}

void field_copy(const Field *in, Field *out) {
  out->staggered = in->staggered;
  EACH_SEGMENT(segment, in) {
    for (int k = 0; k < in->vars; k++)
      memmove(field_values(out, segment, k), field_values(in, segment, k),
              (size_t)segment.count * sizeof(double));
  }
}

void field_sum(Field *out, double a_factor, const Field *a, double b_factor, const Field *b) {
  out->staggered = a->staggered;
  EACH_SEGMENT(segment, a) {
    for (int k = 0; k < out->vars; k++) {
      const double *first = field_values(a, segment, k), *second = field_values(b, segment, k);
      double *sum = field_values(out, segment, k);
      for (int i = 0; i < segment.count; i++) sum[i] = a_factor * first[i] + b_factor * second[i];
    }
  }
}

bool field_has_fault(const Field *field, const Physics *physics, double time) {
  int faults = 0;
  EACH_SEGMENT(segment, field) {
    double fault[PIECE];
    physics_map(physics->kernels->fault, grid_line(field->grid, segment, physics_at(physics, time)),
                field_cell(field, segment.cell), field->view.var_stride, fault, 0);
    for (int i = 0; i < segment.count; i++) faults |= fault[i] != 0;
  }
  return faults;
}

CentraStatus field_check(const Field *field, const Physics *physics, double time) {
  const Grid *grid = field->grid;
  EACH_SEGMENT(segment, field) {
    CentraLine line = grid_line(grid, segment, physics_at(physics, time));
    int i = physics_find_fault(physics, line, field_cell(field, segment.cell), field->view.var_stride);
    if (i < 0) continue;
    error_record("%s in %s", error_message(), grid_place(grid, segment, i).text);
    return parallel_agree_ordered(grid->comm, CENTRA_FAILED, grid_order(grid, segment, i));
  }
  return parallel_agree(grid->comm, CENTRA_OK);
}
