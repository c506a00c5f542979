/* Values between and just beyond the samples of one smooth piece. */
#ifndef CENTRA_SPECTRAL_PIECES_H
#define CENTRA_SPECTRAL_PIECES_H

#include "spectral/samples/breaks.h"

/* Passes through the samples. */
double piece_value(const Samples *samples, Stretch piece, double place);

/* The function at any place. On a smeared front, it continues the nearer side. */
double pieces_value(const Samples *samples, const Breaks *breaks, double place);

typedef struct {
  double value, slope;
  double deviation; /* of the value, by noise */
} Trend;

/* Averages the noise out, at a place beyond one end of the piece. False if no polynomial describes the
 * samples there to within the noise. */
bool piece_trend(const Samples *samples, Stretch piece, double place, Trend *trend);

#endif
