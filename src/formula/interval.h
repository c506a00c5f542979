/* Interval arithmetic: bounds on a formula over a box of inputs. Sampling can miss a narrow pulse;
 * bounds cannot. They hold up to round-off, and may be wider than the true range. */
#ifndef CENTRA_FORMULA_INTERVAL_H
#define CENTRA_FORMULA_INTERVAL_H

#include "formula/graph.h"

/* Ranges of x, y and t. */
typedef struct {
  Interval range[INPUT_FIRST_VARIABLE];
} Box;

static inline double interval_width(Interval a) { return a.upper > a.lower ? a.upper - a.lower : 0; }
static inline double interval_magnitude(Interval a) { return fmax(-a.lower, a.upper); }
static inline double interval_middle(Interval a) { return 0.5 * a.lower + 0.5 * a.upper; }
static inline Interval interval_point(double value) { return (Interval){value, value}; }

/* The box's centre, as a box. */
Box box_centre(Box box);

/* Bounds the first `count` nodes of the graph. A model's variables may take any value. */
void interval_evaluate(const Graph *graph, int count, Box box, Interval *values);

/* Whether the operation may jump or have a kink, by itself, while its arguments range over `values`. */
bool interval_breaks(const Node *node, const Interval *values, Interval result);
/* Whether argument i counts there: a choice that is settled takes nothing from its other branch. */
bool interval_takes_argument(const Node *node, const Interval *values, int i);

#endif
