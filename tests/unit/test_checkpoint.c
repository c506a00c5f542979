/* A version that keeps more in a checkpoint must still read the files of one that kept less. */
#include "base/files.h"
#include "io/checkpoint.h"
#include "unit.h"

/* What two versions keep; the earlier has only the first of each pair. */
typedef struct {
  Mesh mesh;
  Field fields[2];
  double numbers[2];
  Text texts[2];
  Records records;
  FieldFile layout;
} Contents;

static const Domain domain = {2, {9, 7}, .upper = {1, 1}};
static Path folder, path;

static void list_contents(bool later, int patch_size, double value, Contents *contents) {
  *contents = (Contents){.numbers = {value, value + 1}, .layout = {path.text}};
  assert_ok(mesh_create(&domain, 2, patch_size, MPI_COMM_SELF, &contents->mesh));
  for (int n = 0; n <= later; n++) {
    const RecordRule rule = n ? RECORD_ADDED : RECORD_REQUIRED;
    assert_ok(field_create(&contents->mesh, 1, &contents->fields[n]));
    field_fill(&contents->fields[n], value + n);
    text_append(&contents->texts[n], "text %g", value + n);
    field_file_add(&contents->layout, n ? "new.field" : "old.field", &contents->fields[n], 0);
    records_add(&contents->records, n ? "new_number" : "old_number", RECORD_REAL, rule, &contents->numbers[n],
                0);
    records_add(&contents->records, n ? "new_text" : "old_text", RECORD_TEXT, rule, &contents->texts[n], 0);
  }
}

static void free_contents(Contents *contents) {
  for (int n = 0; n < 2; n++) field_free(&contents->fields[n]), text_free(&contents->texts[n]);
  mesh_free(&contents->mesh);
}

/* Returns the checksum of the fields. */
static unsigned long write_file(bool later) {
  Contents contents;
  list_contents(later, 0, 10, &contents);
  const unsigned long checksum = checkpoint_checksum(&contents.layout);
  assert_ok(checkpoint_write(&contents.layout, &contents.records));
  free_contents(&contents);
  return checksum;
}

/* By the later version, into other patches. What it does not find stays at 1. */
static void assert_read_back(bool has_additions, unsigned long checksum) {
  Contents contents;
  list_contents(true, 3, 0, &contents);
  assert_ok(checkpoint_read_records(MPI_COMM_SELF, path.text, &contents.records));
  assert_ok(checkpoint_read_fields(&contents.layout, 1, checksum));
  assert_int_equal(contents.layout.count, 1 + has_additions);
  assert_int_equal(contents.records.list[2].found, has_additions);
  for (int n = 0; n < 2; n++) {
    const double expected = n && !has_additions ? 1 : 10 + n;
    assert_near(contents.numbers[n], expected, 0);
    assert_string_equal(contents.texts[n].data, path_format("text %g", expected).text);
    EACH_SEGMENT(segment, &contents.fields[n])
      assert_near(*field_values(&contents.fields[n], segment, 0), expected, 0);
  }
  free_contents(&contents);
}

TEST(a_file_without_later_records_and_fields_is_read_whole) { assert_read_back(false, write_file(false)); }

TEST(a_file_with_them_gives_them_back) { assert_read_back(true, write_file(true)); }

TEST(a_file_that_has_lost_an_added_field_does_not_match_its_checksum) {
  const unsigned long checksum = write_file(true);
  Contents contents;
  write_file(false);
  list_contents(true, 0, 0, &contents);
  assert_refused(checkpoint_read_fields(&contents.layout, 1, checksum), "is damaged");
  free_contents(&contents);
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(a_file_without_later_records_and_fields_is_read_whole),
      cmocka_unit_test(a_file_with_them_gives_them_back),
      cmocka_unit_test(a_file_that_has_lost_an_added_field_does_not_match_its_checksum),
  };
  MPI_Init(NULL, NULL);
  if (folder_create_temporary(".", &folder) != CENTRA_OK) return 1;
  path = path_join(folder.text, "checkpoint.h5");
  const int failures = cmocka_run_group_tests(tests, NULL, NULL);
  folder_remove_temporary(&folder);
  MPI_Finalize();
  return failures;
}
