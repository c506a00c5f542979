#include "grid/halo.h"

#include <limits.h>
#include <stdlib.h>
#include <string.h>

typedef struct {
  int from[2], count[2];
} Box;

/* The cells that a neighbour needs from us, or the ghost cells that it fills. */
static Box link_box(const Grid *grid, const HaloLink *link, bool staggered, bool ghosts) {
  Box box;
  for (int axis = 0; axis < 2; axis++) {
    int cells = grid_count(grid, axis, staggered), ghost = grid->shape.ghost, step = link->step[axis];
    box.from[axis] = (step > 0 ? cells - ghost : 0) + (ghosts ? step * ghost : 0);
    box.count[axis] = step ? ghost : cells;
  }
  return box;
}

static CentraStatus add_link(const Grid *grid, int vars, Halo *halo, HaloLink link) {
  Box box = link_box(grid, &link, true, false);
  size_t size = (size_t)box.count[0] * (size_t)box.count[1] * (size_t)vars;
  REQUIRE(size <= INT_MAX, "a block's edge is too long for one message; use more ranks");
  TRY(ALLOCATE(link.outgoing, 2 * size));
  link.incoming = link.outgoing + size;
  halo->links[halo->link_count++] = link;
  return CENTRA_OK;
}

CentraStatus halo_create(const Grid *grid, int vars, Halo *halo) {
  *halo = (Halo){0};
  for (int direction = 0; direction < 9; direction++) {
    HaloLink link = {.step = {direction % 3 - 1, direction / 3 - 1}};
    link.rank = grid_neighbour(grid, link.step);
    if ((link.step[0] || link.step[1]) && link.rank != MPI_PROC_NULL) TRY(add_link(grid, vars, halo, link));
  }
  return CENTRA_OK;
}

void halo_free(Halo *halo) {
  for (int n = 0; n < halo->link_count; n++) free(halo->links[n].outgoing);
}

static void copy_box(const Field *field, Box box, double *buffer, bool into_buffer) {
  size_t bytes = (size_t)box.count[0] * sizeof *buffer;
  for (int j = 0; j < box.count[1]; j++) {
    double *cells = field_cell(field, (int[]){box.from[0], box.from[1] + j});
    for (int k = 0; k < field->vars; k++, cells += field->view.var_stride, buffer += box.count[0]) {
      memcpy(into_buffer ? buffer : cells, into_buffer ? cells : buffer, bytes);
    }
  }
}

void halo_begin(Halo *halo, const Field *field) {
  const Grid *grid = field->grid;
  for (int n = 0; n < halo->link_count; n++) {
    const HaloLink *link = &halo->links[n];
    Box box = link_box(grid, link, field->staggered, false);
    /* One rank may be the neighbour on several sides, so the tag is the direction of travel. */
    int size = box.count[0] * box.count[1] * field->vars, direction = 4 + link->step[0] + 3 * link->step[1];
    MPI_Irecv(link->incoming, size, MPI_DOUBLE, link->rank, 8 - direction, grid->comm, &halo->requests[n]);
    copy_box(field, box, link->outgoing, true);
    MPI_Isend(link->outgoing, size, MPI_DOUBLE, link->rank, direction, grid->comm,
              &halo->requests[halo->link_count + n]);
  }
}

bool halo_has_arrived(Halo *halo) {
  int arrived;
  MPI_Testall(2 * halo->link_count, halo->requests, &arrived, MPI_STATUSES_IGNORE);
  return arrived;
}

void halo_end(Halo *halo, Field *field) {
  MPI_Waitall(2 * halo->link_count, halo->requests, MPI_STATUSES_IGNORE);
  for (int n = 0; n < halo->link_count; n++) {
    const HaloLink *link = &halo->links[n];
    copy_box(field, link_box(field->grid, link, field->staggered, true), link->incoming, false);
  }
}
