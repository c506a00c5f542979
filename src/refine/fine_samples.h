/* The initial formulas as finer levels see them, for the cells of a coarse patch. */
#ifndef CENTRA_REFINE_FINE_SAMPLES_H
#define CENTRA_REFINE_FINE_SAMPLES_H

#include "problem/problem.h"

/* A bed is the mean of its values on the finest level, so that a lake keeps both its volume and its level
 * when cells are split or joined. This sets it in some cells of a level; and the next, all variables of a
 * state. */
void sample_bed(const Problem *problem, int level, Block block, CentraView out);
void sample_over_bed(const Problem *problem, Field *state);
/* The least and the greatest initial value of each variable within a patch, some levels further down. */
void sample_ranges(const Problem *problem, const Patch *patch, Interval *ranges);

#endif
