/* A refined grid: root patches tile the domain, and each is a quadtree whose leaves are the patches in use.
 *
 * A child has about as many cells as its parent, and covers whole cells of it. See "Refinement" in
 * docs/methods.md.
 */
#ifndef CENTRA_MESH_FOREST_H
#define CENTRA_MESH_FOREST_H

#include "mesh/leaves.h"
#include "mesh/patch.h"

enum { MOST_LEVELS = 12, FOREST_GHOST = 2 };

/* Starts as {0}, and stays where it is. */
typedef struct {
  MPI_Comm comm;
  int finest, size;                /* the highest level; the usual width of a patch */
  Domain levels[MOST_LEVELS + 1];  /* the uniform grid of each */
  double *tables[MOST_LEVELS + 1]; /* and its coordinates */
  int roots[2];
  Leaves leaves; /* this rank's, and the others that touch them */
  const ForestBackend *backend;
  Trees *trees;
} Forest;

/* Collective. It has the root patches alone. `domain` is that of the finest level. Call forest_free()
 * whatever it returns. */
CentraStatus forest_create(const Domain *domain, int finest, int size, MPI_Comm comm, Forest *forest);
void forest_free(Forest *forest);
/* Collective. Shares the leaves out, by an optional weight, and lists them anew. The caller has taken the old
 * list. */
CentraStatus forest_partition(Forest *forest, LeafQuery *weight, void *context);

Block forest_block(const Forest *forest, Leaf leaf);
/* The leaf with these cells of a level; its level is -1 if there can be none. */
Leaf forest_leaf_of(const Forest *forest, int level, Block block);
/* Any cells of a level as a patch, with no room in fields. */
Patch forest_patch(const Forest *forest, int level, Block block);
/* The place next to a leaf's on its level; the level is -1 beyond a side. */
Leaf forest_step(const Forest *forest, Leaf leaf, const int step[2]);
/* Lists the indices of the known leaves that touch one in that direction, and returns how many there are. */
int forest_neighbours(const Forest *forest, Leaf leaf, const int step[2], int found[2]);

#endif
