#include "terms/poisson_sides.h"

#include "sides/fill.h"
#include "sides/ghosts.h"

static bool gives_potential(const Space *space, const Side *side) {
  return side->values.program && program_sets(side->values.program, space->physics->kernels->potential);
}

/* On a part of a side whose kind has these traits. It follows how the kinds fill OF_FIELDS. */
static LineEnd condition(const Space *space, int axis, int end, unsigned traits) {
  const Side *side = &space->boundary->sides[axis][end];
  if (traits & SIDE_PERIODIC) return END_PERIODIC;
  if (traits & SIDE_STICKS && side_has(side, SIDE_GIVEN)) return END_EVEN;
  if (traits & (SIDE_GIVEN | SIDE_STICKS)) return gives_potential(space, side) ? END_ODD : END_EVEN;
  const bool odd = boundary_odd(space->boundary, axis, end)[space->physics->kernels->potential];
  return traits & SIDE_CLOSED && odd ? END_ODD : END_EVEN;
}

/* Each trait of a side that is split stands for a kind that it may have. */
static bool find_sole_condition(const Space *space, int axis, int end, LineEnd *sole) {
  const Side *side = &space->boundary->sides[axis][end];
  bool same = true;
  *sole = condition(space, axis, end, side->traits);
  for (unsigned trait = 1; !side->kind && trait <= side->traits; trait *= 2)
    same &= !side_has(side, trait) || condition(space, axis, end, trait) == *sole;
  return same;
}

PoissonSides poisson_sides(const Space *space) {
  PoissonSides sides = {.uniform = true};
  for (int n = 0; n < 2 * space->mesh->domain->dim; n++) {
    if (find_sole_condition(space, n / 2, n % 2, &sides.ends[n / 2][n % 2])) continue;
    sides.uniform = false;
    sides.timed |= program_uses(space->boundary->sides[n / 2][n % 2].split, INPUT_T);
  }
  return sides;
}

static bool fixes_level(const Space *space, const Filling *filling, int axis, int end) {
  const int count = filling_count(filling, 1 - axis);
  Ghosts ghosts = {axis, end, 1};
  bool fixes = false;
  for (int first = 0; first < count; first += PIECE) {
    ghosts_aim(filling, &ghosts, first, count - first);
    ghosts_find_kinds(filling, &ghosts);
    for (int i = 0; i < ghosts.cells.count; i++)
      fixes |= condition(space, axis, end, ghosts.kinds[i]->traits) == END_ODD;
  }
  return fixes;
}

bool poisson_sides_fix_level(const Space *space, const Field *fields, double time) {
  int fixes = false;
  EACH_PATCH(patch, space->mesh) {
    const Filling filling = {space->boundary, fields, patch, OF_FIELDS, time};
    for (int n = 0; n < 2 * patch->domain->dim; n++)
      fixes |= patch->outer[n / 2][n % 2] && fixes_level(space, &filling, n / 2, n % 2);
  }
  MPI_Allreduce(MPI_IN_PLACE, &fixes, 1, MPI_INT, MPI_LOR, space->mesh->comm);
  return fixes;
}

/* The last cells of a patch before a side that gives the potential; none before any other. */
static Segment rim(const Space *space, const Patch *patch, int axis, int end) {
  Segment cells = {patch, .axis = 1 - axis};
  cells.cell[axis] = end ? patch->count[axis] - 1 : 0;
  if (patch->outer[axis][end] && gives_potential(space, &space->boundary->sides[axis][end]))
    cells.count = patch->count[1 - axis];
  return cells;
}

/* Beside cells of 0, the ghost cells hold just what the given values add to the differences. */
void poisson_sides_move_values(const Space *space, Field *fields, double time, double *charge) {
  const Domain *domain = space->mesh->domain;
  const int potential = space->physics->kernels->potential;
  bool any = false;
  EACH_PATCH(patch, space->mesh) {
    for (int n = 0; n < 2 * domain->dim; n++) {
      const Segment cells = rim(space, patch, n / 2, n % 2);
      for (int i = 0; i < cells.count; i++) *field_values(fields, segment_cell(cells, i), potential) = 0;
      any |= cells.count > 0;
    }
  }
  if (!any) return;
  sides_fill(space->boundary, fields, OF_FIELDS, time);
  EACH_PATCH(patch, space->mesh) {
    for (int n = 0; n < 2 * domain->dim; n++) {
      const Segment cells = rim(space, patch, n / 2, n % 2);
      const ptrdiff_t outwards = (n % 2 ? 1 : -1) * field_step(fields, patch, n / 2);
      const double weight = 1 / (domain->spacing[n / 2] * domain->spacing[n / 2]);
      for (int i = 0; i < cells.count; i++) {
        const Segment cell = segment_cell(cells, i);
        charge[field_block_index(fields, cell)] -= weight * field_values(fields, cell, potential)[outwards];
      }
    }
  }
}
