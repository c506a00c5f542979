/* A scheme as the stepper needs it: which kernel to call, how, and how often per step. */
#ifndef CENTRA_SCHEMES_SCHEME_H
#define CENTRA_SCHEMES_SCHEME_H

#include <centra/kernels/table.h>

#include "case/case.h"
#include "case/keys.h"

/* In Shu-Osher form: next = start + weight * (current + dt * rate(current, t + time * dt) - start). */
typedef struct {
  double time, weight;
} Stage;

typedef struct {
  bool staggered;
  CentraFluxKind flux;
  bool predict;
  double theta; /* 0 at first order */
  int ghost;
  int stage_count;
  Stage stages[3];
  double cfl, fixed_dt; /* one of them is zero */
  double stable_cfl;
} Scheme;

/* Drops from the case the keys that the scheme has no use for. */
CentraStatus scheme_choose(Case *spec, const Settings *settings, Scheme *scheme);

/* How many copies of the state a step needs, the state itself included. */
static inline int scheme_registers(const Scheme *scheme) { return scheme->stage_count > 1 ? 3 : 2; }

#endif
