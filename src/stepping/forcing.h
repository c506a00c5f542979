/* All that a case gives as a function of time: in its equation, and on its sides. Nothing here communicates,
 * and all ranks find the same. */
#ifndef CENTRA_STEPPING_FORCING_H
#define CENTRA_STEPPING_FORCING_H

#include "formula/signal.h"
#include "sides/boundary.h"

/* Starts as {0}. */
typedef struct {
  int count;
  Signal *signals[13];
  const char *sides[13]; /* the name of each one's side; NULL for the equation */
} Forcing;

/* `equation` holds the typed formulas, and may be NULL. */
CentraStatus forcing_create(const Program *equation, const Boundary *boundary, const Domain *domain,
                            double end, Forcing *forcing);
void forcing_free(Forcing *forcing);

/* The longest stride from `time`, of at most dt, that follows all of it. */
Stride forcing_stride(const Forcing *forcing, double time, double dt, double tolerance);

/* The first signal that fixed steps of dt from `time` on are far too coarse for, or -1. */
int forcing_find_unresolved(const Forcing *forcing, double time, double dt, double tolerance);

#endif
