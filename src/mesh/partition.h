/* Which rank owns which cells: each has one rectangular block of the domain. */
#ifndef CENTRA_MESH_PARTITION_H
#define CENTRA_MESH_PARTITION_H

#include <mpi.h>

#include "mesh/domain.h"

typedef struct {
  int parts[2], place[2]; /* ranks along each axis, and this one among them; x varies fastest */
  int first[2], count[2]; /* the plain cells of this rank's block */
} Partition;

/* Chooses the ranks along each axis; refuses if any block would be thinner than `ghost` cells. */
CentraStatus partition_choose(const Domain *domain, int ghost, int ranks, int parts[2]);
CentraStatus partition_create(const Domain *domain, int ghost, MPI_Comm comm, Partition *partition);

/* The rank that owns a plain cell of the domain. */
int partition_owner(const Partition *partition, const Domain *domain, const int cell[2]);

/* The cells of the block along an axis. The last rank owns the staggered grid's additional cell. */
static inline int partition_count(const Partition *partition, const Domain *domain, int axis,
                                  bool staggered) {
  const bool last = partition->place[axis] == partition->parts[axis] - 1;
  return last ? domain_count(domain, axis, staggered) - partition->first[axis] : partition->count[axis];
}

/* The first of `total` things that falls to one of `parts` equal shares. */
static inline int share_start(long total, int part, int parts) { return (int)(total * part / parts); }

#endif
