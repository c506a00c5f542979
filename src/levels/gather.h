/* A refined field on the uniform grid that results are given on. */
#ifndef CENTRA_LEVELS_GATHER_H
#define CENTRA_LEVELS_GATHER_H

#include "mesh/field.h"

/* Collective. Creates `out` on the mesh's canvas: the means of finer cells, and the values of coarser ones,
 * the same on any partition. With `fractions`, it has one more variable, for the fluid's share of each cell.
 * Call field_free() whatever it returns. */
CentraStatus gather_field(const Field *in, bool fractions, Field *out);

/* Collective. Where its patches are coarser than the canvas, adds the slopes of a field with ghost cells to
 * one there. */
CentraStatus gather_slopes(const Field *in, Field *out);
#endif
