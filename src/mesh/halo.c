#include "mesh/halo.h"

#include <limits.h>
#include <stdlib.h>
#include <string.h>

/* The cells that one patch gives to, or takes from, one neighbour on another rank. */
typedef struct Parcel {
  const Patch *patch;
  int direction, rank;
  long key; /* both ranks derive it from the cells and the way that they travel, and so agree on an order */
} Parcel;

typedef struct Link {
  int rank, first, count; /* of its parcels */
  int capacity;
  double *outgoing, *incoming;
} Link;

typedef struct {
  int from[2], count[2];
} CellRange;

static int step_of(int direction, int axis) { return (axis ? direction / 3 : direction % 3) - 1; }
static int opposite(int direction) { return DIRECTIONS - 1 - direction; }

/* The cells that the neighbour in a direction needs, or the ghost cells that it fills. */
static inline CellRange box_towards(const Patch *patch, int direction, bool staggered, bool ghosts) {
  CellRange box;
  for (int axis = 0; axis < 2; axis++) {
    const int cells = patch_count(patch, axis, staggered), ghost = patch->ghost[axis],
              step = step_of(direction, axis);
    box.from[axis] = (step > 0 ? cells - ghost : 0) + (ghosts ? step * ghost : 0);
    box.count[axis] = step ? ghost : cells;
  }
  return box;
}

static Parcel make_parcel(const Patch *patch, int direction, int rank, bool received) {
  const CellRange box = box_towards(patch, direction, false, received);
  const long column = domain_wrap(patch->domain, 0, patch->first[0] + box.from[0]),
             row = domain_wrap(patch->domain, 1, patch->first[1] + box.from[1]);
  return (Parcel){
      patch, direction, rank,
      (row * patch->domain->cells[0] + column) * DIRECTIONS + (received ? opposite(direction) : direction)};
}

static int compare_parcels(const void *first, const void *second) {
  const Parcel *a = first, *b = second;
  return a->rank != b->rank ? a->rank - b->rank : (a->key > b->key) - (a->key < b->key);
}

static void meet_neighbours(const Mesh *mesh, const Patch *patch, Halo *halo) {
  struct Surroundings *around = &halo->surroundings[patch->index];
  for (int direction = 0; direction < DIRECTIONS; direction++) {
    if (direction == opposite(direction)) continue;
    const Neighbour neighbour =
        mesh_neighbour(mesh, patch, (int[]){step_of(direction, 0), step_of(direction, 1)});
    around->local[direction] = neighbour.patch;
    if (neighbour.patch || neighbour.rank == MPI_PROC_NULL) continue;
    around->remote = true;
    halo->sent[halo->parcel_count] = make_parcel(patch, direction, neighbour.rank, false);
    halo->received[halo->parcel_count++] = make_parcel(patch, direction, neighbour.rank, true);
  }
}

/* For the parcels from `first` on that go to one rank. As much comes back. */
static CentraStatus add_link(Halo *halo, int first) {
  Link *link = &halo->links[halo->link_count++];
  size_t size = 0;
  *link = (Link){halo->sent[first].rank, first};
  for (int n = first; n < halo->parcel_count && halo->sent[n].rank == link->rank; n++, link->count++) {
    const CellRange box = box_towards(halo->sent[n].patch, halo->sent[n].direction, true, false);
    size += (size_t)box.count[0] * (size_t)box.count[1] * (size_t)halo->vars;
  }
  REQUIRE(size <= INT_MAX, "a block's edge is too long for one message; use more ranks");
  link->capacity = (int)size;
  TRY(ALLOCATE(link->outgoing, 2 * size));
  link->incoming = link->outgoing + size;
  return CENTRA_OK;
}

CentraStatus halo_create(const Mesh *mesh, int vars, Halo *halo) {
  const size_t most_parcels =
      6 * (size_t)(mesh->along[0] + mesh->along[1]); /* three for each edge on the rim */
  *halo = (Halo){.vars = vars};
  TRY(ALLOCATE(halo->surroundings, (size_t)mesh->patch_count));
  TRY(ALLOCATE(halo->sent, most_parcels));
  TRY(ALLOCATE(halo->received, most_parcels));
  TRY(ALLOCATE(halo->links, DIRECTIONS));
  TRY(ALLOCATE(halo->requests, (size_t)2 * DIRECTIONS));
  EACH_PATCH(patch, mesh) meet_neighbours(mesh, patch, halo);
  qsort(halo->sent, (size_t)halo->parcel_count, sizeof(Parcel), compare_parcels);
  qsort(halo->received, (size_t)halo->parcel_count, sizeof(Parcel), compare_parcels);
  for (int first = 0; first < halo->parcel_count; first += halo->links[halo->link_count - 1].count)
    TRY(add_link(halo, first));
  return CENTRA_OK;
}

void halo_free(Halo *halo) {
  for (int n = 0; n < halo->link_count; n++) free(halo->links[n].outgoing);
  free(halo->surroundings);
  free(halo->sent);
  free(halo->received);
  free(halo->links);
  free(halo->requests);
}

/* Most runs are two cells long, for which a call of memcpy() would cost more than the copy. */
static void copy_runs(double *to, ptrdiff_t to_stride, const double *from, ptrdiff_t from_stride, int runs,
                      int length) {
  for (int n = 0; length == 2 && n < runs; n++)
    memcpy(to + n * to_stride, from + n * from_stride, 2 * sizeof *to);
  for (int n = 0; length != 2 && n < runs; n++)
    memcpy(to + n * to_stride, from + n * from_stride, (size_t)length * sizeof *to);
}

/* Between the field and a link's buffer. Returns how many values it has moved. */
static int move_parcels(const Halo *halo, const Link *link, const Field *field, bool received) {
  double *const start = received ? link->incoming : link->outgoing, *buffer = start;
  for (int n = link->first; n < link->first + link->count; n++) {
    const Parcel *parcel = received ? &halo->received[n] : &halo->sent[n];
    const CellRange box = box_towards(parcel->patch, parcel->direction, field->staggered, received);
    const int runs = box.count[1] * field->vars, length = box.count[0];
    double *cells = field_cell(field, parcel->patch, box.from[0], box.from[1], 0);
    if (received) copy_runs(cells, parcel->patch->stride, buffer, length, runs, length);
    if (!received) copy_runs(buffer, length, cells, parcel->patch->stride, runs, length);
    buffer += runs * length;
  }
  return (int)(buffer - start);
}

void halo_begin(Halo *halo, const Field *field) {
  MPI_Comm comm = field->mesh->comm;
  assert(field->vars <= halo->vars);
  for (int n = 0; n < halo->link_count; n++) {
    const Link *link = &halo->links[n];
    MPI_Irecv(link->incoming, link->capacity, MPI_DOUBLE, link->rank, 0, comm, &halo->requests[n]);
    MPI_Isend(link->outgoing, move_parcels(halo, link, field, false), MPI_DOUBLE, link->rank, 0, comm,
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
  for (int n = 0; n < halo->link_count; n++) move_parcels(halo, &halo->links[n], field, true);
}

void halo_copy(const Halo *halo, Field *field, const Patch *patch) {
  for (int direction = 0; direction < DIRECTIONS; direction++) {
    const Patch *source = halo->surroundings[patch->index].local[direction];
    if (!source) continue;
    const CellRange to = box_towards(patch, direction, field->staggered, true),
                    from = box_towards(source, opposite(direction), field->staggered, false);
    assert(to.count[0] == from.count[0] && to.count[1] == from.count[1]);
    copy_runs(field_cell(field, patch, to.from[0], to.from[1], 0), patch->stride,
              field_cell(field, source, from.from[0], from.from[1], 0), source->stride,
              to.count[1] * field->vars, to.count[0]);
  }
}

void halo_exchange(Halo *halo, Field *field) {
  halo_begin(halo, field);
  EACH_PATCH(patch, field->mesh) halo_copy(halo, field, patch);
  halo_end(halo, field);
}
