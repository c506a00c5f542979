/* The band as the kernels of table versions 4 and 5 take it, for a plugin that was compiled then. Those have
 * one straight wall in a cell, and scale the areas in a crack. */
#ifndef CENTRA_SOLIDS_EARLY_BAND_H
#define CENTRA_SOLIDS_EARLY_BAND_H

#include "mesh/patch.h"
#include "models/physics.h"

static inline bool takes_early_band(const Physics *physics) { return physics->kernels->table_version < 6; }

/* It points into `band`, and is one block for free(). NULL if there is no memory. */
void *early_band_create(const Physics *physics, const Patch *patch, const CentraBand *band);

#endif
