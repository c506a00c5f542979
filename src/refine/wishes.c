#include "refine/wishes.h"

#include <centra/kernels/scalar.h>
#include <stdlib.h>

#include "base/cpu.h"
#include "base/number.h"
#include "base/parallel.h"
#include "refine/fine_samples.h"
#include "refine/indicator.h"

/* Joining cells makes a smooth state 4 times rougher. They are kept apart from this share of the tolerance
 * on. */
static const double KEPT = 0.25;
/* The tolerance holds as it is given on a level with so many cells along an axis, and grows with them up to a
 * factor. */
static const double USUAL_CELLS = 100, MOST_LENIENCY = 10;

/* By direction, as in halo.h: the level that a patch wants for its neighbours there, and in the middle for
 * itself. */
typedef struct {
  signed char levels[DIRECTIONS];
} Demand;

typedef struct {
  Problem *problem;
  Solver *solver;
  Yardsticks sticks;
  const Field *fields; /* for refine.where */
  Place undefined;     /* where that has no value */
} Judge;

/* A smaller cell costs as much and counts for less, so it must be rougher to be split. */
static double tolerance_of(const Judge *judge, const Patch *patch) {
  return judge->problem->settings.refine_tolerance *
         fmin(sqrt(domain_cell_count(patch->domain)) / USUAL_CELLS, MOST_LENIENCY);
}

static void add_least_level(Judge *judge, Segment row, double *levels) {
  const Derived *least = &judge->problem->least_level;
  const Physics *physics = judge->solver->physics;
  DerivedInputs inputs;
  Piece values;
  derived_load(judge->fields, row, least->sloped, inputs);
  derived_evaluate(least, physics, segment_line(row, physics_at(physics, judge->solver->clock.time)), inputs,
                   values);
  for (int i = 0; i < row.count; i++) {
    if (segment_kind(row, i) == CELL_COVERED) continue;
    if (isnan(values[0][i]) && !judge->undefined.text[0]) judge->undefined = segment_place(row, i);
    levels[i] = centra_max(centra_min(ceil(values[0][i]), MOST_LEVELS), levels[i]);
  }
}

/* A cell speaks for the neighbours that its wave could reach. */
VECTORISED static Demand judge_patch(Judge *judge, const Patch *patch) {
  const double tolerance = tolerance_of(judge, patch), level = judge->problem->forest.finest - patch->depth;
  const int width = patch->count[0], margin = patch->depth ? 1 + (TRAVEL >> patch->depth) : TRAVEL,
            rim = margin < width ? margin : width;
  double most[DIRECTIONS] = {0}, levels[PIECE];
  Demand demand;
  for (int j = 0; j < patch->count[1]; j++) {
    const Segment row = {patch, 0, {0, j}, width};
    indicator_measure(judge->solver, &judge->sticks, row, levels);
    for (int i = 0; i < width; i++)
      levels[i] = levels[i] > tolerance ? level + 1 : levels[i] > KEPT * tolerance ? level : 0;
    if (judge->fields) add_least_level(judge, row, levels);
    const double whole = centra_greatest(levels, width, 0);
    if (whole == 0) continue;
    const double zones[3] = {centra_greatest(levels, rim, 0), whole,
                             centra_greatest(levels + width - rim, rim, 0)};
    const bool reaches[3] = {j < margin, true, j >= patch->count[1] - margin};
    for (int n = 0; n < DIRECTIONS; n++)
      most[n] = reaches[n / 3] ? centra_max(zones[n % 3], most[n]) : most[n];
  }
  for (int n = 0; n < DIRECTIONS; n++) demand.levels[n] = (signed char)most[n];
  return demand;
}

static bool block_has_wall(Shape *shape, const Domain *finest, Block block) {
  const Region region = domain_region(finest);
  Block halves[2];
  if (shape_classify(shape, region_box(&region, block, interval_point(0))) != MAYBE_MIXED) return false;
  return !block_split(block, halves) || block_has_wall(shape, finest, halves[0]) ||
         block_has_wall(shape, finest, halves[1]);
}

/* Within the margin of its cover, also across a periodic side. */
static bool is_near_wall(Problem *problem, Leaf leaf) {
  const Forest *forest = &problem->forest;
  const Domain *finest = &problem->domain;
  const Block own = forest_block(forest, leaf);
  for (int n = 0; n < DIRECTIONS; n++) {
    Block block;
    bool exists = true;
    for (int axis = 0; axis < 2; axis++) {
      const int turn = (axis ? n / 3 : n % 3) - 1, cells = finest->cells[axis],
                scale = 1 << (forest->finest - leaf.level);
      block.from[axis] = (int)fmax(0, (own.from[axis] - COVER_MARGIN) * scale + turn * cells);
      block.to[axis] = (int)fmin(cells, (own.to[axis] + COVER_MARGIN) * scale + turn * cells);
      exists &= block.from[axis] < block.to[axis] && (!turn || finest->periodic[axis]);
    }
    if (exists && block_has_wall(&problem->solids, finest, block)) return true;
  }
  return false;
}

static int wish_of(Problem *problem, const Demand *demands, int n) {
  const Forest *forest = &problem->forest;
  const Leaf leaf = forest->leaves.list[n];
  int wish = 0, found[2];
  for (int direction = 0; direction < DIRECTIONS; direction++) {
    const int step[2] = {direction % 3 - 1, direction / 3 - 1},
              count = forest_neighbours(forest, leaf, step, found);
    for (int m = 0; m < count; m++) {
      const int demand = (unsigned char)demands[found[m]].levels[DIRECTIONS - 1 - direction];
      wish = demand > wish ? demand : wish;
    }
  }
  if (problem->physics.solids && wish <= leaf.level && leaf.level < forest->finest &&
      is_near_wall(problem, leaf))
    wish = leaf.level + 1;
  if (problem->physics.solids && wish < leaf.level && is_near_wall(problem, leaf_parent(leaf)))
    wish = leaf.level;
  return wish < forest->finest ? wish : forest->finest;
}

static bool hides_something(const Judge *judge, const Patch *patch) {
  Ranges ranges;
  if (patch->cover) return false; /* it is at a wall, or in a solid */
  if (problem_takes_arrays(judge->problem)) return false;
  sample_ranges(judge->problem, patch, &ranges);
  return indicator_excess(judge->solver, &judge->sticks, patch, &ranges) > tolerance_of(judge, patch);
}

/* Also between the centres of the patch's cells. */
static bool is_asked_for(const Judge *judge, const Patch *patch, int level) {
  const Region region = domain_region(&judge->problem->domain);
  Block block;
  for (int axis = 0; axis < 2; axis++)
    block.from[axis] = patch->first[axis] << patch->depth,
    block.to[axis] = (patch->first[axis] + patch->count[axis]) << patch->depth;
  return judge->problem->least_region.bounds &&
         bounded_exceeds(&judge->problem->least_region, &region, block, judge->solver->clock.time, level - 1);
}

static CentraStatus judge_patches(Judge *judge, int searched, Demand *demands) {
  const int finest = judge->problem->forest.finest;
  EACH_PATCH(patch, judge->solver->mesh) {
    const int level = finest - patch->depth;
    signed char *own = &demands[patch->index].levels[DIRECTIONS / 2];
    demands[patch->index] = judge_patch(judge, patch);
    if (patch->depth && *own <= level &&
        (is_asked_for(judge, patch, level + 1) || (level == searched && hides_something(judge, patch))))
      *own = (signed char)(level + 1);
    if (*own < level && is_asked_for(judge, patch, level)) *own = (signed char)level;
  }
  REQUIRE_OF(case_find(judge->problem->spec, "refine", "where"), !judge->undefined.text[0],
             "it has no value in %s, at t = %s", judge->undefined.text, BRIEF(judge->solver->clock.time));
  return CENTRA_OK;
}

CentraStatus wishes_find(Problem *problem, Solver *solver, int searched, int *wishes) {
  Forest *forest = &problem->forest;
  Judge judge = {problem, solver, indicator_yardsticks(solver)};
  Demand *demands;
  if (problem->least_level.program) {
    Field *fields = solver_fields(solver);
    if (problem->least_level.sloped) space_fill_ghosts(&solver->space, fields, OF_COPIES, solver->clock.time);
    judge.fields = fields;
  }
  CentraStatus status = ALLOCATE(demands, (size_t)forest->leaves.count);
  status =
      parallel_agree(problem->comm, status == CENTRA_OK ? judge_patches(&judge, searched, demands) : status);
  if (status == CENTRA_OK && demands) {
    forest->backend->share(forest->trees, sizeof *demands, demands, demands + forest->leaves.own);
    for (int n = 0; n < forest->leaves.own; n++) wishes[n] = wish_of(problem, demands, n);
  }
  free(demands);
  return status;
}
