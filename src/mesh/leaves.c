#include "mesh/leaves.h"

#include <stdlib.h>

#include "base/hash.h"

CentraStatus leaves_allocate(int own, int count, Leaves *leaves) {
  size_t slots = 4;
  while (slots < 2 * (size_t)count) slots *= 2;
  *leaves = (Leaves){.own = own, count, .mask = slots - 1};
  TRY(ALLOCATE(leaves->list, (size_t)count));
  return ALLOCATE(leaves->slots, slots);
}

/* The leaf's slot, or the empty one that it would take. */
static int *slot_of(const Leaves *leaves, Leaf leaf) {
  const uint64_t key = leaf_key(leaf);
  size_t slot = hash_word(key) & leaves->mask;
  while (leaves->slots[slot] && leaf_key(leaves->list[leaves->slots[slot] - 1]) != key)
    slot = (slot + 1) & leaves->mask;
  return &leaves->slots[slot];
}

void leaves_index(Leaves *leaves) {
  for (int n = 0; n < leaves->count; n++) *slot_of(leaves, leaves->list[n]) = n + 1;
}

int leaves_find(const Leaves *leaves, Leaf leaf) { return leaf.level < 0 ? -1 : *slot_of(leaves, leaf) - 1; }

void leaves_free(Leaves *leaves) {
  free(leaves->list);
  free(leaves->slots);
  *leaves = (Leaves){0};
}
