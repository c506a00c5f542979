#include "refine/formula_wishes.h"

/* The formulas are numbered as in Problem: the four sides, and then the equation. */
enum { SIDES = 4 };

static Region region_of(const Domain *domain, int n) {
  return n < SIDES ? domain_side_region(domain, n / 2, n % 2) : domain_region(domain);
}

bool formulas_vary_in_space(const Problem *problem) {
  bool vary = false;
  for (int n = 0; n <= SIDES; n++) vary |= problem->steepness[n] != NULL;
  return vary;
}

static bool is_too_coarse(Problem *problem, int n, int level, Block block) {
  const Domain *domain = &problem->forest.levels[level];
  const Region region = region_of(domain, n);
  if (n < SIDES) {
    const int axis = n / 2;
    if (n % 2 ? block.to[axis] < domain->cells[axis] : block.from[axis] > 0) return false;
    block.from[axis] = 0, block.to[axis] = 1;
  }
  /* Else a jump on a patch's edge would be a coarse-fine interface, and ghost cells would take slopes across
   * it. */
  for (int axis = 0; n == SIDES && problem->physics.layered && axis < 2; axis++) {
    block.from[axis] = (int)fmax(0, block.from[axis] - FOREST_GHOST);
    block.to[axis] = (int)fmin(domain->cells[axis], block.to[axis] + FOREST_GHOST);
  }
  return steepness_is_found(problem->steepness[n], &region, block);
}

static int raised(Problem *problem, int n, Leaf leaf, int wish) {
  Block block = forest_block(&problem->forest, leaf);
  if (wish > leaf.level) return wish;
  if (leaf.level < problem->forest.finest && is_too_coarse(problem, n, leaf.level, block))
    return leaf.level + 1;
  for (int axis = 0; axis < 2; axis++) block.from[axis] /= 2, block.to[axis] = (block.to[axis] + 1) / 2;
  return wish < leaf.level && is_too_coarse(problem, n, leaf.level - 1, block) ? leaf.level : wish;
}

void formula_wishes_add(Problem *problem, Interval time, int *wishes) {
  const Leaves *leaves = &problem->forest.leaves;
  for (int n = 0; n <= SIDES; n++) {
    if (!problem->steepness[n]) continue;
    const Region region = region_of(&problem->domain, n);
    steepness_prepare(problem->steepness[n], &region, time);
    for (int m = 0; m < leaves->own; m++) wishes[m] = raised(problem, n, leaves->list[m], wishes[m]);
  }
}
