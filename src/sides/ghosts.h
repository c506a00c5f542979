/* What the kinds of side share: a run of ghost cells, and the ways to fill one. */
#ifndef CENTRA_SIDES_GHOSTS_H
#define CENTRA_SIDES_GHOSTS_H

#include "sides/boundary.h"

typedef struct {
  const Boundary *boundary;
  const Field *field;
  double time;
  enum { OF_STATE, OF_MARKS, OF_FIELDS } content;
  double lead; /* with the next: see GhostTime */
  const Field *origin;
} Filling;

/* Ghost cells along one side, `layer` cells out from it. */
typedef struct {
  int axis, end, layer;
  Segment cells;
  BoundaryKind kinds[PIECE];
} Ghosts;

static inline const Side *ghosts_side(const Filling *filling, const Ghosts *ghosts) {
  return &filling->boundary->sides[ghosts->axis][ghosts->end];
}

/* The index that lies `depth` cells inwards from the side's last cell; negative depths are ghosts. */
static inline int index_at_depth(const Field *field, int axis, int end, int depth) {
  return end ? field_count(field, axis) - 1 - depth : depth;
}

/* At most PIECE of `count` cells, from index `first` along the side on. */
void ghosts_aim(const Filling *filling, Ghosts *ghosts, int first, int count);
/* Returns one bit for each kind that occurs. */
unsigned ghosts_find_kinds(const Filling *filling, Ghosts *ghosts);

/* The cells `depth` inwards from the side's last ones, beside the ghost cells. */
Segment ghosts_inside(const Filling *filling, const Ghosts *ghosts, int depth);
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

/* rest.c carries states outwards as they would be at rest, under gravity or over a bed. The temperature, and
 * a bed without a formula, are those of `field`. First, under gravity alone, from one half cell to another:
 */
void rest_stratify(const Filling *filling, const Ghosts *ghosts, const Field *field, int from, int to,
                   Piece values);
/* For values from the cells at `depth`. */
void rest_keep_fields(const Filling *filling, const Ghosts *ghosts, int depth, Piece values);
/* Sets the values to the field's last cells, carried into the ghost cells. */
void rest_continue(const Filling *filling, const Ghosts *ghosts, const Field *field, Piece values);
/* From the last cells to the side, and from there into the ghost cells. */
void rest_to_side(const Filling *filling, const Ghosts *ghosts, const Field *field, Piece values);
void rest_from_side(const Filling *filling, const Ghosts *ghosts, const Field *field, bool over_bed,
                    Piece values);

/* given.c: adds what the last cells have gained since the origin. */
void given_add_change(const Filling *filling, const Ghosts *ghosts, Piece values);
/* given.c and open.c: states. */
void given_states(const Filling *filling, const Ghosts *ghosts, Piece values);
void open_states(const Filling *filling, const Ghosts *ghosts, Piece values);
/* given.c: fields, on a side that is given or no-slip. */
void given_fields(const Filling *filling, const Ghosts *ghosts, Piece values);
/* given.c: the roots of the side's `fluxes`, from the fields extrapolated to the side. */
void given_fluxes(const Filling *filling, const Ghosts *ghosts, double (*fluxes)[PIECE]);

#endif
