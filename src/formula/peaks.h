/* The local maxima of a formula of one variable, over all its values. */
#ifndef CENTRA_FORMULA_PEAKS_H
#define CENTRA_FORMULA_PEAKS_H

#include "formula/graph.h"

enum { MOST_PEAKS = 8 };

typedef struct {
  bool complete; /* false if there are too many, or one is infinite and yet has a finite integral */
  int count;
  double place[MOST_PEAKS], height[MOST_PEAKS];
} Peaks;

/* The formula may hold no input but the first variable. It is scanned in steps of 1% from 1e-30 to 1e30 in
 * size, and ever more finely towards each of its constants, where a narrow feature would be. Poles are left
 * out. */
CentraStatus graph_find_peaks(const Graph *graph, Formula formula, Peaks *peaks);

#endif
