/* A model on a mesh with its sides, as every operator in space needs it: ghost cells, reductions, and the
 * description of a patch to a kernel. It knows nothing of time steps. */
#ifndef CENTRA_SCHEMES_SPACE_H
#define CENTRA_SCHEMES_SPACE_H

#include "levels/joints.h"
#include "mesh/halo.h"
#include "schemes/costs.h"
#include "schemes/scheme.h"
#include "sides/faces.h"
#include "solids/band.h"
#include "state/ledger.h"

typedef struct {
  const Mesh *mesh;
  const Physics *physics;
  const Boundary *boundary;
  const Scheme *scheme;
  const Scales *scales;
  Costs *costs;
  /* From space_allocate(): */
  Halo halo;
  Joints joints;
  SideFaces *faces;   /* by patch */
  void *scratch;      /* the rolling rows of whichever kernel runs */
  Field coefficients; /* of a typed model; empty if it has none, or the scheme reads none */
  Band *bands;        /* by patch */
  int *efforts;       /* by patch: the cells that its last sweep had to compute */
  int patch_count;    /* that those are for */
  bool cramped;       /* any rank has such a band */
  Field interim;      /* with solids: what the band has between two passes */
} Space;

/* The caller sets the first six members. Call space_free() whatever it returns. */
CentraStatus space_allocate(Space *space);
/* Once a refined mesh has changed. `former` gives each patch's index in the last one, or -1. */
CentraStatus space_refit(Space *space, const int *former);
void space_free(Space *space);
int space_doubles_per_cell(const Scheme *scheme, const Physics *physics);

/* A sweep over the whole of a patch. */
CentraSweep space_sweep(const Space *space, const Patch *patch, const Field *in, Field *out, double time,
                        double dt);

/* Collective. Fills the ghost cells that lie in other patches. */
void space_exchange(Space *space, Field *field);
/* Collective. Fills all ghost cells. */
void space_fill_ghosts(Space *space, Field *field, GhostContent content, double time);

/* Collective, after the sweeps over a refined mesh: see joints_correct(). */
bool space_correct_fluxes(Space *space, Field *out, double time, const double duration[2], bool checks);
/* Collective. Replaces each value by its maximum over the ranks. */
void space_maximise(const Space *space, double *values, int count);

/* Raises *rate to the wave speeds of some states over the spacing. */
void space_raise_wave_rate(const Space *space, CentraLine line, const double *states, ptrdiff_t stride,
                           double *rate);

/* Books the fluxes that the last sweep reported on the sides across an axis, times a duration. With those
 * along x, it books the walls of solids. */
void space_book_fluxes(const Space *space, int axis, double duration, Ledger *ledger);
/* Likewise, the shares of a staggered sweep. */
void space_book_shares(const Space *space, int axis, double weight, Ledger *ledger);

#endif
