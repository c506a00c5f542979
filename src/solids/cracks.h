/* Where walls are so close together that the band needs shorter steps to be stable. See "Solids" in
 * docs/methods.md. */
#ifndef CENTRA_SOLIDS_CRACKS_H
#define CENTRA_SOLIDS_CRACKS_H

#include "mesh/patch.h"

/* Whether the cell lies in a crack or a corner. */
bool is_cramped(const Patch *patch, const int cell[2]);

#endif
