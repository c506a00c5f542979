/* The modes of the second difference on a line of cells: its eigenvectors, which are sines and cosines. */
#ifndef CENTRA_SPECTRAL_LINE_MODES_H
#define CENTRA_SPECTRAL_LINE_MODES_H

#include "base/error.h"

/* What lies beyond an end: a copy of the last cell, its negative, or the cell at the other end. */
typedef enum { END_EVEN, END_ODD, END_PERIODIC } LineEnd;

/* Starts as {0}. */
typedef struct {
  int count;
  LineEnd ends[2];
  void *plans[2]; /* forwards and back */
  double *spare;
} LineModes;

/* Call line_modes_free() whatever it returns. */
CentraStatus line_modes_create(int count, const LineEnd ends[2], LineModes *modes);
void line_modes_free(LineModes *modes);

/* Replace the values of some lines, which lie one after another, by the amplitudes of their modes, and back.
 * The bits of a line depend on its values alone. */
void line_modes_analyse(const LineModes *modes, int lines, double *values);
void line_modes_synthesise(const LineModes *modes, int lines, double *values);

/* The factor by which those two together multiply a line. */
double line_modes_gain(const LineModes *modes);
/* The second difference multiplies mode k by minus this. It is 0 for a constant mode, which is the first. */
double line_modes_eigenvalue(const LineModes *modes, int k);

#endif
