/* The neighbourhoods of state redistribution, with the weights of Berger and Giuliani. Sets of cells are as
 * in cells_joined(). See "Solids" in docs/methods.md. */
#ifndef CENTRA_SOLIDS_MERGING_H
#define CENTRA_SOLIDS_MERGING_H

#include "solids/apertures.h"

/* In units of domain_cell_volume(). */
double cell_volume(const Patch *patch, const int cell[2]);

/* Those that a small cell merges with, itself included; none for another cell. */
unsigned neighbourhood_of(const Patch *patch, const int cell[2]);
/* The share of a member's volume that the neighbourhood of another cell takes. */
double share_taken(const Patch *patch, const int owner[2], const int member[2]);
/* The share of a cell's volume that those leave to it. */
double share_kept(const Patch *patch, const int cell[2]);

#endif
