#include "mesh/mesh.h"

#include <assert.h>
#include <limits.h>
#include <stdlib.h>

#include "base/parallel.h"

/* Coordinates reach this far past the block: over the ghost cells and the kernels' padding. */
enum { MARGIN = 3 * CENTRA_LANES };

typedef struct {
  int ghost, size;
} Cutting;

/* Where the patch that starts at cell `first` of the domain ends. */
static int next_cut(const Mesh *mesh, Cutting cutting, int axis, int first) {
  const int end = mesh->partition.first[axis] + mesh->partition.count[axis];
  if (!cutting.size || axis >= mesh->domain->dim) return end;
  const long cut = ((long)first + cutting.ghost + cutting.size - 1) / cutting.size * cutting.size;
  return cut + cutting.ghost > end ? end : (int)cut;
}

static CentraStatus count_patches(Mesh *mesh, Cutting cutting) {
  for (int axis = 0; axis < 2; axis++) {
    const int start = mesh->partition.first[axis], end = start + mesh->partition.count[axis];
    for (int first = start; first < end; first = next_cut(mesh, cutting, axis, first)) mesh->along[axis]++;
  }
  REQUIRE((long)mesh->along[0] * mesh->along[1] <= INT_MAX / 16,
          "a rank has too many patches; make them larger");
  mesh->patch_count = mesh->along[0] * mesh->along[1];
  return CENTRA_OK;
}

/* The centres and then the faces of the block's cells along an axis. */
static double *coordinate_table(const Mesh *mesh, int axis, bool faces) {
  const ptrdiff_t width = mesh->partition.count[0] + 2 * MARGIN,
                  length = mesh->partition.count[axis] + 2 * MARGIN;
  return mesh->coordinates + MARGIN + axis * 2 * width + faces * length;
}

static CentraStatus tabulate_coordinates(Mesh *mesh) {
  const Partition *block = &mesh->partition;
  TRY(ALLOCATE(mesh->coordinates,
               2 * ((size_t)block->count[0] + (size_t)block->count[1] + (size_t)(4 * MARGIN))));
  for (int axis = 0; axis < 2; axis++) {
    double *centres = coordinate_table(mesh, axis, false), *faces = coordinate_table(mesh, axis, true);
    for (int i = -MARGIN; i < block->count[axis] + MARGIN; i++) {
      centres[i] = domain_coordinate(mesh->domain, axis, block->first[axis] + i, 0);
      faces[i] = domain_coordinate(mesh->domain, axis, block->first[axis] + i, -0.5);
    }
  }
  return CENTRA_OK;
}

static void place_along(const Mesh *mesh, Cutting cutting, int axis, int first, Patch *patch) {
  const Domain *domain = mesh->domain;
  const int end = next_cut(mesh, cutting, axis, first), in_block = first - mesh->partition.first[axis];
  const bool spans = end - first == domain->cells[axis];
  patch->first[axis] = first;
  patch->count[axis] = end - first;
  patch->ghost[axis] = axis < domain->dim ? cutting.ghost : 0;
  patch->outer[axis][0] = domain->periodic[axis] ? spans : first == 0;
  patch->outer[axis][1] = domain->periodic[axis] ? spans : end == domain->cells[axis];
  patch->centres[axis] = coordinate_table(mesh, axis, false) + in_block;
  patch->faces[axis] = coordinate_table(mesh, axis, true) + in_block;
  assert(spans || patch->count[axis] >= patch->ghost[axis]); /* ghost cells come from the next patch alone */
}

/* Each variable of a row starts on a cache line, and its lower ghost cells end the line before. An odd number
 * of lines keeps the variables of a cell from competing for one cache set. A refined patch is too small to
 * need that, and is never staggered. */
static void reserve_room(Mesh *mesh, Patch *patch) {
  const ptrdiff_t cells = (ptrdiff_t)patch->count[0] + 1 + 2 * patch->ghost[0];
  patch->stride = mesh->forest ? (cells + CENTRA_LANES - 2) / CENTRA_LANES * CENTRA_LANES
                               : ((cells + CENTRA_LANES - 1) / CENTRA_LANES | 1) * CENTRA_LANES;
  patch->offset = mesh->room;
  mesh->room += (size_t)patch->stride * ((size_t)patch_count(patch, 1, true) + 2 * (size_t)patch->ghost[1]);
}

CentraStatus mesh_create(const Domain *domain, int ghost, int size, MPI_Comm comm, Mesh *mesh) {
  const Cutting cutting = {ghost, size};
  assert(ghost <= CENTRA_LANES); /* see reserve_room() */
  *mesh = (Mesh){domain, comm};
  TRY(partition_create(domain, ghost, comm, &mesh->partition));
  TRY(count_patches(mesh, cutting));
  TRY(tabulate_coordinates(mesh));
  TRY(ALLOCATE(mesh->patches, (size_t)mesh->patch_count));
  for (int n = 0; n < mesh->patch_count; n++) {
    Patch *patch = &mesh->patches[n];
    *patch = (Patch){domain, n};
    for (int axis = 0; axis < 2; axis++) {
      const bool starts = axis ? n < mesh->along[0] : n % mesh->along[0] == 0;
      const Patch *before = starts ? NULL : patch - (axis ? mesh->along[0] : 1);
      place_along(mesh, cutting, axis,
                  before ? before->first[axis] + before->count[axis] : mesh->partition.first[axis], patch);
    }
    reserve_room(mesh, patch);
  }
  return CENTRA_OK;
}

static void add_leaf(Mesh *mesh, int n) {
  const Forest *forest = mesh->forest;
  const Leaf leaf = forest->leaves.list[n];
  Patch *patch = &mesh->patches[n];
  *patch = forest_patch(forest, leaf.level, forest_block(forest, leaf));
  patch->index = n;
  patch->preceding = (size_t)mesh->cells;
  mesh->cells += (long)patch->count[0] * patch->count[1];
  reserve_room(mesh, patch);
  for (int side = 0; side < 4; side++) {
    int step[2] = {0}, found[2];
    step[side / 2] = side % 2 ? 1 : -1;
    if (forest_neighbours(forest, leaf, step, found))
      patch->joint[side / 2][side % 2] = forest->leaves.list[found[0]].level - leaf.level;
  }
}

CentraStatus mesh_from_forest(const Forest *forest, const Mesh *canvas, Mesh *mesh) {
  const int64_t *offsets = forest->backend->offsets(forest->trees);
  *mesh = (Mesh){&forest->levels[forest->finest], forest->comm, .forest = forest, canvas};
  TRY(parallel_agree(mesh->comm, ALLOCATE(mesh->patches, (size_t)forest->leaves.own)));
  while (mesh->patches && mesh->patch_count < forest->leaves.own) add_leaf(mesh, mesh->patch_count++);
  MPI_Scan(&mesh->cells, &mesh->before, 1, MPI_LONG, MPI_SUM, mesh->comm);
  MPI_Allreduce(&mesh->cells, &mesh->overall, 1, MPI_LONG, MPI_SUM, mesh->comm);
  mesh->before -= mesh->cells;
  mesh->patches_before = offsets[parallel_rank(mesh->comm)];
  mesh->patches_overall = offsets[parallel_size(mesh->comm)];
  return CENTRA_OK;
}

void mesh_free(Mesh *mesh) {
  for (int n = 0; mesh->patches && n < mesh->patch_count; n++) cover_destroy(mesh->patches[n].cover);
  free(mesh->patches);
  free(mesh->coordinates);
}

static Neighbour neighbouring_leaf(const Mesh *mesh, const Patch *patch, const int step[2]) {
  const Leaves *leaves = &mesh->forest->leaves;
  const int n = leaves_find(leaves, forest_step(mesh->forest, leaves->list[patch->index], step));
  return n >= 0 && n < leaves->own ? (Neighbour){leaves->list[n].rank, &mesh->patches[n]}
                                   : (Neighbour){MPI_PROC_NULL};
}

Neighbour mesh_neighbour(const Mesh *mesh, const Patch *patch, const int step[2]) {
  if (mesh->forest) return neighbouring_leaf(mesh, patch, step);
  int cell[2], place[2] = {patch->index % mesh->along[0], patch->index / mesh->along[0]};
  for (int axis = 0; axis < 2; axis++) {
    if (step[axis] && patch->outer[axis][step[axis] > 0]) return (Neighbour){MPI_PROC_NULL};
    cell[axis] = domain_wrap(mesh->domain, axis,
                             patch->first[axis] + (step[axis] > 0 ? patch->count[axis] : step[axis]));
    place[axis] = (place[axis] + step[axis] + mesh->along[axis]) % mesh->along[axis];
  }
  const int rank = partition_owner(&mesh->partition, mesh->domain, cell);
  return (Neighbour){
      rank, rank == parallel_rank(mesh->comm) ? &mesh->patches[place[0] + place[1] * mesh->along[0]] : NULL};
}
