/* What the library sees of a compiled model. Not part of the model contract. Structures grow at their end,
 * and CENTRA_TABLE_VERSION with them, so that a shared library of an earlier version still loads.
 */
#ifndef CENTRA_KERNELS_TABLE_H
#define CENTRA_KERNELS_TABLE_H

#include <stddef.h>

#include "../model_info.h"
#include "band.h"
#include "schemes.h"

enum {
  /* 1 knows nothing of CentraSide, 2 of scratch, 3 of geometry, 4 of the bounds of a scalar, and 5 of
     `terms`. */
  CENTRA_TABLE_VERSION = 6,
  CENTRA_SIDE_REACH = 2, /* see CentraSide */
  CENTRA_LANES = 8       /* kernels may read this many cells past the last ghost cell of a row */
};

/* Variable k of cell (i, j) is origin[i + k * var_stride + j * row_stride]. */
typedef struct {
  double *origin;
  ptrdiff_t var_stride, row_stride;
} CentraView;

typedef enum {
  CENTRA_STAGGERED,
  CENTRA_STAGGERED_THIRD,
  CENTRA_SEMI_DISCRETE,
  CENTRA_HIGH_ORDER,
  CENTRA_ONE_AXIS,
  CENTRA_CORNER_TRANSPORT,
  CENTRA_FAMILY_COUNT,
  CENTRA_EARLY_FAMILIES = CENTRA_CORNER_TRANSPORT /* those of versions 1 and 2 */
} CentraFamily;

/* A side of the domain that is not periodic, as far as it bounds this patch.
 */
typedef struct {
  int face, count; /* on the plain grid: its index among the lower faces, and the cells along it */
  /* For the field's own cells along it, and CENTRA_SIDE_REACH more at each end; each is NULL if false
   * everywhere. */
  const bool *wall, *fed;    /* whether they border on a wall; whether fluxes are imposed there */
  const bool *odd, *imposes; /* by variable: whether a wall reverses it; whether its flux is imposed */
  const double *imposed;     /* those fluxes, laid out like the next */
  /* Receives the flux of variable k beside cell n at [k * stride + n]; NULL where there is no side. A
   * staggered sweep gives a difference of shares instead, for the half cells -1 to 2 * count: see shares.h.
   */
  double *flux;
  ptrdiff_t stride;
} CentraSide;

/* The marks of cells that fall back to first order. The tracers of an excused one may leave their bounds. */
enum { CENTRA_EXCUSED = 1, CENTRA_TROUBLED };

/* One pass over cells of a patch. `in` has its ghost cells filled and is distinct from `out`. */
typedef struct {
  CentraView in, out;
  CentraView troubled;                 /* optional: nonzero on the cells of `out` to compute at first order */
  int from[2], to[2];                  /* the cells of `out` to compute */
  const double *centres[2], *faces[2]; /* coordinates of the cells of `in` and of their lower faces */
  CentraPoint at;                      /* the parameters, and the time of `in` */
  double dt, spacing[2], ratio[2];     /* ratio = dt / spacing */
  int order;
  double theta; /* of the generalised minmod; 0 gives first order */
  bool check;   /* whether to test that `out` is admissible */

  /* Staggered: cell i of `out` lies between cells i - shift and i - shift + 1 of `in`. */
  int shift;

  /* Semi-discrete: out = base + weight * (in + dt * rate - base); `base` is unused at weight 1. */
  CentraFluxKind flux;
  bool predict;     /* move the face values half a step on (Hancock) */
  bool along_faces; /* integrate the flux along each face, where the midpoint would be second order */
  CentraView base;
  double weight;
  int axis;             /* of a sweep along one axis */
  CentraView induction; /* for a solenoidal field: see centra_store_induction() */

  /* Diffusion: `in` holds the fields to differentiate, and `base` those that give the coefficients. */
  bool across_jumps; /* average the diffusion over the states between two cells */

  CentraSide sides[2][2];    /* [axis][0 for the lower end, 1 for the upper] */
  CentraView body_force;     /* optional: receives what a bed or gravity gives to each cell */
  double lower[2], upper[2]; /* the domain */
  bool periodic[2];
  double gravity[2];       /* of a gas, for the semi-discrete schemes */
  bool forced;             /* an uneven bed or a product has a force to report */
  void *scratch;           /* CentraKernels.scratch_bytes, on a cache line; what it holds does not matter */
  ptrdiff_t upcoming;      /* optional: from the cells of `in` to memory that a sweep will soon need */
  CentraView coefficients; /* for the semi-discrete schemes: all those at the centres, and then at the lower
                              faces by axis */

  int curvature;          /* areas grow as this power of the last coordinate: see curved.h */
  const bool *radial;     /* with that, by variable: whether it is the radial component of a vector */
  const CentraBand *band; /* optional: the cells near solids, which a sweep leaves to the kernels for those */
  int part, parts;        /* those take a step in parts */

  int joint[2][2];  /* like `sides`: by how many levels the patches beyond an edge are finer */
  CentraView terms; /* optional: dt times the source and the diffusion, which the caller adds */
} CentraSweep;

/* Sweeps accumulate into this; start from zeros. */
typedef struct {
  double speed[2]; /* the fastest wave met along each axis */
  bool inadmissible;
  /* With friction, the greatest of each: a change of discharge that it has a hand in, and a new discharge. */
  double slowing, discharge;
} CentraSweepResult;

/* `count` points on a line parallel to an axis: `at`, with that coordinate taken from `along`. */
typedef struct {
  CentraPoint at;
  int axis, count;
  const double *along;
} CentraLine;

/* Variable k of the state at point i is in[i + k * in_stride]. */
typedef struct {
  CentraLine line;
  const double *in;
  ptrdiff_t in_stride;
  double *out; /* may be `in` */
  ptrdiff_t out_stride;
} CentraLineMap;

typedef void CentraSweepKernel(const CentraSweep *sweep, CentraSweepResult *result);
typedef void CentraLineKernel(const CentraLineMap *map);

typedef struct {
  int table_version; /* stays first in every version */
  int dim, vars;
  int auxiliary; /* how many of the last variables no flux changes */
  int magnetic;  /* the first component of a vector that must keep its divergence; 0 if none */
  int potential; /* the variable that a Poisson equation gives, with those after it; 0 if none */
  bool stream_function, nonconvex, has_bed;
  bool resolves_contacts; /* it has an anti-diffusion of its own */
  const CentraModelInfo *info;
  CentraLineKernel *to_fields, *from_fields; /* from and to the conserved state */
  CentraLineKernel *positive;                /* conserved state to the quantities in info->positive */
  CentraLineKernel *speed;                   /* conserved state to the fastest wave speed along each axis */
  CentraLineKernel *fault;   /* conserved state to NaN if a sweep would find it inadmissible, else 0 */
  CentraLineKernel *flux[2]; /* conserved state to its flux */
  CentraLineKernel *source;  /* conserved state to its source; NULL if there is none */
  CentraLineKernel *charge;  /* conserved state to the Laplacian of the potential; likewise */
  CentraSweepKernel *add_source, *add_diffusion;          /* out += dt * term; likewise */
  CentraSweepKernel *early_sweeps[CENTRA_EARLY_FAMILIES]; /* where versions 1 and 2 have their `sweeps` */

  /* From version 2 on. Some maps take further numbers in the rows after the state's. */
  int pressure;                       /* the field that is the pressure of a gas; 0 if none */
  int gravity;                        /* for a gas, the first of the parameters that are its gravity */
  const bool *velocity;               /* optional, by field: whether it is a component of the velocity */
  CentraLineKernel *signed_speeds[2]; /* conserved state to its slowest and fastest wave speed */
  CentraLineKernel *move_to_bed;      /* a state and a bed to the state there, with the same surface */
  CentraLineKernel *carry_mass[2];    /* optional: a state, a mass flux and whether the density is fixed, to a
                                         state with that flux */
  CentraLineKernel *repair; /* optional: a state at fault and the one before it, to one with more energy */

  /* From version 3 on. */
  size_t scratch_bytes; /* for the rolling rows of any of the sweeps */
  CentraLineKernel
      *extrapolate; /* optional: the last state, the next and a distance, to the state at an outflow */
  bool tabulated;   /* CentraPoint.data must point at its equation of state */
  bool linear;      /* it is known that no wave speed depends on the state */
  int coefficient_count;
  CentraLineKernel *coefficients;                 /* those of each point; it reads no state */
  CentraSweepKernel *sweeps[CENTRA_FAMILY_COUNT]; /* NULL where left out of the compilation */

  /* From version 4 on. */
  bool has_hoop;
  size_t band_work_bytes; /* for each cell of a CentraBand */
  CentraSweepKernel *band_advance, *band_merge, *band_diffuse, *band_spread; /* NULL without cut cells */
} CentraKernels;

#endif
