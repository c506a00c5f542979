/* Finds how a shape covers a patch, and where its bodies are too thin for the grid. */
#ifndef CENTRA_SOLIDS_COVERING_H
#define CENTRA_SOLIDS_COVERING_H

#include "mesh/patch.h"
#include "solids/shape.h"

/* Sets the patch's cover, unless no solid is near. */
CentraStatus cover_patch(Shape *shape, Patch *patch);

/* The first of a patch's cells with a body that is about as thin as a cell, or thinner; it has no patch if
 * there is none. */
Segment find_thin_body(Shape *shape, const Patch *patch);

#endif
