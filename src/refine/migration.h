/* Moves a state onto the patches of a changed forest, and to the ranks that have those now. */
#ifndef CENTRA_REFINE_MIGRATION_H
#define CENTRA_REFINE_MIGRATION_H

#include "problem/problem.h"

typedef struct {
  const Problem *problem; /* it has the new mesh */
  const Field *state;     /* with its ghost cells, on the former patches, */
  double time;
  const Patch *patches;
  const Leaves *former;   /* which had these leaves */
  const Leaves *shaped;   /* what has become of those, before they were shared out anew, */
  const int64_t *offsets; /* and which of all such leaves each rank had */
} Migration;

/* Collective. */
CentraStatus migrate(const Migration *migration, Field *out);

#endif
