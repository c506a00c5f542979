/* Weighs whether a window of noisy values holds a jump, by least-squares fits with and without one. */
#ifndef CENTRA_SPECTRAL_STEP_FIT_H
#define CENTRA_SPECTRAL_STEP_FIT_H

#include <stdbool.h>

enum { WINDOW_LEAST = 12, WINDOW_MOST = 96 };

typedef struct {
  int count;
  double values[WINDOW_MOST];
  double noise;    /* the least that the values have */
  int from, to;    /* a jump is sought just before each of these values */
  double narrow;   /* the width up to which a front is a jump */
  double evidence; /* by how many variances of the noise a jump must lower the misfit */
} Window;

typedef struct {
  double place, jump;
  double width;     /* of the front, as the jump over its slope; 0 if it is sharp */
  double deviation; /* of the jump, by noise */
  double bearable;  /* the most noise under which the evidence would do */
} Step;

/* True if the values hold a jump, or else a front that is clearly wider. */
bool step_fit(const Window *window, Step *step);

/* Finds the jump of a front whose place and width are known. False if the fit leaves more than noise, or
 * if the sides differ in slope, and so may differ in all else. */
bool step_measure(const Window *window, Step *step);

#endif
