#include "base/memory_limits.h"
#include "unit.h"

static Path root;

static void put(const char *name, const char *text) {
  const Path path = path_join(root.text, name);
  assert_ok(folder_create(path_folder(path.text).text));
  assert_ok(file_replace(path.text, text, strlen(text)));
}

TEST(the_tightest_group_above_the_process_counts) {
  assert_ok(folder_create_scratch(&root));
  assert_true(isinf(memory_group_limit(root.text).bytes));
  put("proc/self/cgroup", "0::/slurm/job_7/step_0\n");
  put("sys/fs/cgroup/slurm/job_7/step_0/memory.max", "max\n");
  put("sys/fs/cgroup/slurm/job_7/memory.max", "2000000000\n");
  put("sys/fs/cgroup/slurm/memory.max", "9000000000\n");
  put("sys/fs/cgroup/slurm/job_8/memory.max", "1000\n");
  assert_near(memory_group_limit(root.text).bytes, 2e9, 0);
  assert_string_equal(path_name(memory_group_limit(root.text).group.text), "job_7");

  /* Version 1, in a container that sees its own group as the top. */
  put("proc/self/cgroup", "5:cpu,cpuacct:/other\n4:memory:/docker/abc\n");
  put("sys/fs/cgroup/memory/memory.limit_in_bytes", "536870912\n");
  assert_near(memory_group_limit(root.text).bytes, 536870912, 0);
  folder_remove_temporary(&root);
}

int main(void) {
  const struct CMUnitTest tests[] = {cmocka_unit_test(the_tightest_group_above_the_process_counts)};
  return cmocka_run_group_tests(tests, NULL, NULL);
}
