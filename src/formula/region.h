/* A rectangle of equal cells on which formulas are studied: the domain, or one of its sides. */
#ifndef CENTRA_FORMULA_REGION_H
#define CENTRA_FORMULA_REGION_H

#include "formula/interval.h"

/* Along an axis that it does not span, it has one cell of no width. */
typedef struct {
  Interval extent[2];
  int cells[2];
} Region;

/* Cells [from, to) of a region. */
typedef struct {
  int from[2], to[2];
} Block;

static inline Block region_whole(const Region *region) {
  return (Block){{0, 0}, {region->cells[0], region->cells[1]}};
}

static inline Box region_box(const Region *region, Block block, Interval time) {
  Box box = {.range[INPUT_T] = time};
  for (int axis = 0; axis < 2; axis++) {
    const double lower = region->extent[axis].lower,
                 spacing = interval_width(region->extent[axis]) / region->cells[axis];
    box.range[axis] = (Interval){lower + block.from[axis] * spacing, lower + block.to[axis] * spacing};
  }
  return box;
}

/* Cuts the longer axis in two; false for a single cell. */
static inline bool block_split(Block block, Block halves[2]) {
  const int axis = block.to[1] - block.from[1] > block.to[0] - block.from[0];
  halves[0] = halves[1] = block;
  halves[0].to[axis] = halves[1].from[axis] = block.from[axis] + (block.to[axis] - block.from[axis]) / 2;
  return block.to[axis] - block.from[axis] > 1;
}

#endif
