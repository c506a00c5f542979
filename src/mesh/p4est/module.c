/* The only user of p4est. It is loaded on first use, as it brings LAPACK with it. */
#include <p4est_communication.h>
#include <p4est_extended.h>
#include <p4est_ghost.h>

#include "mesh/p4est/backend.h"

struct Trees {
  p4est_t *forest;
  p4est_ghost_t *ghost;
  LeafQuery *query;
  void *context;
};

static Leaf leaf_of(const p4est_t *forest, p4est_topidx_t tree, const p4est_quadrant_t *quadrant, int rank) {
  const p4est_connectivity_t *brick = forest->connectivity;
  const double *corner =
      brick->vertices + 3 * (ptrdiff_t)brick->tree_to_vertex[P4EST_CHILDREN * (ptrdiff_t)tree];
  const int level = (unsigned char)quadrant->level, shift = P4EST_MAXLEVEL - level;
  return (Leaf){level,
                {((int)corner[0] << level) + (quadrant->x >> shift),
                 ((int)corner[1] << level) + (quadrant->y >> shift)},
                rank};
}

static int ask(p4est_t *forest, p4est_topidx_t tree, p4est_quadrant_t *quadrant) {
  const Trees *trees = forest->user_pointer;
  return trees->query(trees->context, leaf_of(forest, tree, quadrant, forest->mpirank));
}

static int splits(p4est_t *forest, p4est_topidx_t tree, p4est_quadrant_t *quadrant) {
  return ask(forest, tree, quadrant) > quadrant->level;
}

static int joins(p4est_t *forest, p4est_topidx_t tree, p4est_quadrant_t *family[]) {
  for (int n = 0; n < P4EST_CHILDREN; n++) {
    if (ask(forest, tree, family[n]) >= family[n]->level) return 0;
  }
  return 1;
}

/* A host program that uses p4est keeps its own logging. */
static Trees *create(MPI_Comm comm, const int roots[2], const bool periodic[2]) {
  if (p4est_package_id < 0) p4est_init(NULL, SC_LP_SILENT);
  Trees *trees = P4EST_ALLOC_ZERO(Trees, 1);
  trees->forest = p4est_new(comm, p4est_connectivity_new_brick(roots[0], roots[1], periodic[0], periodic[1]),
                            0, NULL, trees);
  return trees;
}

static void destroy(Trees *trees) {
  p4est_connectivity_t *brick = trees->forest->connectivity;
  if (trees->ghost) p4est_ghost_destroy(trees->ghost);
  p4est_destroy(trees->forest);
  p4est_connectivity_destroy(brick);
  P4EST_FREE(trees);
}

static void adapt(Trees *trees, LeafQuery *wish, void *context, bool fully) {
  trees->query = wish, trees->context = context;
  p4est_refine(trees->forest, fully, splits, NULL);
  p4est_coarsen(trees->forest, 0, joins, NULL);
  p4est_balance(trees->forest, P4EST_CONNECT_FULL, NULL);
}

static void partition(Trees *trees, LeafQuery *weight, void *context) {
  trees->query = weight, trees->context = context;
  p4est_partition(trees->forest, 1, weight ? ask : NULL);
  if (trees->ghost) p4est_ghost_destroy(trees->ghost);
  trees->ghost = p4est_ghost_new(trees->forest, P4EST_CONNECT_FULL);
}

static int list_others(const Trees *trees, Leaf *leaves) {
  p4est_ghost_t *ghost = trees->ghost;
  for (int rank = 0; leaves && rank < ghost->mpisize; rank++) {
    for (int n = ghost->proc_offsets[rank]; n < ghost->proc_offsets[rank + 1]; n++) {
      const p4est_quadrant_t *quadrant = p4est_quadrant_array_index(&ghost->ghosts, (size_t)n);
      leaves[n] = leaf_of(trees->forest, quadrant->p.piggy3.which_tree, quadrant, rank);
    }
  }
  return (int)ghost->ghosts.elem_count;
}

static int list(const Trees *trees, bool others, Leaf *leaves) {
  const p4est_t *forest = trees->forest;
  if (others) return list_others(trees, leaves);
  for (p4est_topidx_t n = forest->first_local_tree; leaves && n <= forest->last_local_tree; n++) {
    sc_array_t *quadrants = &p4est_tree_array_index(forest->trees, n)->quadrants;
    for (size_t m = 0; m < quadrants->elem_count; m++)
      *leaves++ = leaf_of(forest, n, p4est_quadrant_array_index(quadrants, m), forest->mpirank);
  }
  return forest->local_num_quadrants;
}

static const int64_t *offsets(const Trees *trees) { return trees->forest->global_first_quadrant; }

static void share(Trees *trees, size_t size, void *own, void *others) {
  sc_array_t *mirrors = &trees->ghost->mirrors;
  void **sources = P4EST_ALLOC(void *, mirrors->elem_count);
  for (size_t n = 0; n < mirrors->elem_count; n++)
    sources[n] = (char *)own + size * (size_t)p4est_quadrant_array_index(mirrors, n)->p.piggy3.local_num;
  p4est_ghost_exchange_custom(trees->forest, trees->ghost, size, sources, others);
  P4EST_FREE(sources);
}

__attribute__((visibility("default"))) const ForestBackend centra_forest_backend = {
    FOREST_BACKEND_VERSION, create, destroy, adapt, partition, list, offsets, share};
