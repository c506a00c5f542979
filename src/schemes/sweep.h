/* A stage of a finite-volume scheme: ghost cells and a kernel's sweep for each patch, overlapped with the
 * messages between ranks. */
#ifndef CENTRA_SCHEMES_SWEEP_H
#define CENTRA_SCHEMES_SWEEP_H

#include "schemes/space.h"
#include "schemes/stage.h"

/* What a sweep gives beside the new state. Those that the problem has no use for are empty. */
typedef struct {
  Field body_force; /* of a bed, gravity, friction or products */
  Field induction;  /* see constrained_transport.h */
} SweepOutputs;

/* Collective. Leaves out the stage's increment. */
StageReport sweep_stage(Space *space, const Stage *stage, const SweepOutputs *outputs);

#endif
