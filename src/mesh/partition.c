#include "mesh/partition.h"

#include <math.h>
#include <stdio.h>

#include "base/parallel.h"

static int most_parts(const Domain *domain, int ghost, int axis) {
  int parts = axis < domain->dim ? domain->cells[axis] / ghost : 1;
  return parts > 1 ? parts : 1;
}

/* A cut along y costs more than its length, because it also shortens the vectorised rows. */
static bool find_parts(const Domain *domain, int ghost, int ranks, int parts[2]) {
  double least = INFINITY;
  if (ranks > (double)most_parts(domain, ghost, 0) * most_parts(domain, ghost, 1)) return false;
  for (int across = 1; across <= ranks && across <= most_parts(domain, ghost, 0); across++) {
    int up = ranks / across;
    double cost = 2.0 * (across - 1) * domain->cells[1] + (up - 1.0) * domain->cells[0];
    if (across * up != ranks || up > most_parts(domain, ghost, 1) || cost >= least) continue;
    least = cost;
    parts[0] = across;
    parts[1] = up;
  }
  return isfinite(least);
}

CentraStatus partition_choose(const Domain *domain, int ghost, int ranks, int parts[2]) {
  if (find_parts(domain, ghost, ranks, parts)) return CENTRA_OK;
  int fewer = ranks - 1;
  while (!find_parts(domain, ghost, fewer, parts)) fewer--;
  char size[32];
  snprintf(size, sizeof size, domain->dim == 1 ? "%d" : "%d x %d", domain->cells[0], domain->cells[1]);
  return REFUSE(
      "a grid of %s cells cannot be split over %d ranks, as each block must be at least %d cells wide; "
      "use %d rank%s or a larger grid",
      size, ranks, ghost, fewer, fewer > 1 ? "s" : "");
}

CentraStatus partition_create(const Domain *domain, int ghost, MPI_Comm comm, Partition *partition) {
  TRY(partition_choose(domain, ghost, parallel_size(comm), partition->parts));
  partition->place[0] = parallel_rank(comm) % partition->parts[0];
  partition->place[1] = parallel_rank(comm) / partition->parts[0];
  for (int axis = 0; axis < 2; axis++) {
    const int cells = domain->cells[axis], place = partition->place[axis], parts = partition->parts[axis];
    partition->first[axis] = share_start(cells, place, parts);
    partition->count[axis] = share_start(cells, place + 1, parts) - partition->first[axis];
  }
  return CENTRA_OK;
}

int partition_owner(const Partition *partition, const Domain *domain, const int cell[2]) {
  int place[2]; /* the last share that starts at or before the cell */
  for (int axis = 0; axis < 2; axis++)
    place[axis] = (int)(((cell[axis] + 1L) * partition->parts[axis] - 1) / domain->cells[axis]);
  return place[0] + place[1] * partition->parts[0];
}
