#include "base/memory_limits.h"

#include <limits.h>
#include <math.h>
#include <string.h>
#include <sys/resource.h>
#include <unistd.h>

#include "base/hash.h"
#include "base/number.h"

/* The first number in a file; infinite for "max", or if there is no file. */
static double number_in(const char *path) {
  char text[64] = "";
  double value = INFINITY;
  FILE *file = fopen(path, "r");
  if (file && fgets(text, sizeof text, file)) number_scan(text, &value);
  if (file) fclose(file);
  return value;
}

/* In a container, the top of the hierarchy may be the process's own group. */
static void climb(const char *mount, const char *group, const char *name, GroupLimit *limit) {
  for (Path folder = path_format("%s%s", mount, group); strlen(folder.text) >= strlen(mount);
       folder = path_folder(folder.text)) {
    const double bytes = number_in(path_join(folder.text, name).text);
    if (bytes < limit->bytes) *limit = (GroupLimit){bytes, folder};
  }
}

/* Each line is "number:controllers:group", with no controllers in version 2. */
GroupLimit memory_group_limit(const char *root) {
  GroupLimit limit = {INFINITY};
  FILE *file = fopen(path_format("%s/proc/self/cgroup", root).text, "r");
  for (Path line; file && fgets(line.text, sizeof line.text, file);) {
    char *controllers = strchr(line.text, ':'), *group = controllers ? strchr(++controllers, ':') : NULL;
    if (!group) continue;
    *group++ = '\0';
    const bool unified = !*controllers;
    if (unified || strstr(controllers, "memory"))
      climb(path_format("%s/sys/fs/cgroup%s", root, unified ? "" : "/memory").text, string_trim(group),
            unified ? "memory.max" : "memory.limit_in_bytes", &limit);
  }
  if (file) fclose(file);
  return limit;
}

static double sum_over(MPI_Comm *comm, double value) {
  MPI_Allreduce(MPI_IN_PLACE, &value, 1, MPI_DOUBLE, MPI_SUM, *comm);
  MPI_Comm_free(comm);
  return value;
}

static double process_limit(int resource) {
  struct rlimit limit;
  return getrlimit(resource, &limit) == 0 && limit.rlim_cur != RLIM_INFINITY ? (double)limit.rlim_cur
                                                                             : INFINITY;
}

#define GIGABYTES(bytes) (number_rounded((bytes) / 1e9, 3).text)

CentraStatus memory_check_limits(MPI_Comm comm, double needed) {
  const GroupLimit limit = memory_group_limit("");
  const double page = (double)sysconf(_SC_PAGESIZE), installed = page * (double)sysconf(_SC_PHYS_PAGES),
               mapped = page * number_in("/proc/self/statm"), taken = isfinite(mapped) ? mapped : 0;
  MPI_Comm node, group;
  MPI_Comm_split_type(comm, MPI_COMM_TYPE_SHARED, 0, MPI_INFO_NULL, &node);
  MPI_Comm_split(node, (int)(hash_bytes(0, limit.group.text, strlen(limit.group.text)) % INT_MAX), 0, &group);
  const double in_group = sum_over(&group, needed), on_node = sum_over(&node, needed);
  REQUIRE(on_node < installed, "%s GB of memory on a node that has %s GB", GIGABYTES(on_node),
          GIGABYTES(installed));
  REQUIRE(in_group < limit.bytes,
          "%s GB of memory, and the control group of the job or container allows %s GB", GIGABYTES(in_group),
          GIGABYTES(limit.bytes));
  REQUIRE(needed + taken < process_limit(RLIMIT_AS),
          "%s GB of memory on a rank, beside the program's %s GB, and 'ulimit -v' allows %s GB",
          GIGABYTES(needed), GIGABYTES(taken), GIGABYTES(process_limit(RLIMIT_AS)));
  REQUIRE(needed < process_limit(RLIMIT_DATA), "%s GB of memory on a rank, and 'ulimit -d' allows %s GB",
          GIGABYTES(needed), GIGABYTES(process_limit(RLIMIT_DATA)));
  return CENTRA_OK;
}
