/* Every ghost cell, corners included, must hold the cell that it stands for. */
#include "grid/halo.h"
#include "sides/boundary.h"
#include "unit.h"

static int source_index(const Grid *grid, BoundaryKind kind, int axis, bool staggered, int local) {
  int count = grid_global_count(grid, axis, staggered), index = grid->first[axis] + local;
  while (index < 0 || index >= count) {
    if (kind == BOUNDARY_PERIODIC) {
      index += index < 0 ? count : -count;
    } else if (kind == BOUNDARY_WALL) {
      index = index < 0 ? -index - !staggered : 2 * count - 1 - staggered - index;
    } else {
      index = index < 0 ? 0 : count - 1;
    }
  }
  return index;
}

static double label(const Field *field, const BoundaryKind kinds[2], const int cell[2]) {
  return source_index(field->grid, kinds[0], 0, field->staggered, cell[0]) +
         1000.0 * source_index(field->grid, kinds[1], 1, field->staggered, cell[1]);
}

static int count_wrong_ghosts(const Grid *grid, const BoundaryKind kinds[2], bool staggered) {
  Boundary boundary = {.physics = &(Physics){0},
                       .sides = {{{kinds[0]}, {kinds[0]}}, {{kinds[1]}, {kinds[1]}}}};
  Field field;
  Halo halo;
  assert_ok(field_create(grid, 1, &field));
  assert_ok(halo_create(grid, 1, &halo));
  field.staggered = staggered;
  EACH_SEGMENT(segment, &field) {
    for (int i = 0; i < segment.count; i++)
      field_cell(&field, segment.cell)[i] =
          label(&field, kinds, (int[]){segment.cell[0] + i, segment.cell[1]});
  }
  halo_begin(&halo, &field);
  halo_end(&halo, &field);
  boundary_fill_marks(&boundary, &field, 0);
  int wrong = 0, ghost = grid->shape.ghost, cell[2];
  for (cell[1] = -ghost; cell[1] < field_count(&field, 1) + ghost; cell[1]++) {
    for (cell[0] = -ghost; cell[0] < field_count(&field, 0) + ghost; cell[0]++)
      wrong += *field_cell(&field, cell) != label(&field, kinds, cell);
  }
  halo_free(&halo);
  field_free(&field);
  return wrong;
}

TEST(ghost_cells_are_right_for_all_kinds_and_layouts) {
  const int sizes[][2] = {{7, 11}, {6, 4}, {4, 7}, {13, 1}, {2, 17}, {601, 5}};
  const BoundaryKind copied[] = {BOUNDARY_OUTFLOW, BOUNDARY_WALL, BOUNDARY_PERIODIC};
  int wrong = 0;
  for (int n = 0; n < 18 * COUNT_OF(sizes); n++) {
    const BoundaryKind kinds[2] = {copied[n % 3], copied[n / 3 % 3]};
    GridShape shape = {2,
                       {sizes[n / 18][0], sizes[n / 18][1]},
                       .ghost = 2,
                       .upper = {1, 1},
                       .periodic = {kinds[0] == BOUNDARY_PERIODIC, kinds[1] == BOUNDARY_PERIODIC}};
    Grid grid;
    assert_ok(grid_create(&shape, MPI_COMM_WORLD, &grid));
    wrong += count_wrong_ghosts(&grid, kinds, n / 9 % 2);
    grid_free(&grid);
  }
  assert_int_equal(wrong, 0);
}

TEST(a_partition_too_fine_is_refused_with_one_that_fits) {
  int parts[2];
  assert_ok(grid_partition(&(GridShape){2, {400, 400}, .ghost = 2}, 9, parts));
  assert_true(parts[0] == 3 && parts[1] == 3);
  assert_refused(grid_partition(&(GridShape){2, {8, 8}, .ghost = 2}, 7, parts), "use 6 ranks");
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(ghost_cells_are_right_for_all_kinds_and_layouts),
      cmocka_unit_test(a_partition_too_fine_is_refused_with_one_that_fits),
  };
  MPI_Init(NULL, NULL);
  int failures = cmocka_run_group_tests(tests, NULL, NULL);
  MPI_Finalize();
  return failures;
}
