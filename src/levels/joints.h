/* What passes between the patches of a refined grid, beside the halo's copies on one rank and level: ghost
 * cells, and refluxing at each coarse-fine interface. All functions but the first two are collective. */
#ifndef CENTRA_LEVELS_JOINTS_H
#define CENTRA_LEVELS_JOINTS_H

#include "levels/courier.h"
#include "levels/interpolation.h"
#include "mesh/halo.h"
#include "sides/faces.h"

/* Starts as {0}. */
typedef struct {
  Courier first;  /* ghost cells from the same level or the finer one, */
  Courier second; /* and then from the coarser, which needs its own for that */
  Courier fluxes;
  bool *prolongs; /* by patch: it is a source of the second */
} Joints;

/* For fields of at most `vars` variables. Call joints_free() whatever it returns. */
CentraStatus joints_create(const Mesh *mesh, int vars, Joints *joints);
void joints_free(Joints *joints);

/* Fills all ghost cells that halo_copy() and the sides do not. `physics` is NULL unless the field is a state.
 */
void joints_exchange(Joints *joints, const Halo *halo, Field *field, const Physics *physics, double time);

typedef struct {
  const Physics *physics;
  const SideFaces *faces; /* by patch: what the sweeps have reported */
  Field *out;
  double duration[2]; /* by axis: for which the sweeps have applied those fluxes; negative for diffusion */
  double time;
} Refluxing;

/* Gives each coarse cell the fluxes of the fine cells beside it, in place of its own. Returns whether that
 * leaves one of this rank's inadmissible, if it `checks`. */
bool joints_correct(Joints *joints, const Refluxing *refluxing, bool checks);

#endif
