#include "solids/covering.h"

#include "solids/cutting.h"

/* A wall one cell thick fills 3 of 3 x 3 cells, or more. A body that fills the second number of them is a
 * bulk, whose corner may well split a cell. */
static const double THICK = 3, BULKY = 6;
/* Boxes that the search for a body between the points of the lattice may take: in a cell, and in a patch. */
enum { CELL_BUDGET = 300, PATCH_BUDGET = 300000 };

/* The cell of the domain that a local index stands for. */
static int stands_for(const Patch *patch, int axis, int index) {
  const int cell = domain_wrap(patch->domain, axis, patch->first[axis] + index),
            last = patch->domain->cells[axis] - 1;
  return cell < 0 ? 0 : cell > last ? last : cell;
}

/* A block that wraps round is mixed. */
static Makeup classify(Shape *shape, const Patch *patch, Block block) {
  int corners[2][2];
  for (int axis = 0; axis < 2; axis++) {
    corners[0][axis] = stands_for(patch, axis, block.from[axis]),
    corners[1][axis] = stands_for(patch, axis, block.to[axis] - 1);
    if (patch->domain->periodic[axis] &&
        corners[1][axis] - corners[0][axis] != block.to[axis] - 1 - block.from[axis])
      return MAYBE_MIXED;
  }
  Box box = cell_interior(patch->domain, corners[0]);
  for (int axis = 0; axis < 2; axis++)
    box.range[axis].upper = cell_interior(patch->domain, corners[1]).range[axis].upper;
  return shape_classify(shape, box);
}

static void mark(Cover *cover, Block block, int kind) {
  for (int j = block.from[1]; j < block.to[1]; j++) {
    for (int i = block.from[0]; i < block.to[0]; i++)
      cover->kinds[(j + COVER_MARGIN) * cover->stride + i + COVER_MARGIN] = kind;
    cover->whole_rows[j + COVER_MARGIN] &= kind == CELL_WHOLE;
  }
}

static void cover_block(Shape *shape, const Patch *patch, Block block, Text *cuts) {
  const Makeup makeup = classify(shape, patch, block);
  Block halves[2];
  CutCell cut;
  if (makeup != MAYBE_MIXED) {
    mark(patch->cover, block, makeup == ALL_FLUID ? CELL_WHOLE : CELL_COVERED);
  } else if (block_split(block, halves)) {
    for (int n = 0; n < 2; n++) cover_block(shape, patch, halves[n], cuts);
  } else {
    const int kind =
        cut_cell(shape, patch->domain,
                 (int[]){stands_for(patch, 0, block.from[0]), stands_for(patch, 1, block.from[1])}, &cut);
    mark(patch->cover, block, kind < 0 ? kind : (int)(cuts->length / sizeof cut));
    if (kind >= 0) text_append_bytes(cuts, &cut, sizeof cut);
  }
}

CentraStatus cover_patch(Shape *shape, Patch *patch) {
  const Block all = {{-COVER_MARGIN, -COVER_MARGIN},
                     {patch->count[0] + COVER_MARGIN, patch->count[1] + COVER_MARGIN}};
  const size_t rows = (size_t)(all.to[1] - all.from[1]);
  Text cuts = {0};
  if (classify(shape, patch, all) == ALL_FLUID) return CENTRA_OK;
  TRY(ALLOCATE(patch->cover, 1));
  Cover *cover = patch->cover;
  cover->stride = all.to[0] - all.from[0];
  TRY(ALLOCATE(cover->kinds, (size_t)cover->stride * rows));
  TRY(ALLOCATE(cover->whole_rows, rows));
  for (size_t j = 0; j < rows; j++) cover->whole_rows[j] = true;
  cover_block(shape, patch, all, &cuts);
  cover->cuts = (CutCell *)cuts.data;
  return text_status(&cuts);
}

/* Beyond a side, a body may go on. */
static double solid_share(const Patch *patch, int i, int j) {
  const bool beyond = patch_is_beyond_side(patch, 0, i) || patch_is_beyond_side(patch, 1, j);
  const double share = 1 - cover_fraction(patch->cover, i, j);
  return beyond && share > 0 ? 1 : share;
}

/* The most solid in any 3 x 3 cells near a cell. */
static double bulk_near(const Patch *patch, int i, int j) {
  double most = 0;
  for (int window = 0; window < 25; window++) {
    double sum = 0;
    for (int n = 0; n < 9; n++)
      sum += solid_share(patch, i + window % 5 + n % 3 - 3, j + window / 5 + n / 3 - 3);
    most = fmax(most, sum);
  }
  return most;
}

static bool is_thin(Shape *shape, Segment cell, long *budget) {
  const Patch *patch = cell.patch;
  const int kind = segment_kind(cell, 0);
  if (kind == CELL_COVERED) return false;
  if (kind >= 0)
    return bulk_near(patch, cell.cell[0], cell.cell[1]) <
           (patch->cover->cuts[kind].split ? BULKY : THICK) - 1e-6;
  long own = *budget < CELL_BUDGET ? *budget : CELL_BUDGET;
  const long granted = own;
  const bool hidden = shape_find_solid(
      shape, cell_interior(patch->domain, (int[]){segment_index(cell, 0), segment_index(cell, 1)}), &own);
  *budget -= granted - own;
  return hidden && bulk_near(patch, cell.cell[0], cell.cell[1]) < THICK;
}

static void search_block(Shape *shape, const Patch *patch, Block block, long *budget, Segment *first) {
  const Segment cell = {patch, 0, {block.from[0], block.from[1]}, 1};
  Block halves[2];
  if ((first->patch && segment_order(cell) > segment_order(*first)) ||
      classify(shape, patch, block) != MAYBE_MIXED)
    return;
  if (block_split(block, halves)) {
    for (int n = 0; n < 2; n++) search_block(shape, patch, halves[n], budget, first);
  } else if (is_thin(shape, cell, budget)) {
    *first = cell;
  }
}

Segment find_thin_body(Shape *shape, const Patch *patch) {
  Segment first = {0};
  if (patch->cover)
    search_block(shape, patch, (Block){{0, 0}, {patch->count[0], patch->count[1]}}, &(long){PATCH_BUDGET},
                 &first);
  return first;
}
