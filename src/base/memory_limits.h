/* How much memory this process, and those beside it, may take. */
#ifndef CENTRA_BASE_MEMORY_LIMITS_H
#define CENTRA_BASE_MEMORY_LIMITS_H

#include <mpi.h>

#include "base/files.h"

typedef struct {
  double bytes; /* infinite if there is no limit */
  Path group;   /* the folder of the group that sets it */
} GroupLimit;

/* The tightest of this process's control groups and their parents, of either version. `root` is "" but in
 * tests. */
GroupLimit memory_group_limit(const char *root);

/* Collective. Refuses, on this rank alone, if the ranks of a node or of a control group, or this process,
 * cannot each have what they need. The message says how much that is, and what stands in the way. */
CentraStatus memory_check_limits(MPI_Comm comm, double needed);

#endif
