/* What the p4est module does: it keeps the leaves of a forest of quadtrees, balanced and shared out. */
#ifndef CENTRA_MESH_P4EST_BACKEND_H
#define CENTRA_MESH_P4EST_BACKEND_H

#include <mpi.h>
#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

enum { FOREST_BACKEND_VERSION = 1 };

typedef struct {
  int level, at[2]; /* its place among all patches that this level could have */
  int rank;
} Leaf;

typedef int LeafQuery(void *context, Leaf leaf);
typedef struct Trees Trees;

/* All but `list` and `offsets` are collective. p4est aborts if it lacks memory. */
typedef struct {
  int version;
  Trees *(*create)(MPI_Comm comm, const int roots[2], const bool periodic[2]);
  void (*destroy)(Trees *trees);
  /* Splits the leaves that wish for a higher level, once or `fully`, and joins the families that all wish for
   * a lower one. Then it splits more, so that leaves which touch differ by at most one level. */
  void (*adapt)(Trees *trees, LeafQuery *wish, void *context, bool fully);
  /* Shares them out by weight, keeping families together, and finds the other ranks' leaves that touch this
   * one's. */
  void (*partition)(Trees *trees, LeafQuery *weight, void *context);
  /* This rank's leaves, or those others as of the last partition. Returns how many; `leaves` may be NULL. */
  int (*list)(const Trees *trees, bool others, Leaf *leaves);
  /* By rank, and one more: the number of its first leaf. */
  const int64_t *(*offsets)(const Trees *trees);
  /* From `size` bytes for each of this rank's leaves, fills those for the others. */
  void (*share)(Trees *trees, size_t size, void *own, void *others);
} ForestBackend;

#endif
