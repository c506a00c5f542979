/* What the kinds of side share: a run of ghost cells, and the ways to fill one. */
#ifndef CENTRA_SIDES_GHOSTS_H
#define CENTRA_SIDES_GHOSTS_H

#include "sides/boundary.h"

typedef struct Filling {
  const Boundary *boundary;
  const Field *field;
  const Patch *patch;
  GhostContent content;
  double time, lead; /* with the next: see GhostTime */
  const Field *origin;
  bool unchecked; /* given values need not be admissible */
} Filling;

/* Ghost cells along one side, `layer` cells out from it. */
typedef struct Ghosts {
  int axis, end, layer;
  Segment cells;
  const SideKind *kinds[PIECE]; /* that act on each */
} Ghosts;

static inline int filling_count(const Filling *filling, int axis) {
  return patch_count(filling->patch, axis, filling->field->staggered);
}

static inline const Side *ghosts_side(const Filling *filling, const Ghosts *ghosts) {
  return &filling->boundary->sides[ghosts->axis][ghosts->end];
}

/* The index that lies `depth` cells inwards from the side's last cell; negative depths are ghosts. */
static inline int index_at_depth(const Filling *filling, int axis, int end, int depth) {
  return end ? filling_count(filling, axis) - 1 - depth : depth;
}

/* At most PIECE of `count` cells, from index `first` along the side on. */
void ghosts_aim(const Filling *filling, Ghosts *ghosts, int first, int count);
/* Aims at the next of those from *first up to `to` that no solid covers, and moves *first past them. False if
 * none is left. */
bool ghosts_next_run(const Filling *filling, Ghosts *ghosts, int *first, int to);
/* Returns the traits of the kinds that occur. */
unsigned ghosts_find_kinds(const Filling *filling, Ghosts *ghosts);

/* The cells `depth` inwards from the side's last ones, beside the ghost cells. */
Segment ghosts_inside(const Filling *filling, const Ghosts *ghosts, int depth);
/* The last ones; for a corner, the cell of the domain that is in that corner. */
Segment ghosts_nearest(const Filling *filling, const Ghosts *ghosts);
CentraLine ghosts_line(const Filling *filling, Segment cells);
/* The points of the side next to the ghost cells. */
CentraLine ghosts_side_line(const Filling *filling, const Ghosts *ghosts);

void ghosts_load(const Field *field, Segment cells, Piece values);
/* Applies a pointwise kernel of the model on the cells; `in` and `out` may be the same. */
void ghosts_map(const Filling *filling, Segment cells, CentraLineKernel *kernel, Piece in,
                double (*out)[PIECE]);
/* Replaces, in some states, the fields that the sampler has formulas for. */
void ghosts_overlay(const Filling *filling, Segment cells, const Sampler *sampler, double time, Piece values);
/* Takes from `spare` each state that is not admissible. */
void ghosts_replace_faulty(const Filling *filling, Segment cells, Piece values, Piece spare);

#endif
