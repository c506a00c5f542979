/* What a rank finds during an attempt at a step. One reduction takes the maximum of each member. */
#ifndef CENTRA_STEPPING_FINDINGS_H
#define CENTRA_STEPPING_FINDINGS_H

#include "schemes/space.h"
#include "schemes/stage.h"

typedef struct {
  double wave_rate, diffusion_rate, antidiffusion_rate;
  SourceRates source;
  double slowing, discharge; /* see CentraSweepResult */
  double inadmissible;
  double error;   /* a rank has failed and recorded a message */
  double request; /* of the time loop, which thus needs no reduction of its own */
} Findings;

/* Given values take after the cells inside. So they are an error of the case only if the stage's input is
 * known to be admissible. */
void findings_add(Findings *findings, StageReport report, bool input_admissible);

/* Collective. Combines the findings of all ranks; fails if any rank did. */
CentraStatus findings_share(const Space *space, Findings *findings);

#endif
