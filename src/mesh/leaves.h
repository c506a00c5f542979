/* A list of leaves, in which each can be found by its place. */
#ifndef CENTRA_MESH_LEAVES_H
#define CENTRA_MESH_LEAVES_H

#include "base/error.h"
#include "mesh/p4est/backend.h"

/* Starts as {0}. */
typedef struct {
  Leaf *list;
  int own, count; /* this rank's come first */
  int *slots;     /* open hashing; entries are index + 1 */
  size_t mask;
} Leaves;

/* Makes room for the caller to fill the list; and after that, the index. */
CentraStatus leaves_allocate(int own, int count, Leaves *leaves);
void leaves_index(Leaves *leaves);
void leaves_free(Leaves *leaves);
/* Its index, or -1. The rank does not count. */
int leaves_find(const Leaves *leaves, Leaf leaf);

static inline Leaf leaf_parent(Leaf leaf) {
  return (Leaf){leaf.level - 1, {leaf.at[0] >> 1, leaf.at[1] >> 1}};
}

/* Child n is number n % 2 along x, and n / 2 along y. */
static inline Leaf leaf_child(Leaf leaf, int n) {
  return (Leaf){leaf.level + 1, {2 * leaf.at[0] + n % 2, 2 * leaf.at[1] + n / 2}};
}

static inline uint64_t leaf_key(Leaf leaf) {
  return (uint64_t)leaf.level << 58 | (uint64_t)leaf.at[1] << 29 | (uint64_t)leaf.at[0];
}

#endif
