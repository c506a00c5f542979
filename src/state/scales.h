/* The sizes of the variables and the rates of the processes, as the run has shown them. Errors and finite
 * differences are measured by them, so that no result depends on the user's units. */
#ifndef CENTRA_STATE_SCALES_H
#define CENTRA_STATE_SCALES_H

#include <centra/model_info.h>
#include <math.h>

/* The fastest rates at which the source acts on a state. */
typedef struct {
  double stiffness; /* in any way */
  double growth;    /* by making a variable multiply itself */
  double undamped;  /* in a way that does not die out: growth or oscillation */
} SourceRates;

typedef struct {
  double lower[CENTRA_MAX_VARS], upper[CENTRA_MAX_VARS]; /* over the run so far, given sides included */
  double flux[CENTRA_MAX_VARS];                          /* the greatest flux / spacing, as last measured */
  double wave_rate;      /* the greatest wave speed / spacing in the last step */
  double diffusion_rate; /* the fastest at which it acts on the state */
  SourceRates source;
} Scales;

/* The greatest magnitude of conserved variable k so far. One that is zero but for round-off, like the
 * momentum of a gas at rest, has the size that its flux could have given it by `time`. May be 0. */
static inline double scales_size(const Scales *scales, int k, double time) {
  return fmax(fmax(-scales->lower[k], scales->upper[k]), scales->flux[k] * fmin(time, 1 / scales->wave_rate));
}

#endif
