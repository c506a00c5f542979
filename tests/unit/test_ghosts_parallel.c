/* Every ghost cell, corners included, must hold the cell that it stands for. */
#include "mesh/halo.h"
#include "sides/fill.h"
#include "sides/kinds.h"
#include "unit.h"

enum { GHOST = 2 };

static int source_index(const Domain *domain, const SideKind *kind, int axis, bool staggered, int index) {
  const int count = domain_count(domain, axis, staggered);
  while (index < 0 || index >= count) {
    if (kind->traits & SIDE_PERIODIC) {
      index += index < 0 ? count : -count;
    } else if (kind->traits & SIDE_CLOSED) {
      index = index < 0 ? -index - !staggered : 2 * count - 1 - staggered - index;
    } else {
      index = index < 0 ? 0 : count - 1;
    }
  }
  return index;
}

static double label(const Boundary *boundary, Segment cell, int k) {
  int source[2];
  for (int axis = 0; axis < 2; axis++)
    source[axis] = source_index(cell.patch->domain, boundary->sides[axis][0].kind, axis, cell.staggered,
                                segment_index(cell, axis));
  return source[0] + 1e3 * source[1] + 1e6 * k;
}

static int count_wrong_cells(const Boundary *boundary, const Field *field, const Patch *patch) {
  Segment cell = {patch, .staggered = field->staggered};
  int wrong = 0;
  for (cell.cell[1] = -GHOST; cell.cell[1] < patch_count(patch, 1, cell.staggered) + GHOST; cell.cell[1]++) {
    for (cell.cell[0] = -GHOST; cell.cell[0] < patch_count(patch, 0, cell.staggered) + GHOST;
         cell.cell[0]++) {
      for (int k = 0; k < field->vars; k++)
        wrong += *field_values(field, cell, k) != label(boundary, cell, k);
    }
  }
  return wrong;
}

static int count_wrong_ghosts(const Mesh *mesh, const SideKind *const kinds[2], bool staggered) {
  Boundary boundary = {.physics = &(Physics){0},
                       .sides = {{{kinds[0]}, {kinds[0]}}, {{kinds[1]}, {kinds[1]}}}};
  Field field;
  Halo halo;
  int wrong = 0;
  assert_ok(field_create(mesh, 2, &field));
  assert_ok(halo_create(mesh, 3, &halo));
  field.staggered = staggered;
  EACH_SEGMENT(segment, &field) {
    for (int n = 0; n < 2 * segment.count; n++)
      field_values(&field, segment, n % 2)[n / 2] = label(&boundary, segment_cell(segment, n / 2), n % 2);
  }
  halo_exchange(&halo, &field);
  sides_fill(&boundary, &field, OF_COPIES, 0);
  EACH_PATCH(patch, mesh) wrong += count_wrong_cells(&boundary, &field, patch);
  halo_free(&halo);
  field_free(&field);
  return wrong;
}

static const SideKind *kind_named(const char *name) {
  const SideKind *const *kind = side_kinds;
  while (strcmp((*kind)->name, name) != 0) kind++;
  return *kind;
}

static int count_wrong_in_layouts(MPI_Comm comm, int patch_size) {
  const int sizes[][2] = {{7, 11}, {6, 4}, {4, 7}, {13, 1}, {2, 17}, {601, 5}, {23, 19}};
  const SideKind *const copied[] = {&side_outflow, &side_wall, kind_named("periodic")};
  int wrong = 0;
  for (int n = 0; n < 18 * COUNT_OF(sizes); n++) {
    const SideKind *const kinds[2] = {copied[n % 3], copied[n / 3 % 3]};
    const Domain domain = {2,
                           {sizes[n / 18][0], sizes[n / 18][1]},
                           .upper = {1, 1},
                           .periodic = {kinds[0] == copied[2], kinds[1] == copied[2]}};
    Mesh mesh;
    assert_ok(mesh_create(&domain, GHOST, patch_size, comm, &mesh));
    wrong += count_wrong_ghosts(&mesh, kinds, n / 9 % 2);
    mesh_free(&mesh);
  }
  return wrong;
}

TEST(ghost_cells_are_right_with_one_patch_on_each_rank) {
  assert_int_equal(count_wrong_in_layouts(MPI_COMM_WORLD, 0), 0);
}

TEST(ghost_cells_are_right_with_many_patches_on_one_rank_and_on_several) {
  int wrong = 0;
  for (int size = 2; size <= 5; size += 3)
    wrong += count_wrong_in_layouts(MPI_COMM_SELF, size) + count_wrong_in_layouts(MPI_COMM_WORLD, size);
  assert_int_equal(wrong, 0);
}

TEST(a_sliver_joins_the_patch_beside_it) {
  Mesh mesh;
  assert_ok(mesh_create(&(Domain){1, {33, 1}, .upper = {1, 1}}, GHOST, 16, MPI_COMM_SELF, &mesh));
  assert_int_equal(mesh.patch_count, 2);
  assert_true(mesh.patches[1].first[0] == 16 && mesh.patches[1].count[0] == 17);
  mesh_free(&mesh);
}

TEST(a_partition_too_fine_is_refused_with_one_that_fits) {
  int parts[2];
  assert_ok(partition_choose(&(Domain){2, {400, 400}}, GHOST, 9, parts));
  assert_true(parts[0] == 3 && parts[1] == 3);
  assert_refused(partition_choose(&(Domain){2, {8, 8}}, GHOST, 7, parts), "use 6 ranks");
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(ghost_cells_are_right_with_one_patch_on_each_rank),
      cmocka_unit_test(ghost_cells_are_right_with_many_patches_on_one_rank_and_on_several),
      cmocka_unit_test(a_sliver_joins_the_patch_beside_it),
      cmocka_unit_test(a_partition_too_fine_is_refused_with_one_that_fits),
  };
  MPI_Init(NULL, NULL);
  int failures = cmocka_run_group_tests(tests, NULL, NULL);
  MPI_Finalize();
  return failures;
}
