/* A compiled model together with the values of its parameters, and what they switch on. */
#ifndef CENTRA_MODELS_PHYSICS_H
#define CENTRA_MODELS_PHYSICS_H

#include <centra/kernels/table.h>

#include "base/piece.h"
#include "formula/program.h"

/* The terms beside the flux that are switched on, and what decides how they are solved. */
typedef struct {
  bool source, sourced[CENTRA_MAX_VARS];
  bool stiff_source, source_jumps; /* it may be stiff; it jumps as the state changes */
  bool source_slides; /* a variable's source jumps with that variable, and so may hold it at the jump */
  bool diffusion, diffuses[CENTRA_MAX_VARS];
  bool linear_diffusion, cross_diffusion, diffusion_jumps;
} Terms;

/* The formulas of the equation as they were typed, to name the one that makes a NaN. */
enum { MOST_SUSPECTS = 7 * CENTRA_MAX_VARS, OF_PRIMITIVE = 0, OF_CONSERVED };
typedef struct {
  Program *program;
  char keys[MOST_SUSPECTS][80];
  int count;
} Suspects;

typedef struct {
  const CentraKernels *kernels;
  CentraPoint at; /* holds the parameters */
  Terms terms;
  double gravity[2];
  bool swept_gravity; /* the sweeps take it, and the model's source has none */
  bool hamilton_jacobi, uneven_bed;
  bool rough_bed;                 /* it comes from a file, or jumps */
  bool flux_varies;               /* with place or time, for all that is known */
  bool depends_on_place;          /* anything that a sweep evaluates may */
  bool unlike_axes;               /* a typed scalar has no symmetry about a diagonal, whatever its data */
  bool fed;                       /* a side has a given flux */
  bool timed_flux;                /* it is known to vary with time */
  bool two_sets;                  /* a typed model has primitive variables beside its conserved ones */
  bool maps_vary;                 /* with place, between those two sets */
  bool layered;                   /* its coefficients jump, and are constant in each cell */
  bool two_media;                 /* its faces take the flux of kernels/two_media.h */
  bool products;                  /* it has non-conservative products */
  bool friction;                  /* the sweeps take Manning's */
  int tracers;                    /* the last of the variables that evolve */
  bool velocity[CENTRA_MAX_VARS]; /* by field: it is zero on a wall that the fluid sticks to */
  int curvature;                  /* as in Domain */
  bool radial[CENTRA_MAX_VARS];   /* with that, by variable: it is the radial component of a vector */
  bool refined;
  bool solids, sticky_solids; /* there are bodies in the flow; the fluid sticks to them */
  /* Optional: records why a state is outside the model's data, which its first positive quantity measures. */
  void (*explain_margin)(const void *data, double density, double pressure);
  Suspects suspects[2]; /* by the variables that they take */
} Physics;

static inline int physics_evolved(const Physics *physics) {
  return physics->kernels->vars - physics->kernels->auxiliary;
}

static inline int physics_first_tracer(const Physics *physics) {
  return physics_evolved(physics) - physics->tracers;
}

static inline bool physics_has_terms(const Physics *physics) {
  return physics->terms.source || physics->terms.diffusion;
}

/* Whether variable k changes by more than the budget knows: through the geometry, a bed where levels meet, or
 * the walls of solids in a plugin that does not report their force. */
static inline bool physics_is_pushed(const Physics *physics, int k) {
  const CentraModelInfo *info = physics->kernels->info;
  const bool unreported =
      (physics->refined && physics->uneven_bed) || (physics->solids && physics->kernels->table_version < 6);
  return physics->radial[k] || (unreported && (info->odd[0][k] || info->odd[1][k]));
}

/* Whether field k is the velocity along an axis; and whether variable k is no part of a vector, as a depth
 * is. */
static inline bool physics_crosses(const Physics *physics, int axis, int k) {
  return physics->velocity[k] && physics->kernels->info->odd[axis][k];
}
static inline bool physics_is_level(const Physics *physics, int k) {
  return !physics->velocity[k] && !physics->kernels->info->odd[0][k] && !physics->kernels->info->odd[1][k];
}

/* Whether it has a magnetic field whose divergence a scheme must keep. In 1D, that is so by itself. */
static inline bool physics_is_solenoidal(const Physics *physics) {
  return physics->kernels->magnetic && physics->kernels->dim == 2;
}

static inline CentraPoint physics_at(const Physics *physics, double time) {
  CentraPoint at = physics->at;
  at.t = time;
  return at;
}

/* Applies one of the model's pointwise kernels; `in` and `out` may be the same. */
static inline void physics_map(CentraLineKernel *kernel, CentraLine line, const double *in,
                               ptrdiff_t in_stride, double *out, ptrdiff_t out_stride) {
  kernel(&(CentraLineMap){line, in, in_stride, out, out_stride});
}

const char *physics_total_name(const Physics *physics, int k);
/* The index of the field, or -1. */
int physics_find_field(const Physics *physics, const char *name);

/* With two sets of variables: whether conserved variable k is not a field too; the index of such a one, or
 * -1. */
bool physics_has_second_name(const Physics *physics, int k);
int physics_find_second_name(const Physics *physics, const char *name);
/* The fields, and then those. Returns how many they are. */
int physics_list_variables(const Physics *physics, const char **names);

/* The value of the parameter of this name, which the model must have. */
double physics_parameter(const Physics *physics, const char *name);

/* What makes a state inadmissible. */
typedef struct {
  int field;      /* that is to blame, or -1 */
  bool undefined; /* something is NaN or infinite, and not merely out of range */
} Fault;

/* The first of at most PIECE conserved states that is not admissible, or -1. *fault and the error message
 * then say what is wrong with it, as in "pressure p is -0.1". */
int physics_find_fault(const Physics *physics, CentraLine line, const double *states, ptrdiff_t stride,
                       Fault *fault);

#endif
