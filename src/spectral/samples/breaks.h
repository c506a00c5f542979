/* The edges of samples, which cut them into smooth pieces. */
#ifndef CENTRA_SPECTRAL_BREAKS_H
#define CENTRA_SPECTRAL_BREAKS_H

#include <math.h>

#include "spectral/samples/samples.h"

/* A front of at most this width is a jump in any data. */
#define NARROW_WIDTH 3.0

typedef struct {
  double place;      /* from 0 to the count of samples */
  int before, after; /* the nearest samples of the two pieces; those between lie on a smeared front */
  double width;      /* the jump over its steepest step: 1 if it is sharp */
  double limits[2];  /* of the function, from the left and from the right */
  double deviation;  /* of the jump, by noise and bias; 0 if that is not known */
  bool kink;
  bool prominent;  /* it stands out in the steps from one sample to the next */
  int reach;       /* of the window that showed it under noise; else 0 */
  double bearable; /* and the most noise under which it would have */
} Break;

/* Starts as {0}. */
typedef struct {
  int count, capacity;
  Break *items; /* by rising place; to be released with free() */
} Breaks;

typedef struct {
  Breaks breaks;
  bool rings;     /* the samples carry Gibbs oscillations, which only a filter removes */
  int doubtful;   /* how many steep fronts are taken as resolved, though a scheme might have smeared them */
  Break steepest; /* of those */
} SampleEdges;

/* A run of samples. Over a period, its indices may lie outside the data. */
typedef struct {
  int first, last;
} Stretch;

static inline double break_jump(const Break *edge) { return edge->limits[1] - edge->limits[0]; }
static inline bool break_is_sharp(const Break *edge) { return edge->after - edge->before == 1; }

/* Whether fits measure the jump better than the nearest samples do. They know little of a smeared one. */
static inline bool break_feels_noise(const Samples *samples, const Break *edge) {
  return !edge->kink &&
         samples->noise > (edge->prominent && edge->width > 1 ? 0.015 : 3e-4) * fabs(break_jump(edge));
}

/* How many breaks lie at or before the place. */
int breaks_rank(const Breaks *breaks, double place);
/* Break n, counted round the period if n is -1 or the count. */
Break breaks_at(const Samples *samples, const Breaks *breaks, int n);
/* The piece that ends at break n, for n up to the count. It goes round the period if `cyclic`. */
Stretch breaks_piece(const Samples *samples, const Breaks *breaks, int n, bool cyclic);
/* Whether a new break would leave at least `margin` + 1 samples between itself and the others. */
bool breaks_have_room(const Samples *samples, const Breaks *breaks, Break edge, int margin);
/* Moves the break into the first period. */
CentraStatus breaks_add(const Samples *samples, Breaks *breaks, Break edge);

#endif
