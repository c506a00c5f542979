/* Starts MPI in a process that may or may not have a launcher. */
#ifndef CENTRA_BASE_LAUNCH_H
#define CENTRA_BASE_LAUNCH_H

#include <stdlib.h>

/* The rank that the launcher gave this process, known without starting MPI; NULL with no launcher. */
static inline const char *launcher_rank(void) {
  const char *rank = getenv("OMPI_COMM_WORLD_RANK");
  if (!rank) rank = getenv("PMIX_RANK");
  return rank ? rank : getenv("PMI_RANK");
}

/* Alone, Open MPI need not start a daemon or probe the network, which takes longer than a small run. Nor does
 * it need the folder in /tmp that all its processes share, and that the last removes under the next. */
static inline void launch_prepare_if_alone(void) {
  if (launcher_rank()) return;
  setenv("OMPI_MCA_ess_singleton_isolated", "1", 0);
  setenv("OMPI_MCA_orte_create_session_dirs", "0", 0);
  setenv("OMPI_MCA_pml", "ob1", 0);
  setenv("OMPI_MCA_btl", "self", 0);
}

#endif
