/* The case's formulas, sampled more finely than on a patch's own level. */
#ifndef CENTRA_REFINE_FINE_SAMPLES_H
#define CENTRA_REFINE_FINE_SAMPLES_H

#include "problem/problem.h"
#include "refine/indicator.h"

/* Sets a segment of a field to the means of its values on the finest level. All levels then agree on a bed
 * or an equilibrium, so that regridding can both conserve and keep rest. */
void sample_means(const Problem *problem, const Sampler *sampler, Segment segment, Field *field);
/* Likewise the bed alone, in a block of a level. */
void sample_bed(const Problem *problem, int level, Block block, CentraView out);
/* Of the initial data in a patch, on a finer level. */
void sample_ranges(const Problem *problem, const Patch *patch, Ranges *ranges);

#endif
