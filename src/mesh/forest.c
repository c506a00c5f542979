#include "mesh/forest.h"

#include <dlfcn.h>
#include <stdlib.h>

#include "base/parallel.h"

/* Coordinates reach this far past the domain: over the ghost cells and the kernels' padding. */
enum { MARGIN = 3 * CENTRA_LANES };

/* The run path of the program or library leads to the module. */
static CentraStatus open_module(Forest *forest) {
  void *handle = dlopen("libcentra_p4est.so", RTLD_NOW | RTLD_LOCAL);
  REQUIRE(handle,
          "refine.levels: this needs p4est, and its module does not load: %s. Build Centra with p4est (on "
          "Debian, libp4est-dev)",
          dlerror());
  forest->backend = dlsym(handle, "centra_forest_backend");
  REQUIRE(forest->backend && forest->backend->version == FOREST_BACKEND_VERSION,
          "libcentra_p4est.so belongs to another version of Centra");
  return CENTRA_OK;
}

static double *coordinates_of(const Forest *forest, int level, int axis, bool faces) {
  const int *cells = forest->levels[level].cells;
  return forest->tables[level] + MARGIN + axis * 2 * ((ptrdiff_t)cells[0] + 2 * MARGIN) +
         faces * ((ptrdiff_t)cells[axis] + 2 * MARGIN);
}

static CentraStatus add_level(Forest *forest, const Domain *finest, int level) {
  Domain *domain = &forest->levels[level];
  *domain = *finest;
  for (int axis = 0; axis < 2; axis++) domain->cells[axis] >>= forest->finest - level;
  TRY(domain_complete(domain));
  TRY(ALLOCATE(forest->tables[level],
               2 * ((size_t)domain->cells[0] + (size_t)domain->cells[1] + (size_t)(4 * MARGIN))));
  for (int n = 0; n < 4; n++) {
    double *table = coordinates_of(forest, level, n / 2, n % 2);
    for (int i = -MARGIN; i < domain->cells[n / 2] + MARGIN; i++)
      table[i] = domain_coordinate(domain, n / 2, i, n % 2 ? -0.5 : 0);
  }
  return CENTRA_OK;
}

static CentraStatus prepare(Forest *forest, const Domain *domain) {
  for (int level = 0; level <= forest->finest; level++) TRY(add_level(forest, domain, level));
  for (int axis = 0; axis < 2; axis++) {
    forest->roots[axis] = (forest->levels[0].cells[axis] + forest->size / 2) / forest->size;
    if (!forest->roots[axis]) forest->roots[axis] = 1;
  }
  return open_module(forest);
}

CentraStatus forest_create(const Domain *domain, int finest, int size, MPI_Comm comm, Forest *forest) {
  *forest = (Forest){comm, finest, size};
  TRY(parallel_agree(comm, prepare(forest, domain)));
  if (!forest->backend) return CENTRA_FAILED;
  forest->trees = forest->backend->create(comm, forest->roots, domain->periodic);
  return forest_partition(forest, NULL, NULL);
}

void forest_free(Forest *forest) {
  if (forest->trees) forest->backend->destroy(forest->trees);
  for (int level = 0; level <= forest->finest; level++) free(forest->tables[level]);
  leaves_free(&forest->leaves);
}

CentraStatus forest_partition(Forest *forest, LeafQuery *weight, void *context) {
  const ForestBackend *backend = forest->backend;
  Leaves *leaves = &forest->leaves;
  backend->partition(forest->trees, weight, context);
  const int own = backend->list(forest->trees, false, NULL);
  TRY(parallel_agree(forest->comm,
                     leaves_allocate(own, own + backend->list(forest->trees, true, NULL), leaves)));
  backend->list(forest->trees, false, leaves->list);
  backend->list(forest->trees, true, leaves->list + own);
  leaves_index(leaves);
  return CENTRA_OK;
}

/* The first cell of patch n of a level. Roots have the usual width from both ends, so that a mirror maps them
 * onto each other, and the middle takes what is left. */
static int edge_of(const Forest *forest, int axis, int level, int n) {
  const int cells = forest->levels[0].cells[axis], roots = forest->roots[axis];
  if (!level)
    return 2 * n == roots ? cells / 2 : 2 * n < roots ? n * forest->size : cells - (roots - n) * forest->size;
  int edges[2] = {edge_of(forest, axis, 0, n >> level), edge_of(forest, axis, 0, (n >> level) + 1)};
  for (int bit = level - 1; bit >= 0; bit--) {
    const int width = edges[1] - edges[0], upper_half = 2 * (n >> level) >= roots;
    edges[!(n >> bit & 1)] = edges[0] + (width + upper_half) / 2;
    edges[0] *= 2, edges[1] *= 2;
  }
  return edges[0];
}

Block forest_block(const Forest *forest, Leaf leaf) {
  Block block;
  for (int axis = 0; axis < 2; axis++) {
    block.from[axis] = edge_of(forest, axis, leaf.level, leaf.at[axis]);
    block.to[axis] = edge_of(forest, axis, leaf.level, leaf.at[axis] + 1);
  }
  return block;
}

Leaf forest_leaf_of(const Forest *forest, int level, Block block) {
  Leaf leaf = {level};
  if (level < 0 || level > forest->finest) return (Leaf){-1};
  for (int axis = 0; axis < 2; axis++) {
    for (int upper = forest->roots[axis] << level; upper - leaf.at[axis] > 1;) {
      const int middle = (leaf.at[axis] + upper) / 2;
      *(edge_of(forest, axis, level, middle) <= block.from[axis] ? &leaf.at[axis] : &upper) = middle;
    }
    if (edge_of(forest, axis, level, leaf.at[axis]) != block.from[axis] ||
        edge_of(forest, axis, level, leaf.at[axis] + 1) != block.to[axis])
      return (Leaf){-1};
  }
  return leaf;
}

Patch forest_patch(const Forest *forest, int level, Block block) {
  Patch patch = {&forest->levels[level], .ghost = {FOREST_GHOST, FOREST_GHOST},
                 .depth = forest->finest - level};
  for (int axis = 0; axis < 2; axis++) {
    patch.first[axis] = block.from[axis];
    patch.count[axis] = block.to[axis] - block.from[axis];
    patch.outer[axis][0] = !patch.domain->periodic[axis] && block.from[axis] == 0;
    patch.outer[axis][1] = !patch.domain->periodic[axis] && block.to[axis] == patch.domain->cells[axis];
    patch.centres[axis] = coordinates_of(forest, level, axis, false) + block.from[axis];
    patch.faces[axis] = coordinates_of(forest, level, axis, true) + block.from[axis];
  }
  return patch;
}

Leaf forest_step(const Forest *forest, Leaf leaf, const int step[2]) {
  for (int axis = 0; axis < 2; axis++) {
    const int count = forest->roots[axis] << leaf.level, next = leaf.at[axis] + step[axis];
    if ((next < 0 || next == count) && !forest->levels[0].periodic[axis]) return (Leaf){-1};
    leaf.at[axis] = next < 0 ? count - 1 : next == count ? 0 : next;
  }
  return leaf;
}

int forest_neighbours(const Forest *forest, Leaf leaf, const int step[2], int found[2]) {
  const Leaf next = forest_step(forest, leaf, step);
  int count = 0;
  if (next.level < 0) return 0;
  found[0] = leaves_find(&forest->leaves, next);
  if (found[0] < 0) found[0] = leaves_find(&forest->leaves, leaf_parent(next));
  if (found[0] >= 0) return 1;
  for (int n = 0; n < 4; n++) {
    if ((step[0] && n % 2 != (step[0] < 0)) || (step[1] && n / 2 != (step[1] < 0))) continue;
    const int child = leaves_find(&forest->leaves, leaf_child(next, n));
    if (child >= 0) found[count++] = child;
  }
  return count;
}
